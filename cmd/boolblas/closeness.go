package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio"
)

// conventions are the values of --convention, in the order of algorithms.Convention.
var conventions = []string{"wasserman-faust", "inverse-mean", "inverse-sum", "generalized"}

// scoreFlags say how closeness is printed.
type scoreFlags struct {
	top        int
	convention string
}

func (f *scoreFlags) register(c *cobra.Command) {
	addCount(c, &f.top, "top", "print only the `K` vertices of highest score, highest first")
	addChoice(c, &f.convention, "convention", "the `FORMULA`: wasserman-faust, inverse-mean, inverse-sum or generalized", conventions...)
}

func (f scoreFlags) ranking() algorithms.Ranking {
	return algorithms.Ranking{Convention: algorithms.Convention(slices.Index(conventions, f.convention))}
}

type closenessFlags struct {
	scoreFlags
	sampleFlags
	scaleFlags
	direction string
	harmonic  bool
	maxDepth  depthLimit
}

func (f *closenessFlags) options() algorithms.ClosenessOptions {
	return algorithms.ClosenessOptions{Outward: f.direction == "out", Harmonic: f.harmonic, MaxDepth: f.maxDepth.option()}
}

func (f *closenessFlags) measure() measure {
	sumBytes := 12
	if f.harmonic {
		sumBytes = 28
	}
	return measure{
		printing: partfile.Printing{Top: uint32(f.top), Formula: uint8(f.ranking().Convention)},
		detail:   " over " + distances(f.direction),
		sumBytes: sumBytes, grainPerThread: 1024, grainPerGPU: 256,
		begin: func(ctx context.Context, m *matrix.Matrix) (partial.Result, error) {
			p, err := algorithms.NewPartialCloseness(ctx, m, f.options())
			return partial.Closeness{PartialCloseness: p}, err
		},
	}
}

func (a *app) closenessCommand() *cobra.Command {
	var f closenessFlags
	c := &cobra.Command{
		Use:   "closeness GRAPH",
		Short: "Exact closeness and harmonic centrality",
		Long: `Print "vertex closeness farness reached [harmonic]" for each vertex. With r other
vertices reached, S the sum of their distances and n vertices in all, closeness is
(r/S)·r/(n-1), or 0 where r = 0. On a connected graph that is (n-1)/S. The other
conventions are r/S (inverse-mean), 1/S (inverse-sum) and r/(S(n-1)) (generalized).`,
		Example: `  boolblas closeness kron:16 --top 10
  boolblas closeness roads.mtx --harmonic --checkpoint roads.ckpt -o scores.tsv
  boolblas closeness roads.mtx --shard 1/4 -o part1
  mpirun -n 4 boolblas closeness roads.mtx --mpi -o scores.tsv`,
	}
	addChoice(c, &f.direction, "direction", "measure distances into each vertex, or out of it", "in", "out")
	c.Flags().BoolVar(&f.harmonic, "harmonic", false, "also print the sum of inverse distances")
	f.scoreFlags.register(c)
	f.maxDepth.register(c, "leave out distances above `D`")
	f.sampleFlags.register(c)
	f.scaleFlags.register(c)
	return a.define(a.onGraph(c), func(ctx context.Context, args []string) error {
		inPieces, err := a.choosePieces(c, f.sampleFlags, &f.scaleFlags)
		if err != nil {
			return err
		}
		if inPieces {
			return a.runInPieces(ctx, args[0], &f.scaleFlags, f.measure())
		}
		if err := a.output.check(args[0]); err != nil {
			return err
		}
		return a.withGraph(ctx, args[0], func(s *session) error { return a.closeness(ctx, s, &f) })
	})
}

func (a *app) closeness(ctx context.Context, s *session, f *closenessFlags) error {
	start := time.Now()
	s.resultBytes = f.measure().sumBytes
	if f.samples == 0 {
		a.suggestCPU(s)
	}
	m, err := s.load(ctx, f.samples) // none means many
	if err != nil {
		return err
	}
	o := f.options()
	o.Progress = a.progress.begin("closeness")
	r := closenessReport{names: s.Names, options: o, scoreFlags: f.scoreFlags}
	switch {
	case f.samples > 0:
		r.estimate, err = algorithms.EstimateCloseness(ctx, m, algorithms.Sampling{Samples: f.samples, Seed: f.seed}, o)
		if err == nil {
			r.sums = &r.estimate.Centrality
		}
	case f.top > 0:
		r.sums, err = algorithms.TopCloseness(ctx, m, f.top, f.ranking(), o)
	default:
		r.sums, err = algorithms.Closeness(ctx, m, o)
	}
	if err != nil {
		return err
	}
	r.took = since(start)
	s.unload()
	return a.deliver(ctx, func(ctx context.Context) error { return a.writeCloseness(ctx, r) })
}

// writeClosenessPart prints a part that holds each source.
func (a *app) writeClosenessPart(ctx context.Context, p partial.Closeness, names *graphio.Names, how partfile.Printing, took time.Duration) error {
	if int(how.Formula) >= len(conventions) {
		return errors.New("the parts ask for a convention that this release does not have; choose one with --convention")
	}
	sums, err := p.Centrality()
	if err != nil {
		return err
	}
	return a.writeCloseness(ctx, closenessReport{
		scoreFlags: scoreFlags{int(how.Top), conventions[how.Formula]},
		names:      names, options: p.Options(), sums: sums, took: took,
	})
}

// closenessReport is a result, however it was computed.
type closenessReport struct {
	scoreFlags
	names    *graphio.Names
	options  algorithms.ClosenessOptions
	sums     *algorithms.Centrality
	estimate *algorithms.Estimate // nil if the sums are exact
	took     time.Duration
}

func (a *app) writeCloseness(ctx context.Context, r closenessReport) (err error) {
	if r.top > 0 {
		if r.sums, err = r.sums.Top(r.top, r.ranking()); err != nil {
			return err
		}
	}
	scores, err := r.sums.Scores(r.ranking().Convention)
	if err != nil {
		return err
	}
	columns := []string{"vertex", "closeness", "farness", "reached"}
	if r.options.Harmonic {
		columns = append(columns, "harmonic")
	}
	var bounds []float64
	if e := r.estimate; e != nil {
		columns, bounds = append(columns, "farness_error", "reached_error"), []float64{e.FarnessError, e.ReachedError}
		if r.options.Harmonic {
			columns, bounds = append(columns, "harmonic_error"), append(bounds, e.HarmonicError)
		}
	}
	err = a.writeRows(ctx, columns, len(scores), func(row *table.Row, k int) {
		row.Name(r.names, r.sums.Vertices[k])
		row.Float(scores[k])
		row.Uint(r.sums.Farness[k])
		row.Uint(uint64(r.sums.Reached[k]))
		if r.options.Harmonic {
			row.Float(r.sums.Harmonic[k])
		}
		for _, bound := range bounds {
			row.Float(bound)
		}
	})
	if err != nil {
		return err
	}
	a.notef("%s", r.summary())
	return nil
}

func (r closenessReport) summary() string {
	kind, which, over, reach := "exact", vertices(r.sums.GraphSize), distances("in"), "reached by"
	if r.estimate != nil {
		kind = "estimated"
	}
	if r.top > 0 {
		which = fmt.Sprintf("the top %d of %s", len(r.sums.Vertices), which)
	}
	if r.options.Outward {
		over, reach = distances("out"), "reaching"
	}
	if r.options.MaxDepth != nil {
		over += fmt.Sprintf(" up to %d", *r.options.MaxDepth)
	}
	if len(r.sums.Reached) > 0 {
		over += fmt.Sprintf(", each %s %s others", reach, span(int(slices.Min(r.sums.Reached)), int(slices.Max(r.sums.Reached))))
	}
	text := fmt.Sprintf("closeness: %s for %s over %s, in %s", kind, which, over, r.took)
	if e := r.estimate; e != nil {
		text += fmt.Sprintf("\nthis is an estimate from %s: with %.0f%% confidence, no farness is off by over %.0f, and no reach by over %.0f",
			count(e.Samples, "sample", "samples"), 100*e.Confidence, e.FarnessError, e.ReachedError)
	}
	return text
}
