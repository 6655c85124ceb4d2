package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/bench/internal/measure"
	"github.com/boolblas/boolblas/semiring"
)

const (
	checkedVertices = 64
	sampleVertices  = 2048
	textbookWidth   = 512
	// closenessToTheEnd is the most vertices on which the peers run to the end.
	closenessToTheEnd = 20_000
	// noTimeLimit is a number of seconds that no run takes.
	noTimeLimit = 1e6
)

// closenessRound adds the loading to each run's time.
func closenessRound(p *measure.Problem, subject *measure.Subject) measure.Round {
	round := p.Closeness(subject)
	return func(ctx context.Context) ([]time.Duration, error) {
		times, err := round(ctx)
		for k := range times {
			times[k] += subject.Prepared
		}
		return times, err
	}
}

func closenessProblem(ctx context.Context, g *graph) (*measure.Problem, error) {
	return measure.NewProblem(ctx, g.Transpose(), measure.Sources(g.Transpose(), checkedVertices, seed))
}

// startCloseness enters the default backend's run on all vertices.
func startCloseness(ctx context.Context, c *contest, g *graph) (*measure.Problem, *measure.Subject, error) {
	p, err := closenessProblem(ctx, g)
	if err != nil {
		return nil, nil, err
	}
	subject, err := c.load(ctx, g, ours)
	c.add(ours, closenessRound(p, subject))
	return p, subject, err
}

// scores returns the closeness of each vertex, from the sums that were checked.
func scores(p *measure.Problem, convention algorithms.Convention) ([]float64, error) {
	var c algorithms.Centrality
	c.Reached, c.Farness = p.Sums()
	c.GraphSize = len(c.Reached)
	return c.Scores(convention)
}

func (s *suite) closeness(ctx context.Context, g *graph, r row) (err error) {
	var c contest
	defer c.close(&err)
	p, subject, err := startCloseness(ctx, &c, g)
	if err != nil {
		return err
	}
	if err := c.run(ctx, s.duration, r); err != nil {
		return err
	}
	var pairs float64
	reached, _ := p.Sums()
	for _, n := range reached {
		pairs += float64(n)
	}
	r["pairs"], r["reached"] = figure{Value: pairs}, figure{Value: pairs/float64(g.Rows()) + 1}
	r["bandwidth"] = figure{Value: bandwidth()}
	if s.wants("textbook") {
		if r["textbook"], err = s.textbook(ctx, g, subject.Matrix, p); err != nil {
			return fmt.Errorf("textbook: %w", err)
		}
	}
	for _, peer := range scorers {
		if s.wants(peer.name) {
			if r[peer.name], err = s.sample(ctx, peer, g, p); err != nil {
				return fmt.Errorf("%s: %w", peer.name, err)
			}
		}
	}
	return nil
}

// A scorer is a peer that runs one search for each vertex.
type scorer struct {
	name, script string
	convention   algorithms.Convention
}

var scorers = []scorer{
	{"networkit", "networkit_peer.py", algorithms.WassermanFaust},
	{"igraph", "igraph_peer.py", algorithms.InverseMean},
}

// sample scales a peer's time on vertices drawn uniformly up to all of them.
func (s *suite) sample(ctx context.Context, peer scorer, g *graph, p *measure.Problem) (figure, error) {
	all, err := scores(p, peer.convention)
	if err != nil {
		return figure{}, err
	}
	q, count := request{Task: "closeness", Threads: s.threads, Seconds: s.duration.Seconds()}, sampleVertices
	if g.Rows() <= closenessToTheEnd {
		q.Seconds, count = noTimeLimit, g.Rows()
	}
	var want []float64
	for _, v := range rand.New(rand.NewPCG(seed, 0)).Perm(g.Rows())[:count] {
		q.Vertices, want = append(q.Vertices, uint32(v)), append(want, all[v])
	}
	r, err := s.askOnce(ctx, peer.script, g, q)
	if err != nil {
		return figure{}, err
	}
	done := min(max(len(r.Scores), 1), len(want))
	return figure{r.Seconds * float64(g.Rows()) / float64(done), done < g.Rows()}, checkScores(r.Scores, want[:done], closenessTolerance)
}

// The relative errors that rounding explains.
const closenessTolerance, betweennessTolerance = 1e-12, 1e-9

func checkScores(got, want []float64, tolerance float64) error {
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*b }) {
		return fmt.Errorf("%w: the scores differ from the checked ones", measure.ErrWrong)
	}
	return nil
}

// textbook times the C++ baseline on as many batches as fit in the suite's
// duration, and checks its sums at every vertex.
func (s *suite) textbook(ctx context.Context, g *graph, a *semiring.Matrix, p *measure.Problem) (figure, error) {
	path, err := g.file()
	if err != nil {
		return figure{}, err
	}
	output, err := scratchFile()
	if err != nil {
		return figure{}, err
	}
	defer os.Remove(output)
	printed, err := peerCommand(ctx, s.threads, workDir+"/textbook", path, fmt.Sprint(s.duration.Seconds()), output).Output()
	if err != nil {
		return figure{}, err
	}
	var run struct {
		Seconds float64
		Batches []int
	}
	if err := json.Unmarshal(printed, &run); err != nil {
		return figure{}, err
	}
	n, got := g.Rows(), make([]uint64, 2*g.Rows())
	if err := readNumbers(output, got); err != nil {
		return figure{}, err
	}
	batches := (n + textbookWidth - 1) / textbookWidth
	var want semiring.Sums
	want.Reached, want.Farness = p.Sums()
	if len(run.Batches) < batches {
		if want, err = sumsFrom(ctx, a, run.Batches); err != nil {
			return figure{}, err
		}
	}
	for v := range n {
		if got[2*v] != uint64(want.Reached[v]) || got[2*v+1] != want.Farness[v] {
			return figure{}, fmt.Errorf("%w: the sums at vertex %d differ from ours", measure.ErrWrong, v)
		}
	}
	return figure{run.Seconds * float64(batches) / float64(len(run.Batches)), len(run.Batches) < batches}, nil
}

// sumsFrom returns the distance sums at each vertex, from the sources of batches.
func sumsFrom(ctx context.Context, a *semiring.Matrix, batches []int) (semiring.Sums, error) {
	n := a.Rows().Len()
	s := semiring.Searches{ByTarget: semiring.Sums{Reached: make([]uint32, n), Farness: make([]uint64, n)}}
	for _, batch := range batches {
		for v := batch * textbookWidth; v < min(n, (batch+1)*textbookWidth); v++ {
			s.Sources = append(s.Sources, uint32(v))
		}
	}
	return s.ByTarget, semiring.FixedPointEach(ctx, a, s)
}
