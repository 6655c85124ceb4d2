package semiring_test

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

// The Examples are compiled and their output is checked, so this does the same
// for the tutorial.
func TestTheTutorialQuotesTheExamples(t *testing.T) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	examples := squeeze(string(must(os.ReadFile("example_test.go"))))
	blocks := regexp.MustCompile("(?s)```go(.*?)```").FindAllStringSubmatch(string(must(os.ReadFile("../docs/traversals.md"))), -1)
	if len(blocks) == 0 {
		t.Fatal("the tutorial has no code")
	}
	for _, block := range blocks {
		if !strings.Contains(examples, squeeze(block[1])) {
			t.Errorf("example_test.go lacks:%s", block[1])
		}
	}
}
