package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

const (
	// betweennessToTheEnd is the most vertices on which all libraries run to the end.
	betweennessToTheEnd = 10_000
	// shareSize is about the number of sources in a share of a run that is scaled up.
	shareSize, mostShares = 256, 4096
	// scatteredSources is the size of the uniform sample that is set against GAP.
	scatteredSources      = 128
	gapBetweennessSources = 16
)

func (s *suite) betweenness(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	subject, err := c.load(ctx, g, ours)
	if err != nil {
		return err
	}
	if r["scattered"], err = scatteredBetweenness(ctx, g, subject); err != nil {
		return err
	}
	var exact []float64
	whole := func(ctx context.Context) (time.Duration, error) {
		if err := subject.Prepare(ctx); err != nil {
			return 0, err
		}
		start := time.Now()
		result, err := algorithms.Betweenness(ctx, subject.Matrix, algorithms.BetweennessOptions{})
		if err != nil {
			return 0, err
		}
		exact = result.Scores
		return subject.Prepared + time.Since(start), nil
	}
	if g.Rows() <= betweennessToTheEnd {
		c.add(ours, repeated(1, whole))
		err = c.run(ctx, s.duration/2, r)
	} else {
		r[ours], err = s.betweennessByShares(ctx, g, subject)
	}
	if err != nil {
		return err
	}
	for _, peer := range []string{"networkit", "igraph"} {
		if s.wants(peer) {
			if r[peer], err = s.peerBetweenness(ctx, peer, g, subject.Matrix, exact); err != nil {
				return fmt.Errorf("%s: %w", peer, err)
			}
		}
	}
	// GAP draws its sources from the vertices that have an edge, and so do we.
	r["sources"] = figure{Value: float64(len(measure.Sources(g.Matrix, g.Rows(), seed)))}
	if s.wants("gap") {
		r["gap"], err = s.gapBetweenness(ctx, g)
	}
	return err
}

// betweennessByShares runs random shares of the sources, as a run in shards would,
// and scales up all but the preparation.
func (s *suite) betweennessByShares(ctx context.Context, g *graph, subject *measure.Subject) (figure, error) {
	const pilotShares = 2
	shares, err := algorithms.SplitSources(ctx, g.Matrix, min(g.Rows()/shareSize, mostShares))
	if err != nil {
		return figure{}, err
	}
	rand.New(rand.NewPCG(seed, 0)).Shuffle(len(shares), func(k, l int) { shares[k], shares[l] = shares[l], shares[k] })
	if err := subject.Prepare(ctx); err != nil {
		return figure{}, err
	}
	spent, done := subject.Prepared, 0
	for count := pilotShares; ; {
		start := time.Now()
		if _, err := dependencies(ctx, subject.Matrix, slices.Concat(shares[done:done+count]...)); err != nil {
			return figure{}, err
		}
		elapsed := time.Since(start)
		spent, done = spent+elapsed, done+count
		if left := len(shares) - done; left == 0 || done > count && elapsed > s.duration {
			return figure{spent.Seconds() + elapsed.Seconds()*float64(left)/float64(count), left > 0}, nil
		}
		count = min(1+int(float64(count)*2*s.duration.Seconds()/elapsed.Seconds()), len(shares)-done)
	}
}

// scatteredBetweenness returns the time for each source of a uniform sample, from Load on.
func scatteredBetweenness(ctx context.Context, g *graph, subject *measure.Subject) (figure, error) {
	sources, start := measure.Sources(g.Matrix, scatteredSources, seed), time.Now()
	_, err := dependencies(ctx, subject.Matrix, sources)
	return figure{Value: (subject.Prepared + time.Since(start)).Seconds() / float64(len(sources))}, err
}

func dependencies(ctx context.Context, a *semiring.Matrix, sources []uint32) ([]float64, error) {
	sums := make([]float64, a.Rows().Len())
	return sums, semiring.SumDependencies(ctx, a, semiring.Dependencies{Sources: sources, Sums: sums})
}

// peerBetweenness runs a peer to the end if there are exact scores to check it by, and
// otherwise on a uniform sample.
func (s *suite) peerBetweenness(ctx context.Context, peer string, g *graph, a *semiring.Matrix, exact []float64) (figure, error) {
	q := request{Task: "betweenness", Threads: s.threads, Seconds: s.duration.Seconds()}
	if exact == nil {
		for _, v := range rand.New(rand.NewPCG(seed, 0)).Perm(g.Rows())[:sampleVertices] {
			q.Vertices = append(q.Vertices, uint32(v))
		}
	}
	answer, err := s.askOnce(ctx, peer+"_peer.py", g, q)
	if err != nil {
		return figure{}, err
	}
	scaled := figure{answer.Seconds * float64(g.Rows()) / float64(answer.Done), exact == nil}
	switch {
	case exact == nil && peer == "networkit": // it does not tell its sources
		return scaled, nil
	case exact == nil:
		if exact, err = dependencies(ctx, a, q.Vertices[:answer.Done]); err != nil {
			return figure{}, err
		}
		g.countPairsOnce(exact)
	case peer == "networkit":
		g.countPairsOnce(answer.Scores)
	}
	return scaled, checkScores(answer.Scores, exact, betweennessTolerance)
}

// countPairsOnce turns our sums, or NetworKit's scores, into igraph's.
func (g *graph) countPairsOnce(scores []float64) {
	for v := 0; g.Symmetric() && v < len(scores); v++ {
		scores[v] /= 2
	}
}

// gapBetweenness returns GAP's time for each source, on one thread or all.
func (s *suite) gapBetweenness(ctx context.Context, g *graph) (figure, error) {
	var times []float64
	for _, threads := range slices.Compact([]int{s.threads, 1}) {
		printed, err := s.runGAP(ctx, "bc", g, threads, 2, "-i", strconv.Itoa(gapBetweennessSources))
		if err != nil {
			return figure{}, err
		}
		seconds, err := printed.last(2, "Trial Time", 2)
		if err != nil {
			return figure{}, err
		}
		times = append(times, (seconds[0]+seconds[1])/2/gapBetweennessSources)
	}
	return figure{Value: slices.Min(times)}, nil
}
