package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio"
)

// The values of partfile.Printing.Formula for betweenness.
const (
	plainScores uint8 = iota
	normalizedScores
)

func betweennessFormula(normalized bool) uint8 {
	if normalized {
		return normalizedScores
	}
	return plainScores
}

func addNormalized(c *cobra.Command, value *bool) {
	c.Flags().BoolVar(value, "normalized", false, "divide betweenness by the number of pairs of other vertices")
}

type betweennessFlags struct {
	sampleFlags
	scaleFlags
	top        int
	normalized bool
	maxDepth   depthLimit
}

func (f *betweennessFlags) options() algorithms.BetweennessOptions {
	return algorithms.BetweennessOptions{MaxDepth: f.maxDepth.option()}
}

func (f *betweennessFlags) measure() measure {
	return measure{
		printing: partfile.Printing{Top: uint32(f.top), Formula: betweennessFormula(f.normalized)},
		sumBytes: 8, grainPerThread: 128, grainPerGPU: 256,
		begin: func(ctx context.Context, m *matrix.Matrix) (partial.Result, error) {
			p, err := algorithms.NewPartialBetweenness(ctx, m, f.options())
			return partial.Betweenness{PartialBetweenness: p}, err
		},
	}
}

func (a *app) betweennessCommand() *cobra.Command {
	var f betweennessFlags
	c := &cobra.Command{
		Use:   "betweenness GRAPH",
		Short: "Exact betweenness centrality",
		Long: `Print "vertex betweenness": the sum, over all pairs of other vertices, of the share
of their shortest paths that pass through the vertex. A pair counts once if each
edge has its reverse, as in igraph. --normalized gives NetworkX's default.`,
		Example: `  boolblas betweenness kron:12 --top 10
  boolblas betweenness roads.mtx --samples 1000 --normalized
  boolblas betweenness roads.mtx --checkpoint roads.ckpt -o scores.tsv`,
	}
	addCount(c, &f.top, "top", "print only the `K` vertices of highest score, highest first")
	addNormalized(c, &f.normalized)
	f.maxDepth.register(c, "leave out paths of over `D` edges")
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
		return a.withGraph(ctx, args[0], func(s *session) error { return a.betweenness(ctx, s, &f) })
	})
}

func (a *app) betweenness(ctx context.Context, s *session, f *betweennessFlags) error {
	start := time.Now()
	s.resultBytes = f.measure().sumBytes
	m, err := s.load(ctx, f.samples) // none means many
	if err != nil {
		return err
	}
	o := f.options()
	o.Progress = a.progress.begin("betweenness")
	r := betweennessReport{Printing: f.measure().printing, names: s.Names, maxDepth: o.MaxDepth}
	if f.samples == 0 {
		r.result, err = algorithms.Betweenness(ctx, m, o)
	} else {
		r.estimate, err = algorithms.EstimateBetweenness(ctx, m, algorithms.Sampling{Samples: f.samples, Seed: f.seed}, o)
	}
	if err != nil {
		return err
	}
	if r.estimate != nil {
		r.result = &r.estimate.BetweennessResult
	}
	r.took = since(start)
	s.unload()
	return a.deliver(ctx, func(ctx context.Context) error { return a.writeBetweenness(ctx, r) })
}

// writeBetweennessPart prints a part that holds each source.
func (a *app) writeBetweennessPart(ctx context.Context, p partial.Betweenness, names *graphio.Names, how partfile.Printing, took time.Duration) error {
	if how.Formula > normalizedScores {
		return errors.New("the parts ask for a scale that this release does not have; choose one with --normalized")
	}
	result, err := p.Result()
	if err != nil {
		return err
	}
	return a.writeBetweenness(ctx, betweennessReport{Printing: how, names: names, maxDepth: p.Options().MaxDepth, result: result, took: took})
}

// betweennessReport is a result, however it was computed.
type betweennessReport struct {
	partfile.Printing
	names    *graphio.Names
	maxDepth *int
	result   *algorithms.BetweennessResult
	estimate *algorithms.BetweennessEstimate // nil if the result is exact
	took     time.Duration
}

func (a *app) writeBetweenness(ctx context.Context, r betweennessReport) error {
	scores := r.result.Scores
	if r.Formula == normalizedScores {
		scores = r.result.Normalized()
	}
	rows, vertexOf := len(scores), func(row int) uint32 { return uint32(row) }
	if r.Top > 0 {
		top, err := r.result.Top(int(r.Top))
		if err != nil {
			return err
		}
		rows, vertexOf = len(top), func(row int) uint32 { return top[row] }
	}
	err := a.writeRows(ctx, []string{"vertex", "betweenness"}, rows, func(row *table.Row, k int) {
		v := vertexOf(k)
		row.Name(r.names, v)
		row.Float(scores[v])
	})
	if err != nil {
		return err
	}
	a.notef("%s", r.summary(rows))
	return nil
}

func (r betweennessReport) summary(rows int) string {
	kind, which, over := "exact", vertices(len(r.result.Scores)), "ordered pairs"
	if r.estimate != nil {
		kind = "estimated"
	}
	if r.Top > 0 {
		which = fmt.Sprintf("the top %d of %s", rows, which)
	}
	if r.result.Undirected {
		over = "unordered pairs"
	}
	if r.maxDepth != nil {
		over += fmt.Sprintf(" up to %d apart", *r.maxDepth)
	}
	text := fmt.Sprintf("betweenness: %s for %s over %s, in %s", kind, which, over, r.took)
	if e := r.estimate; e != nil {
		text += fmt.Sprintf("\nthis is an estimate from %s: with %.0f%% confidence, no score is off by over %.3g",
			count(e.Samples, "sample", "samples"), 100*e.Confidence, r.errorBound())
	}
	return text
}

// errorBound returns the estimate's bound, on the scale of the printed scores.
func (r betweennessReport) errorBound() float64 {
	n := float64(len(r.result.Scores))
	if r.Formula == plainScores || n <= 2 {
		return r.estimate.Error
	}
	pairs := (n - 1) * (n - 2)
	if r.result.Undirected {
		pairs /= 2
	}
	return r.estimate.Error / pairs
}
