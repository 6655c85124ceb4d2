package bvss_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/gen"
	"github.com/boolblas/boolblas/matrix/reorder"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func drawMatrix(t *rapid.T) (*matrix.Matrix, *matrix.Order) {
	sizes := rapid.SampledFrom([]int{0, 1, 7, 8, 9, 127, 128, 129, 600})
	rows, cols := sizes.Draw(t, "rows"), sizes.Draw(t, "cols")
	reordered := rapid.Bool().Draw(t, "reordered")
	if reordered {
		cols = rows
	}
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	var b matrix.Builder
	for range min(rows*cols, rapid.SampledFrom([]int{0, 5, 300, 6000}).Draw(t, "entries")) {
		b.Add(r.Uint32N(r.Uint32N(uint32(rows))+1), r.Uint32N(uint32(cols)))
	}
	m := must(b.Build(t.Context(), rows, cols))
	if reordered {
		return m, must(reorder.Degree(t.Context(), m))
	}
	return m, nil
}

// decode reads the arrays as a kernel does.
func decode(b *bvss.Matrix) *matrix.Matrix {
	var edges []matrix.Edge
	a := b.Arrays()
	for v, set := range a.VirtualToReal {
		for p := a.Offsets[v]; p < a.Offsets[v+1]; p++ {
			for i := range uint32(bvss.Sigma) {
				if a.Masks[p]>>i&1 != 0 {
					edges = append(edges, matrix.Edge{From: b.Order().Old(set*bvss.Sigma + i), To: b.Order().Old(a.RowIDs[p])})
				}
			}
		}
	}
	return must(matrix.FromEdges(b.Rows(), b.Cols(), edges))
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, order := drawMatrix(t)
		b := must(bvss.Build(t.Context(), m, order, bvss.Options{}))
		if b.Order() != order || !decode(b).Equal(m) {
			t.Fatal("the slices hold another matrix")
		}
		again, err := bvss.FromArrays(m.Rows(), m.Cols(), order, b.Arrays())
		if err != nil || again.Count() != m.Count() || b.Count() != m.Count() || again.Slices() != b.Slices() {
			t.Fatalf("FromArrays: %+v, %v", again, err)
		}
	})
}

// sample has 134 slices in set 0, none in set 1 and one in the short set 2.
func sample(ctx context.Context) *bvss.Matrix {
	b := matrix.Builder{}
	for target := range uint32(134) {
		b.Add(0, 2*target)
	}
	b.Add(7, 256)
	b.Add(17, 9)
	return must(bvss.Build(ctx, must(b.Build(ctx, 18, 300)), nil, bvss.Options{}))
}

func TestLayoutAndFigures(t *testing.T) {
	b := sample(t.Context())
	a := b.Arrays()
	got := []any{a.RealPtrs, a.VirtualToReal, a.Offsets, a.RowIDs[:8], a.RowIDs[128:], a.Masks[128:], b.Bytes(), b.CompressionRatio()}
	want := []any{
		[]uint32{0, 2, 2, 3}, []uint32{0, 0, 2}, []int64{0, 128, 136, 140},
		[]uint32{0, 64, 128, 192, 2, 66, 130, 194},
		[]uint32{256, 260, 264, 0, 258, 262, 266, 0, 9, 0, 0, 0},
		[]uint8{0x81, 1, 1, 0, 1, 1, 1, 0, 2, 0, 0, 0},
		int64(16 + 12 + 32 + 5*140), 136.0 / (8 * 135),
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	// 32 targets two apart in each column; then two; then a single one.
	if got, want := b.UpdateDivergence(), (2*math.Sqrt((32*32-1)/12.0)+1+0)/3; math.Abs(got-want) > 1e-12 {
		t.Errorf("update divergence %v, want %v", got, want)
	}
	empty := must(bvss.Build(t.Context(), must(matrix.FromEdges(3, 3, nil)), nil, bvss.Options{}))
	if empty.CompressionRatio() != 0 || empty.UpdateDivergence() != 0 {
		t.Error("an empty matrix has figures")
	}
}

func TestShortSliceSetsStaySmall(t *testing.T) {
	path := must(gen.Grid(t.Context(), 80_000, 1))
	if perSet := must(bvss.Build(t.Context(), path, nil, bvss.Options{})).Bytes() / 10_000; perSet != 16+5*12 {
		t.Errorf("a set of 10 slices takes %d bytes", perSet)
	}
}

func TestFromArraysRefusesDamage(t *testing.T) {
	for name, c := range map[string]struct {
		damage func(a *bvss.Arrays)
		want   error
	}{
		"no arrays":        {func(a *bvss.Arrays) { *a = bvss.Arrays{} }, matrix.ErrSize},
		"no offsets":       {func(a *bvss.Arrays) { a.Offsets = nil }, matrix.ErrSize},
		"short masks":      {func(a *bvss.Arrays) { a.Masks = a.Masks[1:] }, matrix.ErrSize},
		"wild pointer":     {func(a *bvss.Arrays) { a.RealPtrs[1] = 99 }, matrix.ErrArgument},
		"falling pointer":  {func(a *bvss.Arrays) { a.RealPtrs[2] = 1 }, matrix.ErrArgument},
		"wrong owner":      {func(a *bvss.Arrays) { a.VirtualToReal[2] = 1 }, matrix.ErrArgument},
		"odd length":       {func(a *bvss.Arrays) { a.Offsets[2]++ }, matrix.ErrArgument},
		"wild offset":      {func(a *bvss.Arrays) { a.Offsets[2] = math.MinInt64 }, matrix.ErrArgument},
		"wild target":      {func(a *bvss.Arrays) { a.RowIDs[136] = 300 }, matrix.ErrIndex},
		"absent row":       {func(a *bvss.Arrays) { a.Masks[136] = 4 }, matrix.ErrIndex},
		"repeated target":  {func(a *bvss.Arrays) { a.RowIDs[128] = 254 }, matrix.ErrArgument},
		"padding with id":  {func(a *bvss.Arrays) { a.RowIDs[137] = 20 }, matrix.ErrArgument},
		"padding between":  {func(a *bvss.Arrays) { a.Masks[0] = 0 }, matrix.ErrArgument},
		"only padding":     {func(a *bvss.Arrays) { a.RowIDs[136], a.Masks[136] = 0, 0 }, matrix.ErrArgument},
		"padded inner VSS": {func(a *bvss.Arrays) { a.RowIDs[127], a.Masks[127] = 0, 0 }, matrix.ErrArgument},
	} {
		a := sample(t.Context()).Arrays()
		a.RowIDs, a.Masks = slices.Clone(a.RowIDs), slices.Clone(a.Masks)
		c.damage(&a)
		if _, err := bvss.FromArrays(18, 300, nil, a); !errors.Is(err, c.want) {
			t.Errorf("%s: %v, want %v", name, err, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	m, short := must(gen.Uniform(t.Context(), 8, 1)), must(matrix.NewOrder("short", []uint32{0}))
	b := must(bvss.Build(t.Context(), m, nil, bvss.Options{}))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	failure := func(_ *bvss.Matrix, err error) error { return err }
	for name, c := range map[string][2]error{
		"nil":           {failure(bvss.Build(t.Context(), nil, nil, bvss.Options{})), matrix.ErrArgument},
		"order":         {failure(bvss.Build(t.Context(), m, short, bvss.Options{})), matrix.ErrSize},
		"no memory":     {failure(bvss.Build(t.Context(), m, nil, bvss.Options{MaxMemory: 1})), matrix.ErrMemory},
		"a byte short":  {failure(bvss.Build(t.Context(), m, nil, bvss.Options{MaxMemory: b.Bytes() - 1})), matrix.ErrMemory},
		"cancelled":     {failure(bvss.Build(cancelled, m, nil, bvss.Options{})), context.Canceled},
		"stored order":  {failure(bvss.FromArrays(256, 256, short, b.Arrays())), matrix.ErrSize},
		"negative size": {failure(bvss.FromArrays(-9, 256, nil, b.Arrays())), matrix.ErrSize},
	} {
		if !errors.Is(c[0], c[1]) {
			t.Errorf("%s: %v, want %v", name, c[0], c[1])
		}
	}
}
