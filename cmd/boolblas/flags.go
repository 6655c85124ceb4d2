package main

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
)

const maxThreads = 4096

// commonFlags are those of every command.
type commonFlags struct {
	backend, reorder, format string
	undirected               bool
	threads                  int
	devices                  []int
	maxMemory                byteSize
}

func (f *commonFlags) register(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.Var(newChoice(&f.backend, backendNames...), "backend", "where to compute")
	flags.Var(newChoice(&f.reorder, orderings...), "reorder", "how to renumber vertices inside, for speed")
	flags.Var(&number{&f.threads, 1, maxThreads}, "threads", "use `N` threads (default: one for each core)")
	flags.IntSliceVar(&f.devices, "devices", nil, "use the GPUs in this `LIST`, such as 0,1; several for closeness and betweenness")
	flags.Var(&f.maxMemory, "max-memory", "refuse any step that needs over `SIZE`, such as 8GiB (default: 3/4 of what is left)")
	flags.BoolVar(&f.undirected, "undirected", false, "add the reverse of each edge")
	flags.StringVar(&f.format, "format", "", "read GRAPH as `FORMAT`: "+strings.Join(formats, ", "))
	complete(root, "backend", backendNames)
	complete(root, "reorder", orderings)
	complete(root, "format", formats)
}

func (f *commonFlags) apply(c *cobra.Command) error {
	if f.threads > 0 {
		runtime.GOMAXPROCS(f.threads)
	}
	for _, name := range []string{"output", "checkpoint", "sources"} {
		if file := c.Flag(name); file != nil && file.Changed && file.Value.String() == "" { // as from an unset variable
			return usagef("--%s has an empty file name", name)
		}
	}
	if f.format != "" && !slices.Contains(formats, f.format) {
		return usagef("unknown --format %q: choose from %s", f.format, strings.Join(formats, ", "))
	}
	if len(f.devices) == 0 {
		return nil
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(f.devices)))
	switch {
	case sorted[0] < 0 || len(sorted) < len(f.devices):
		return usagef("--devices takes different numbers from 0; `boolblas backends` lists them")
	case len(f.devices) > 1 && c.Name() != "closeness" && c.Name() != "betweenness":
		return usagef("%s runs on one device; only closeness and betweenness take several", c.Name())
	case c.Root().PersistentFlags().Changed("backend") && f.backend != "cuda":
		return usagef("--devices names GPUs, which --backend %s does not use", f.backend)
	}
	f.backend = "cuda"
	return nil
}

func complete(c *cobra.Command, flag string, words []string) {
	_ = c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// choice is a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

// newChoice makes the first word the default.
func newChoice(value *string, words ...string) *choice {
	*value = words[0]
	return &choice{value, words}
}

func addChoice(c *cobra.Command, value *string, name, usage string, words ...string) {
	c.Flags().Var(newChoice(value, words...), name, usage)
	complete(c, name, words)
}

func (c *choice) String() string { return *c.value }
func (c *choice) Type() string   { return strings.Join(c.words, "|") }

func (c *choice) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("choose from %s", strings.Join(c.words, ", "))
	}
	*c.value = word
	return nil
}

// number is a flag that takes a whole number in a range. A value below the
// range stands for a flag that was not given.
type number struct {
	value     *int
	low, high int
}

func addCount(c *cobra.Command, value *int, name, usage string) {
	c.Flags().Var(&number{value, 1, math.MaxInt32}, name, usage)
}

func (n *number) Type() string { return "int" }

func (n *number) String() string {
	if *n.value < n.low {
		return ""
	}
	return strconv.Itoa(*n.value)
}

func (n *number) Set(text string) error {
	value, err := strconv.Atoi(text)
	if err != nil || value < n.low || value > n.high {
		return fmt.Errorf("give a whole number from %d to %d", n.low, n.high)
	}
	*n.value = value
	return nil
}

// depthLimit is the flag --max-depth.
type depthLimit int

func (d *depthLimit) register(c *cobra.Command, usage string) {
	*d = -1
	c.Flags().Var(&number{(*int)(d), 0, math.MaxInt32}, "max-depth", usage)
}

func (d depthLimit) option() *int {
	if d < 0 {
		return nil
	}
	return new(int(d))
}

// byteSize is a flag such as 512MB or 8GiB.
type byteSize int64

func (s *byteSize) Type() string { return "size" }

func (s *byteSize) String() string {
	if *s == 0 {
		return ""
	}
	return humanize.IBytes(uint64(*s))
}

func (s *byteSize) Set(text string) error {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 || bytes > math.MaxInt64 {
		return errors.New("give a size above zero, such as 500MB or 8GiB")
	}
	*s = byteSize(bytes)
	return nil
}

// choices is a flag that takes a list of words, with commas or by repetition.
type choices struct {
	values *[]string
	words  []string
}

func addChoices(c *cobra.Command, values *[]string, name, usage string, words ...string) {
	c.Flags().Var(&choices{values, words}, name, usage)
	complete(c, name, words)
}

func (c *choices) String() string { return strings.Join(*c.values, ",") }
func (c *choices) Type() string   { return strings.Join(c.words, ",") }

func (c *choices) Set(list string) error {
	for word := range strings.SplitSeq(list, ",") {
		if err := (&choice{&word, c.words}).Set(word); err != nil {
			return err
		}
		if !slices.Contains(*c.values, word) {
			*c.values = append(*c.values, word)
		}
	}
	return nil
}
