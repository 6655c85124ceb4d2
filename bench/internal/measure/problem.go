package measure

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// ErrWrong marks a result that failed its check.
var ErrWrong = errors.New("wrong result")

// Sources draws count different vertices that have an edge to another, or all
// of them if there are fewer.
func Sources(m *matrix.Matrix, count int, seed uint64) []uint32 {
	var able []uint32
	for v := range uint32(m.Rows()) {
		if row := m.Row(v); len(row) > 1 || len(row) == 1 && row[0] != v {
			able = append(able, v)
		}
	}
	r, sources := rand.New(rand.NewPCG(seed, 0)), make([]uint32, min(count, len(able)))
	for k := range sources {
		pick := k + r.IntN(len(able)-k)
		sources[k], able[pick] = able[pick], able[k]
	}
	return sources
}

// Problem is a graph, its sources and the right answers.
type Problem struct {
	Sources []uint32
	// Answers runs parallel to Sources.
	Answers []Answer

	matrix *matrix.Matrix
	agreed closenessSums
}

// Answer sums up a search, so that hundreds of them take no memory.
type Answer struct {
	// Reached counts the source too.
	Reached, Depth int
	Farness        uint64
	// Digest is the sum, modulo 2⁶⁴, of each reached vertex's weight times one more
	// than its level.
	Digest uint64
}

// weight is odd, so that one wrong level always changes a digest.
func weight(v uint32) uint64 {
	x := (uint64(v) + 1) * 0x9e3779b97f4a7c15
	return (x^x>>32)*0xd6e8feb86659fd93 | 1
}

// NewProblem works out the answers for sources, which must be in range.
func NewProblem(ctx context.Context, m *matrix.Matrix, sources []uint32) (*Problem, error) {
	p := &Problem{Sources: sources, Answers: make([]Answer, len(sources)), matrix: m}
	return p, solveAll(ctx, m, sources, p.Answers)
}

// NewLevelsProblem is NewProblem for many sources whose levels alone are
// checked. On a deep graph searches share no work, and to certify levels costs
// far less than to find them, so most answers are left for CheckLevels to fill in.
func NewLevelsProblem(ctx context.Context, m *matrix.Matrix, sources []uint32) (*Problem, error) {
	const pilots, deep = 4, 64
	p, n := &Problem{Sources: sources, Answers: make([]Answer, len(sources)), matrix: m}, min(pilots, len(sources))
	err := solveAll(ctx, m, sources[:n], p.Answers[:n])
	if err != nil || slices.ContainsFunc(p.Answers[:n], func(a Answer) bool { return a.Depth > deep }) {
		return p, err
	}
	return p, solveAll(ctx, m, sources[n:], p.Answers[n:])
}

func solveAll(ctx context.Context, m *matrix.Matrix, sources []uint32, answers []Answer) error {
	const bytesPerVertex = 16 + 2*12
	workers := int(max(1, min(int64(parallel.Workers()), memory.Budget(0)/2/(bytesPerVertex*int64(m.Rows())+1))))
	width := min(64, max(1, (len(sources)+workers-1)/workers))
	return parallel.Ranges(ctx, workers, len(sources), width, func(_, lo, hi int) {
		solve(ctx, m, sources[lo:hi], answers[lo:hi])
	})
}

// solve is a plain top-down search, with a bit for each of up to 64 sources.
func solve(ctx context.Context, m *matrix.Matrix, sources []uint32, answers []Answer) {
	state := make([]struct{ seen, arriving uint64 }, m.Rows())
	var frontier, next []uint32
	var searches []uint64
	arrive := func(v uint32, set uint64) {
		s := &state[v]
		if set &^= s.seen; set != 0 {
			if s.arriving == 0 {
				next = append(next, v)
			}
			s.seen, s.arriving = s.seen|set, s.arriving|set
		}
	}
	for k, source := range sources {
		arrive(source, 1<<k)
	}
	for level := 0; len(next) > 0 && ctx.Err() == nil; level++ {
		frontier, next, searches = next, frontier[:0], searches[:0]
		var counts, weights [64]uint64
		for _, v := range frontier {
			set, w := state[v].arriving, weight(v)
			searches, state[v].arriving = append(searches, set), 0
			for ; set != 0; set &= set - 1 {
				counts[bits.TrailingZeros64(set)]++
				weights[bits.TrailingZeros64(set)] += w
			}
		}
		for k := range answers {
			if a, d := &answers[k], uint64(level); counts[k] > 0 {
				*a = Answer{a.Reached + int(counts[k]), level, a.Farness + d*counts[k], a.Digest + (d+1)*weights[k]}
			}
		}
		for k, v := range frontier {
			for _, u := range m.Row(v) {
				arrive(u, searches[k])
			}
		}
	}
}

// First returns the problem cut down to at most n sources.
func (p *Problem) First(n int) *Problem {
	n = min(n, len(p.Sources))
	return &Problem{Sources: p.Sources[:n], Answers: p.Answers[:n], matrix: p.matrix}
}

// MeanReach returns the mean number of vertices that a search reaches, once all
// the answers are known.
func (p *Problem) MeanReach() float64 {
	var sum float64
	for _, a := range p.Answers {
		sum += float64(a.Reached)
	}
	return sum / float64(len(p.Answers))
}

// CheckLevels checks the levels from source number k. Calls for different
// sources may overlap.
func (p *Problem) CheckLevels(k int, levels []int32) error {
	var digest, unreached uint64
	for v, level := range levels {
		digest += weight(uint32(v)) * uint64(level+1)
		unreached += uint64(uint32(level) >> 31)
	}
	want := &p.Answers[k]
	if want.Reached == 0 && p.certify(p.Sources[k], levels) {
		*want = Answer{Reached: len(levels) - int(unreached), Digest: digest}
	}
	if want.Reached == 0 || digest != want.Digest {
		return p.wrong(k, "the levels are not the distances")
	}
	return nil
}

// certify reports whether each vertex but the source is one level below its
// nearest in-neighbour, which holds of the distances alone.
func (p *Problem) certify(source uint32, levels []int32) bool {
	const unreached, grain = ^uint32(0), 1 << 13
	offsets, indices := p.matrix.Transpose().CSR()
	var faulty atomic.Bool
	_ = parallel.Ranges(context.Background(), parallel.Workers(), len(levels), grain, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			nearest := unreached
			for _, u := range indices[offsets[v]:offsets[v+1]] {
				nearest = min(nearest, uint32(levels[u]))
			}
			if v != int(source) && uint32(levels[v]) != max(nearest, nearest+1) {
				faulty.Store(true)
			}
		}
	})
	return levels[source] == 0 && !faulty.Load()
}

// checkParents accepts any tree of edges in which each vertex lies at its
// distance from the source.
func (p *Problem) checkParents(k int, parents []uint32) error {
	const unknown, none = -1, ^uint32(0)
	source, reverse, levels := p.Sources[k], p.matrix.Transpose(), make([]int32, len(parents))
	if parents[source] != source {
		return p.wrong(k, "the source is not its own parent")
	}
	for v, parent := range parents {
		levels[v] = unknown
		if parent != none && uint32(v) != source && !reverse.Has(uint32(v), parent) {
			return p.wrong(k, fmt.Sprintf("the parent of %d is %d, which has no edge to it", v, parent))
		}
	}
	levels[source] = 0
	var path []uint32
	for v, parent := range parents {
		u := uint32(v)
		for path = path[:0]; parent != none && levels[u] == unknown; u = parents[u] {
			if parents[u] == none || len(path) > len(parents) {
				return p.wrong(k, fmt.Sprintf("the parents of %d do not lead to the source", v))
			}
			path = append(path, u)
		}
		for step, w := range path {
			levels[w] = levels[u] + int32(len(path)-step)
		}
	}
	return p.CheckLevels(k, levels)
}

func (p *Problem) wrong(k int, what string) error {
	return fmt.Errorf("%w from the source with index %d: %s", ErrWrong, p.Sources[k], what)
}
