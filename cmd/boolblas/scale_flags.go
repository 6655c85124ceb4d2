package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/internal/split"
)

// sampleFlags ask for an estimate in place of a search from each vertex.
type sampleFlags struct {
	samples int
	seed    uint64
}

func (f *sampleFlags) register(c *cobra.Command) {
	addCount(c, &f.samples, "samples", "estimate from `N` searches, with error bounds")
	c.Flags().Uint64Var(&f.seed, "seed", 0, "the `SEED` that draws the samples")
}

// scaleFlags cut a run into pieces.
type scaleFlags struct {
	checkpoint string
	every      time.Duration
	shard      shard
	mpi        bool
}

func (f *scaleFlags) register(c *cobra.Command) {
	c.Flags().StringVar(&f.checkpoint, "checkpoint", "", "save progress in `FILE`, and resume from it")
	c.Flags().DurationVar(&f.every, "checkpoint-every", 5*time.Minute, "the `TIME` between saves, such as 30s or 10m")
	c.Flags().Var(&f.shard, "shard", "do share `I/N` of the work, and write a part for merge to -o")
	c.Flags().BoolVar(&f.mpi, "mpi", false, "share the work among the ranks of mpirun (in a build with -tags mpi)")
}

// choosePieces reports whether the flags ask for a run in pieces, and refuses
// those that do not go together.
func (a *app) choosePieces(c *cobra.Command, sampling sampleFlags, f *scaleFlags) (bool, error) {
	inPieces := f.checkpoint != "" || f.shard.of > 0 || f.mpi || len(a.common.devices) > 1
	switch {
	case sampling.samples > 0 && inPieces:
		return false, usagef("--samples cannot be used with --checkpoint, --shard, --mpi or several --devices")
	case sampling.samples == 0 && c.Flags().Changed("seed"):
		return false, usagef("--seed needs --samples; --graph-seed changes a generated graph")
	case f.checkpoint == "" && c.Flags().Changed("checkpoint-every"):
		return false, usagef("--checkpoint-every needs --checkpoint")
	case f.every <= 0:
		return false, usagef("--checkpoint-every must be above zero")
	case f.shard.of > 0 && !a.output.isFile():
		return false, usagef("--shard writes a binary part: name its file with -o")
	case f.mpi && c.Flags().Arg(0) == standardStream:
		return false, usagef("with --mpi each rank reads the graph, so it cannot come from standard input")
	case f.checkpoint != "" && (f.checkpoint == standardStream || isStream(f.checkpoint)):
		return false, usagef("--checkpoint needs an ordinary file")
	}
	return inPieces, nil
}

// shard is the flag --shard. Its zero value stands for the whole run.
type shard struct{ index, of int }

func (s *shard) Type() string { return "I/N" }

func (s *shard) String() string {
	if s.of == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.of)
}

func (s *shard) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	of, errOf := strconv.Atoi(second)
	if errIndex != nil || errOf != nil || index < 1 || index > of || of > split.MaxShares {
		return fmt.Errorf("give I/N with I from 1 to N, such as 3/8; N is at most %d", split.MaxShares)
	}
	*s = shard{index, of}
	return nil
}
