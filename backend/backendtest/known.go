package backendtest

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// checkKnown holds cases that other graph libraries have got wrong. Their
// answers are written out, so they do not depend on the model.
func checkKnown(t *trial) {
	for direction := range semiring.Pull + 1 {
		t.knownProducts(direction)
		t.knownLevels(direction)
		t.knownSums(direction)
	}
}

// written loads a graph whose arcs are written as 0>1, and whose edges as 0-1.
func (t *trial) written(n int, edges string, direction semiring.Direction) *semiring.Matrix {
	var b matrix.Builder
	for edge := range strings.FieldsSeq(edges) {
		from, to := uint32(edge[0]-'0'), uint32(edge[2]-'0')
		if b.Add(from, to); edge[1] == '-' {
			b.Add(to, from)
		}
	}
	m, err := b.Build(t.ctx, n, n)
	t.must(err)
	t.setting = fmt.Sprintf("%q, %s, ", edges, directionNames[direction])
	return t.loadSquare(m)
}

func (t *trial) expectIndices(v *semiring.Vector, want ...uint32) {
	got, err := v.Indices()
	t.must(err)
	if !slices.Equal(got, want) {
		t.failf("the vector is %v, want %v", got, want)
	}
}

func (t *trial) knownProducts(direction semiring.Direction) {
	force := semiring.Force(direction)
	a := t.written(70, "", direction)
	w, mask := a.NewVector(2, 68), a.NewVector()
	for i := range uint32(66) {
		t.must(mask.Set(i))
	}
	t.must(semiring.VxM(t.ctx, w, a.NewVector(), a, semiring.Mask(mask), force))
	t.expectIndices(w, 68)
	t.must(semiring.VxM(t.ctx, w, a.NewVector(), a, semiring.Mask(mask).Replace(), force))
	t.expectIndices(w)

	for _, n := range []int{4, 1000} { // the same bits are dense in one, and sparse in the other
		a = t.written(n, "0>1 1>2 2>3", direction)
		w = a.NewVector(0)
		t.must(semiring.VxM(t.ctx, w, a.NewVector(0, 2), a, semiring.Accumulate(), force))
		t.expectIndices(w, 0, 1, 3)
	}

	a = t.written(0, "", direction)
	_, err := semiring.FixedPoint(t.ctx, a, semiring.Search{Levels: []int32{}, Direction: direction})
	t.must(err)
}

func (t *trial) knownLevels(direction semiring.Direction) {
	const none = semiring.Unreached
	for _, c := range []struct {
		edges   string
		sources []uint32
		levels  []int32
		reached int
	}{
		{"0-1 1-2 2-3 3-4", []uint32{0, 4}, []int32{0, 1, 2, 1, 0}, 5},
		{"0>1 1>2 3>2", []uint32{0}, []int32{0, 1, 2, none}, 3},
		{"0-1 2-3 3-4 4-5 5-6", []uint32{0}, []int32{0, 1, none, none, none, none, none}, 2},
	} {
		levels := make([]int32, len(c.levels))
		summary, err := semiring.FixedPoint(t.ctx, t.written(len(levels), c.edges, direction),
			semiring.Search{Sources: c.sources, Levels: levels, Direction: direction})
		t.must(err)
		if expectEqual(t, "Levels", levels, c.levels); summary.Reached != c.reached {
			t.failf("the summary has %d reached, want %d", summary.Reached, c.reached)
		}
	}
	var all []int32
	t.must(semiring.FixedPointEach(t.ctx, t.written(3, "0>1 1>2 2>0", direction), semiring.Searches{
		Sources: []uint32{0, 1, 2}, Direction: direction,
		Levels: func(_ int, levels []int32) error { all = append(all, levels...); return nil },
	}))
	expectEqual(t, "the levels of all searches", all, []int32{0, 1, 2, 2, 0, 1, 1, 2, 0})
}

func (t *trial) knownSums(direction semiring.Direction) {
	sums := func(n int, edges string, maxDepth *int) (out, in semiring.Sums) {
		s := semiring.Searches{MaxDepth: maxDepth, Direction: direction, Sources: []uint32{0, 1, 2, 3, 4, 5, 6}[:n]}
		for _, sink := range []*semiring.Sums{&s.BySource, &s.ByTarget} {
			sink.Reached, sink.Farness, sink.Harmonic = make([]uint32, n), make([]uint64, n), make([]semiring.Harmonic, n)
		}
		t.must(semiring.FixedPointEach(t.ctx, t.written(n, edges, direction), s))
		return s.BySource, s.ByTarget
	}
	expectHarmonic := func(got []semiring.Harmonic, want ...float64) {
		for v, h := range want {
			if math.Abs(got[v].Float64()-h) > 1e-12 {
				t.failf("the harmonic sum of %d is %v, want %v", v, got[v].Float64(), h)
			}
		}
	}

	out, in := sums(4, "0>1 0>2 2>3", nil)
	expectEqual(t, "BySource.Reached", out.Reached, []uint32{3, 0, 1, 0})
	expectEqual(t, "BySource.Farness", out.Farness, []uint64{4, 0, 1, 0})
	expectEqual(t, "ByTarget.Reached", in.Reached, []uint32{0, 1, 1, 2})
	expectEqual(t, "ByTarget.Farness", in.Farness, []uint64{0, 1, 1, 3})

	_, in = sums(7, "0-1 1-2 2-3 4-5", nil)
	expectEqual(t, "ByTarget.Reached", in.Reached, []uint32{3, 3, 3, 3, 1, 1, 0})
	expectEqual(t, "ByTarget.Farness", in.Farness, []uint64{6, 4, 4, 6, 1, 1, 0})
	expectHarmonic(in.Harmonic, 11./6, 2.5, 2.5, 11./6, 1, 1, 0)

	for k, want := range []float64{1, 1.5, 11. / 6, 25. / 12} {
		out, _ = sums(5, "0-1 1-2 2-3 3-4", new(k+1))
		expectHarmonic(out.Harmonic, want)
	}
}

// checkLong finds levels that wrap at 16 bits, and sums that wrap at 32.
func checkLong(t *trial) {
	const n = 100_000
	b := matrix.Builder{Undirected: true}
	for v := range uint32(n - 1) {
		b.Add(v, v+1)
	}
	m, err := b.Build(t.ctx, n, n)
	t.must(err)
	a, farness := t.loadSquare(m), make([]uint64, 2)
	t.must(semiring.FixedPointEach(t.ctx, a, semiring.Searches{Sources: []uint32{0, n - 1}, BySource: semiring.Sums{Farness: farness}}))
	expectEqual(t, "BySource.Farness", farness, []uint64{4_999_950_000, 4_999_950_000})
	for range 3 {
		t.must(t.search(t.ctx, a, t.walk(a, true)))
		t.must(t.each(t.ctx, a, t.walk(a, true), append(t.indices(2, n), 0)))
	}
}
