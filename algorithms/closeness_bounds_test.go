package algorithms

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// drawClosenessGraph draws a graph that may be directed, disconnected and have
// loops. Short edges give it a long diameter.
func drawClosenessGraph(t *rapid.T) *matrix.Matrix {
	n := rapid.IntRange(1, 90).Draw(t, "n")
	span := rapid.SampledFrom([]int{2, 4, n}).Draw(t, "span")
	b := matrix.Builder{Undirected: rapid.Bool().Draw(t, "undirected")}
	edges := rapid.IntRange(0, 5).Draw(t, "density") * n
	ends, steps := sample(n*n, min(edges, n*n), rapid.Uint64().Draw(t, "seed")), 2*span+1
	for _, end := range ends {
		from := int(end) / n
		b.Add(uint32(from), uint32((from+int(end)%n%steps+n*span-span)%n))
	}
	for hub := range rapid.IntRange(0, min(n, 3)).Draw(t, "hubs") {
		for _, v := range sample(n, n/3, uint64(hub)) {
			b.Add(v, uint32(hub))
			if v%3 > 0 {
				b.Add(uint32(hub), v)
			}
		}
	}
	return mustSucceed(b.Build(t.Context(), n, n))
}

func mustSucceed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func drawRanking(t *rapid.T) Ranking {
	kind := rapid.IntRange(0, int(Generalized)+1).Draw(t, "ranking")
	if kind > int(Generalized) {
		return Ranking{Harmonic: true}
	}
	return Ranking{Convention: Convention(kind)}
}

func TestCeilingsAreNeverBelowScores(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := mustSucceed(semiring.Load(t.Context(), reference.New(), drawClosenessGraph(t)))
		defer a.Close()
		by, outward := drawRanking(t), rapid.Bool().Draw(t, "outward")
		c := mustSucceed(Closeness(t.Context(), a, ClosenessOptions{Outward: outward, Harmonic: true}))
		reach := mustSucceed(boundReach(t.Context(), a, !outward))
		bounds := newCeilings(mustSucceed(newWalks(t.Context(), a, !outward)), reach, by)
		for deeper := true; deeper; {
			deeper = mustSucceed(bounds.deepen(t.Context(), c.Vertices))
			for _, v := range c.Vertices {
				if least, most := reach.of(v); least > int64(c.Reached[v]) || most < int64(c.Reached[v]) {
					t.Fatalf("vertex %d reaches %d, outside its bounds %d to %d", v, c.Reached[v], least, most)
				}
				if score := by.score(c, int(v)); score > bounds.of(v) {
					t.Fatalf("vertex %d scores %v, above its ceiling %v", v, score, bounds.of(v))
				}
			}
		}
	})
}

func TestBeatenVerticesScoreBelowTheFloor(t *testing.T) {
	beaten := 0
	rapid.Check(t, func(t *rapid.T) {
		a := mustSucceed(semiring.Load(t.Context(), reference.New(), drawClosenessGraph(t)))
		defer a.Close()
		s := topSearch{a: a, by: drawRanking(t), options: ClosenessOptions{Outward: rapid.Bool().Draw(t, "outward"), Harmonic: true}}
		c := mustSucceed(Closeness(t.Context(), a, s.options))
		reach := mustSucceed(boundReach(t.Context(), a, !s.options.Outward))
		top := c.top(3, s.by)
		floor := s.by.score(top, len(top.Vertices)-1)
		for _, v := range mustSucceed(s.beatenNear(t.Context(), c, reach, floor)) {
			if beaten++; s.by.score(c, int(v)) >= floor {
				t.Fatalf("vertex %d scores %v, but was dropped as below %v", v, s.by.score(c, int(v)), floor)
			}
		}
	})
	if beaten == 0 {
		t.Error("no vertex was ever dropped")
	}
}

func TestDistanceBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := drawClosenessGraph(t)
		a := mustSucceed(semiring.Load(t.Context(), reference.New(), m))
		defer a.Close()
		farthest := make([]uint32, m.Rows())
		err := semiring.FixedPointEach(t.Context(), a, semiring.Searches{
			Sources: allVertices(m.Rows()), BySource: semiring.Sums{Eccentricity: farthest},
		})
		if err != nil {
			t.Fatal(err)
		}
		bound, diameter := mustSucceed(distanceBound(t.Context(), a)), int(slices.Max(farthest))
		if bound < diameter || bound >= m.Rows() || m.Symmetric() && bound > 2*diameter {
			t.Fatalf("the bound is %d for a longest distance of %d", bound, diameter)
		}
	})
}

func TestTopClosenessIsTheHeadOfTheFullRanking(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := mustSucceed(semiring.Load(t.Context(), reference.New(), drawClosenessGraph(t)))
		defer a.Close()
		by, k := drawRanking(t), rapid.SampledFrom([]int{1, 2, 3, 5, 0, 100}).Draw(t, "k")
		o := ClosenessOptions{Outward: rapid.Bool().Draw(t, "outward"), Harmonic: true}
		all := mustSucceed(Closeness(t.Context(), a, o))
		want := slices.Clone(all.Vertices)
		slices.SortStableFunc(want, func(v, w uint32) int {
			switch x, y := by.score(all, int(v)), by.score(all, int(w)); {
			case x > y:
				return -1
			case x < y:
				return 1
			}
			return 0
		})
		want = want[:min(k, len(want))]
		lastDone, lastTotal := 0, 0
		o.Progress = func(done, total int) {
			if done < lastDone || done > total {
				t.Errorf("progress %d of %d after %d", done, total, lastDone)
			}
			lastDone, lastTotal = done, total
		}
		search := topSearch{a: a, k: k, by: by, options: o, batch: rapid.IntRange(1, 3).Draw(t, "batch")}
		got := mustSucceed(search.run(t.Context()))
		if !slices.Equal(got.Vertices, want) || lastDone != lastTotal {
			t.Fatalf("top %v, want %v; progress ended at %d of %d", got.Vertices, want, lastDone, lastTotal)
		}
		for row, v := range want {
			if got.Reached[row] != all.Reached[v] || got.Farness[row] != all.Farness[v] || got.Harmonic[row] != all.Harmonic[v] {
				t.Fatalf("the sums of vertex %d differ from the full run's", v)
			}
		}
	})
}

func TestTopClosenessSkipsNothingWhereItsBoundsDoNotFit(t *testing.T) {
	const n = topBatch * topBatches
	star := matrix.Builder{Undirected: true}
	for v := range uint32(n) {
		star.Add(0, v)
	}
	m := mustSucceed(star.Build(t.Context(), n, n))
	for budget, skips := range map[int64]bool{topBytes * n: true, topBytes*n - 1: false} {
		a := mustSucceed(semiring.Load(t.Context(), cpu.New(), m, semiring.WithMaxMemory(budget)))
		searches := 0
		top := mustSucceed(TopCloseness(t.Context(), a, 1, Ranking{}, ClosenessOptions{Progress: func(done, _ int) { searches = done }}))
		if top.Vertices[0] != 0 || (searches < n) != skips {
			t.Errorf("with %d bytes: vertex %d after %d searches", budget, top.Vertices[0], searches)
		}
		_ = a.Close()
	}
}
