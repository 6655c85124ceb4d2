// The race detector makes pools drop what they are given.

//go:build !race

package cpu_test

import (
	"runtime"
	"testing"

	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
)

func TestBatchStepsAllocateNothing(t *testing.T) {
	m := testgraph.Matrix(t, "grid:80x80")
	for _, direction := range []semiring.Direction{semiring.Auto, semiring.Push, semiring.Pull} {
		sources := randomSources(m, 130)
		s := newBatchSearch(loadWith(t, m, cpu.WithThreads(1)), sources)
		for s.frontier.Any() {
			s.step(t, direction)
		}
		must(t, s.visited.Clear())
		for lane, v := range sources {
			must(t, s.frontier.Set(lane, v))
		}
		if allocations := testing.AllocsPerRun(20, func() { s.step(t, direction) }); allocations != 0 || !s.frontier.Any() {
			t.Errorf("direction %d: %v allocations a step; still searching: %t", direction, allocations, s.frontier.Any())
		}
	}
}

// A table for each level would take 64 bytes for each vertex and level.
func TestSavedLevelsTakeMemoryByTheirBits(t *testing.T) {
	const n, width, depth = 20000, 512, 200
	a := loadWith(t, testgraph.Matrix(t, "grid:20000x1"), cpu.WithThreads(1))
	visited, paths := a.NewBatch(width), a.Rows().NewValues(width, 1)
	levels := []*semiring.Batch{a.NewBatch(width, 0)}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for d := range depth {
		levels = append(levels, a.NewBatch(width))
		must(t, semiring.Or(visited, visited, levels[d]))
		must(t, semiring.VxM(t.Context(), levels[d+1], levels[d], a, semiring.PlusFirst(paths, paths), semiring.Not(visited)))
	}
	for d := depth; d > 0; d-- {
		must(t, semiring.MxV(t.Context(), visited, a, levels[d], semiring.Mask(levels[d-1]).Replace()))
	}
	runtime.ReadMemStats(&after)
	if tables := (after.TotalAlloc - before.TotalAlloc) / (n * width / 8); tables > depth/10 || !visited.Any() {
		t.Errorf("%d levels took the memory of %d tables; back at the source: %t", depth, tables, visited.Any())
	}
}
