// The race detector makes pools drop what they are given.

//go:build !race

package cpu_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/boolblas/boolblas/backend/cpu"
	s "github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

// tinyOperation works on a frontier of one vertex.
type tinyOperation struct {
	name string
	run  func() error
	// handles is how many vectors, batches or numbers it makes. Each is one small allocation.
	handles float64
}

func errorOf[T any](_ T, err error) error { return err }

// tinyOperations lists each operation, on a grid with that side.
func tinyOperations(tb testing.TB, side int) []tinyOperation {
	const v, lanes = 5050, 64
	a := loadWith(tb, testgraph.Matrix(tb, fmt.Sprintf("grid:%dx%d", side, side)), cpu.WithThreads(1))
	ctx, rows, one, sources := tb.Context(), a.Rows(), 1, []uint32{v}
	u, w, full, blocked := a.NewVector(v), a.NewVector(), a.NewVector(), a.NewVector(7)
	bu, bw := a.NewBatch(lanes, v), a.NewBatch(lanes)
	x, y, counts, parents := s.NewNumbers(rows, 1, 1.0), s.NewNumbers(rows, 1, 0.0), rows.NewValues(1, 0), rows.NewValues(1, 0)
	bx, bcounts := s.NewNumbers(rows, 8, 1.0), rows.NewValues(8, 0)
	nu, nw := a.NewBatch(8, v), a.NewBatch(8)
	must(tb, s.Fill(full))
	indices, elements, perLane := make([]uint32, 0, 8), make([]s.Element[float64], 0, 8), make([]int, lanes)
	entries := &s.Entries{}
	return []tinyOperation{
		{"VxM", func() error { return s.VxM(ctx, w, u, a) }, 0},
		{"VxM, dense mask", func() error { return s.VxM(ctx, w, u, a, s.Mask(full).Replace()) }, 0},
		{"VxM into a dense vector", func() error { return s.VxM(ctx, full, u, a, s.Accumulate()) }, 0},
		{"MxV, one-vertex mask", func() error { return s.MxV(ctx, w, a, full, s.Mask(u).Replace()) }, 0},
		{"XorAnd", func() error { return s.VxM(ctx, w, u, a, s.XorAnd()) }, 0},
		{"AnyParent", func() error { return s.VxM(ctx, w, u, a, s.AnyParent(parents)) }, 0},
		{"PlusAnd", func() error { return s.VxM(ctx, w, u, a, s.PlusAnd(counts)) }, 0},
		{"PlusAnd, masked", func() error { return s.VxM(ctx, w, u, a, s.PlusAnd(counts), s.Mask(full)) }, 0},
		{"PlusFirst", func() error { return s.VxM(ctx, w, u, a, s.PlusFirst(y, s.Const(2.5))) }, 0},
		{"MinFirst", func() error { return s.VxM(ctx, w, u, a, s.MinFirst(x, x), s.Not(u).Replace()) }, 0},
		{"ReduceRows, one-vertex mask", func() error { return s.ReduceRows(ctx, w, a, s.PlusAnd(counts), s.Mask(u).Replace()) }, 0},
		{"And", func() error { return s.And(w, u, full) }, 0},
		{"Copy", func() error { return s.Copy(w, full, s.Mask(u).Replace()) }, 0},
		{"Copy into a dense vector", func() error { return s.Copy(full, u, s.Mask(u)) }, 0},
		{"Fill", func() error { return s.Fill(full, s.Mask(u)) }, 0},
		{"Set", func() error { return w.Set(v) }, 0},
		{"Unset", func() error { return blocked.Unset(v) }, 0},
		{"First", func() error { return errorOf(u.First(0)) }, 0},
		{"AppendIndices", func() error { return errorOf(u.AppendIndices(indices)) }, 0},
		{"Put", func() error { return s.Put(y, s.Const(1000), s.Mask(u)) }, 0},
		{"Compute", func() error { return s.Compute(y, x, s.Times, s.Const(0.5), s.Mask(u)) }, 0},
		{"Compare", func() error { return s.Compare(w, x, s.Less, y, s.Mask(u).Replace()) }, 0},
		{"Reduce", func() error { return errorOf(s.Reduce(s.Plus, x, s.Mask(u))) }, 0},
		{"Gather", func() error { return errorOf(x.Gather(elements, u)) }, 0},
		{"Scatter", func() error { return x.Scatter(s.Element[float64]{Index: v, Value: 1}) }, 0},
		{"At", func() error { return errorOf(x.At(0, v)) }, 0},
		{"FixedPoint", func() error {
			return errorOf(s.FixedPoint(ctx, a, s.Search{Sources: sources, MaxDepth: &one, Visited: w, Blocked: blocked}))
		}, 0},
		{"batch VxM", func() error { return s.VxM(ctx, bw, bu, a, s.Not(blocked).Replace()) }, 0},
		{"batch Or", func() error { return s.Or(bw, bw, bu) }, 0},
		{"batch Count", func() error { return errorOf(bw.Count()) }, 0},
		{"batch CountLanes", func() error { return bu.CountLanes(perLane) }, 0},
		{"batch AppendEntries", func() error {
			entries.Indices, entries.Lanes = entries.Indices[:0], entries.Lanes[:0]
			return bu.AppendEntries(entries)
		}, 0},
		{"batch PlusAnd", func() error { return s.VxM(ctx, nw, nu, a, s.PlusAnd(bcounts)) }, 0},
		{"batch PlusFirst", func() error { return s.VxM(ctx, nw, nu, a, s.PlusFirst(bx, bx)) }, 0},
		{"batch Put", func() error { return s.Put(bx, s.Const(1), s.Mask(nu)) }, 0},
		{"NewVector and Close", func() error { return a.NewVector(v).Close() }, 1},
		{"NewBatch and Close", func() error { return a.NewBatch(lanes, v).Close() }, 1},
		{"NewNumbers, Put and Close", func() error {
			levels := s.NewNumbers(rows, 1, s.Unreached)
			defer levels.Close()
			return s.Put(levels, s.Const(0), s.Mask(u))
		}, 1},
	}
}

func TestTinyOperationsAllocateNothing(t *testing.T) {
	for _, op := range tinyOperations(t, 100) {
		if allocations := testing.AllocsPerRun(20, func() { must(t, op.run()) }); allocations > op.handles {
			t.Errorf("%s: %v allocations", op.name, allocations)
		}
	}
}

// BenchmarkTinyOperations gives the time of each at a million vertices over that at
// ten thousand.
func BenchmarkTinyOperations(b *testing.B) {
	small, large := tinyOperations(b, 100), tinyOperations(b, 1000)
	for k, op := range small {
		b.Run(op.name, func(b *testing.B) {
			const repeats = 100
			best := [2]time.Duration{time.Hour, time.Hour}
			for b.Loop() {
				for size, op := range [...]tinyOperation{op, large[k]} {
					start := time.Now()
					for range repeats {
						if err := op.run(); err != nil {
							b.Fatal(err)
						}
					}
					best[size] = min(best[size], time.Since(start))
				}
			}
			b.ReportMetric(float64(best[1])/repeats, "ns/op")
			b.ReportMetric(float64(best[1])/float64(best[0]), "growth")
		})
	}
}
