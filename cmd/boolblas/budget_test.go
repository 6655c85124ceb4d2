package main

import (
	"regexp"
	"testing"
)

func TestNoticeGivesTheBudgetThatAllowsAShortcut(t *testing.T) {
	dir := t.TempDir()
	succeed(t, boolblas(t, dir, "convert kron:13 kron.bbm"))
	for run, shortcut := range map[string]string{
		"closeness grid:100x100 --threads 2":                     "the elimination sweep",
		"closeness grid:100x100 --threads 2 --shard 1/2 -o part": "the elimination sweep",
		"closeness kron.bbm --threads 2 --max-depth 3":           "searching in batches",
		"betweenness kron.bbm --threads 2 --shard 1/64 -o part":  "folding",
	} {
		notice := regexp.MustCompile(`notice: the memory budget rules out ` + shortcut + `, .* --max-memory (\w+) would allow it`)
		_, stderr := succeed(t, boolblas(t, dir, run+" --max-memory 1300KiB"))
		found := notice.FindAllStringSubmatch(stderr, -1)
		if len(found) != 1 {
			t.Errorf("%s: want one notice of %s in:\n%s", run, shortcut, stderr)
			continue
		}
		_, stderr = succeed(t, boolblas(t, dir, run+" --max-memory "+found[0][1]))
		if notice.MatchString(stderr) {
			t.Errorf("%s: %s was not enough:\n%s", run, found[0][1], stderr)
		}
	}
}
