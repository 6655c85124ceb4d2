package sweep

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

// benchmarks each return a call of one kernel.
var benchmarks = []struct {
	name    string
	perRow  bool // the call works on rows, so its work grows with their size
	prepare func(random *rand.Rand, k kernels) func()
}{
	{"relax", true, func(random *rand.Rand, k kernels) func() { return prepareRelax(random, k.narrow, k.rowBytes) }},
	{"relax32", true, func(random *rand.Rand, k kernels) func() { return prepareRelax(random, k.wide, k.rowBytes) }},
	{"drain", true, func(_ *rand.Rand, k kernels) func() {
		sums, row := make([]uint64, k.rowBytes/2), make([]uint16, k.rowBytes/2)
		return func() { k.narrow.drain(sums, row) }
	}},
	{"makeKeys", true, func(random *rand.Rand, k kernels) func() { return prepareKeys(random, k.narrow.makeKeys, k.rowBytes) }},
	{"spreadKeys", true, func(random *rand.Rand, k kernels) func() { return prepareKeys(random, k.narrow.spreadKeys, k.rowBytes) }},
	{"convolve", false, func(_ *rand.Rand, k kernels) func() {
		sums, values, bins := make([][2]uint64, 128), make([][2]uint32, 256), slices.Repeat([]bin{newBin(0, 5, 3)}, 10)
		return func() { k.narrow.convolve(sums, values, bins) }
	}},
	{"lookUp", false, func(random *rand.Rand, k kernels) func() {
		sums, distances, table := make([][2]uint64, keptRows), make([]uint16, keptRows), make([][2]uint64, 129)
		for i := range distances {
			distances[i] = uint16(random.IntN(128))
		}
		return func() { k.narrow.lookUp(sums, distances, table) }
	}},
	{"minPlus", false, func(_ *rand.Rand, k kernels) func() {
		dst, src, terms := make([]uint32, 128), make([]uint32, 128), make([]term, 16)
		return func() { k.minPlus(dst, src, terms) }
	}},
}

func prepareRelax[T lane](random *rand.Rand, k laneKernels[T], rowBytes int) func() {
	const count = 30
	rows, stats := randomRows[T](random, rowBytes/laneBytes[T](), 1000), make([]rowStats, count)
	steps := randomSteps(rand.New(rand.NewPCG(2, 0)), &plan{rowBytes: uint32(rowBytes), narrow: laneBytes[T]() == 2}, count)
	return func() { k.relax(rows, steps, stats, 0) }
}

func prepareKeys(random *rand.Rand, kernel func(keys, rows []uint16, gates []uint32), rowBytes int) func() {
	var gates []uint32
	for row := fixedRows; row < testRows; row++ {
		gates = append(gates, uint32(row*rowBytes))
	}
	keys, rows := make([]uint16, len(gates)*rowBytes/2), randomRows[uint16](random, rowBytes/2, 1000)
	return func() { kernel(keys, rows, gates) }
}

// BenchmarkKernels gives each tier the same work: one with shorter rows gets more calls.
func BenchmarkKernels(b *testing.B) {
	const bytes = 3072 // each size of row divides it
	for _, c := range benchmarks {
		for _, set := range isa.Available() {
			b.Run(c.name+"/"+set.String(), func(b *testing.B) {
				k := kernelsFor(set)
				call, calls := c.prepare(rand.New(rand.NewPCG(1, 0)), k), 1
				if c.perRow {
					calls = bytes / k.rowBytes
				}
				for b.Loop() {
					for range calls {
						call()
					}
				}
			})
		}
	}
}
