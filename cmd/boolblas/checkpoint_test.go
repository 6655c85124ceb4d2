package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/boolblas/boolblas/internal/atomicfile"
)

func readFile(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// leaveKilledSave puts earlier in the checkpoint, and later in the temporary
// file of a save that was killed before its rename.
func leaveKilledSave(t *testing.T, path string, earlier, later []byte) {
	var temporary []string
	err := atomicfile.WriteRecoverable(path, func(w io.Writer) error {
		temporary, _ = filepath.Glob(filepath.Join(filepath.Dir(path), "*.tmp"))
		_, err := w.Write(earlier)
		return err
	})
	if err == nil {
		err = os.WriteFile(temporary[0], later, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestSaveThatWasKilledIsNotLost(t *testing.T) {
	const run = "closeness grid:40x30 --checkpoint state"
	finished := func(args string) []byte {
		dir := t.TempDir()
		succeed(t, boolblas(t, dir, args))
		return readFile(t, filepath.Join(dir, "state"))
	}
	part, whole, foreign := readFile(t, "testdata/stored/v1.checkpoint"), finished(run), finished(run+" --harmonic")
	for name, c := range map[string]struct {
		earlier, later []byte
		done           string
	}{
		"before the rename":      {part, whole, "1200"},
		"while writing":          {part, whole[:len(whole)-1], "1024"},
		"while copying in place": {whole[:100], whole, "1200"},
		"of an older state":      {whole, part, "1200"},
		"of another run":         {part, foreign, "1024"},
	} {
		dir := t.TempDir()
		leaveKilledSave(t, filepath.Join(dir, "state"), c.earlier, c.later)
		_, stderr := succeed(t, boolblas(t, dir, run))
		left, _ := os.ReadDir(dir)
		if !strings.Contains(stderr, "resuming from state: "+c.done+" of 1200") || len(left) != 1 {
			t.Errorf("%s: %v are left, and it says %s", name, left, stderr)
		}
	}
}
