package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const flagRecord = "testdata/flags.txt"

var record = flag.Bool("record", false, "add new commands and flags to "+flagRecord)

// promises lists what a script may rely on. A flag that takes words has a line
// for each, so that a new word breaks nothing.
func promises(c *cobra.Command) []string {
	lines := []string{c.CommandPath()}
	c.LocalFlags().VisitAll(func(f *pflag.Flag) {
		name, kind := c.CommandPath()+" --"+f.Name, f.Value.Type()
		var words []string
		switch value := f.Value.(type) {
		case *choice:
			kind, words = "word", value.words
		case *choices:
			kind, words = "words", value.words
		}
		lines = append(lines, fmt.Sprintf("%s takes %s, default %q", name, kind, f.DefValue))
		for _, word := range words {
			lines = append(lines, name+" "+word)
		}
		if f.Shorthand != "" {
			lines = append(lines, name+" is -"+f.Shorthand)
		}
	})
	for _, sub := range c.Commands() {
		lines = append(lines, promises(sub)...)
	}
	return lines
}

func TestNoFlagIsRemovedOrChanged(t *testing.T) {
	text, err := os.ReadFile(flagRecord)
	if err != nil {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	current := promises(new(app).rootCommand())
	for _, line := range recorded {
		if !slices.Contains(current, line) {
			t.Errorf("users rely on this, and it is gone: %s", line)
		}
	}
	if *record && !t.Failed() {
		slices.Sort(current)
		if err := os.WriteFile(flagRecord, []byte(strings.Join(current, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range current {
		if !slices.Contains(recorded, line) {
			t.Errorf("this is new; to keep it for good, run the test with -record: %s", line)
		}
	}
}

func TestEachCommandAndFlagIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../docs/cli.md")
	if err != nil {
		t.Fatal(err)
	}
	root := new(app).rootCommand()
	for _, c := range append(root.Commands(), root) {
		if !strings.Contains(c.Example, c.CommandPath()) {
			t.Errorf("the help of %s has no example", c.CommandPath())
		}
		c.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if !strings.Contains(string(manual), "--"+f.Name) {
				t.Errorf("docs/cli.md lacks %s --%s", c.CommandPath(), f.Name)
			}
		})
	}
}
