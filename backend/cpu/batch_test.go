package cpu_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
	"github.com/boolblas/boolblas/tests/testgraph"
	"github.com/boolblas/boolblas/vector"
)

// randomBatch has lanes at one vertex in spread.
func randomBatch(tb testing.TB, random *rand.Rand, n, width, spread int) *vector.Batch {
	stride := (width + 63) / 64
	words := make([]uint64, n*stride)
	for lanes := range slices.Chunk(words, stride) {
		if random.IntN(spread) == 0 {
			for j := range lanes {
				lanes[j] = random.Uint64()
			}
		}
	}
	b, err := vector.BatchFromBitSet(bitset.From(words), n, width)
	must(tb, err)
	return b
}

// The conformance suite's batches are too small or narrow to be cut into tasks
// and blocks of words.
func TestLargeBatchesMatchTheReference(t *testing.T) {
	m, seeds := testgraph.Matrix(t, "kron:10"), uint64(12)
	if testing.Short() {
		seeds = 2
	}
	for seed := range seeds {
		results := func(b backend.Backend) (all []*vector.Batch) {
			random := rand.New(rand.NewPCG(seed, 0))
			a, err := semiring.Load(t.Context(), b, m)
			must(t, err)
			defer a.Close()
			width := []int{70, 260, 330}[seed%3]
			var batches [3]*semiring.Batch
			for k := range batches {
				batches[k] = a.Rows().NewBatch(width)
				must(t, batches[k].Write(randomBatch(t, random, m.Rows(), width, 1<<random.IntN(5))))
			}
			pick := func() *semiring.Batch { return batches[random.IntN(len(batches))] }
			for step := range 4 {
				w, options := pick(), []semiring.Option{semiring.Mask(pick()), semiring.Not(pick()), {}}[random.IntN(3):][:1:1]
				for _, option := range []semiring.Option{semiring.Accumulate(), semiring.Replace()} {
					if random.IntN(2) == 0 {
						options = append(options, option)
					}
				}
				if step%2 == 1 {
					must(t, semiring.Xor(w, pick(), pick(), options...))
				} else {
					if random.IntN(3) == 0 {
						options = append(options, semiring.XorAnd())
					}
					options = append(options, semiring.Force([]semiring.Direction{semiring.Push, semiring.Pull}[step/2]))
					must(t, semiring.VxM(t.Context(), w, pick(), a, options...))
				}
				result, err := w.Read()
				must(t, err)
				all = append(all, result)
			}
			return all
		}
		if !slices.EqualFunc(results(cpu.New(cpu.WithThreads(2+int(seed%4)))), results(reference.New()), (*vector.Batch).Equal) {
			t.Errorf("seed %d: the results differ", seed)
		}
	}
}

// batchSearch is the hand-written loop, with a lane for each source.
type batchSearch struct {
	a                 *semiring.Matrix
	frontier, visited *semiring.Batch
}

func newBatchSearch(a *semiring.Matrix, sources []uint32) batchSearch {
	return batchSearch{a, a.Rows().NewBatch(len(sources), sources...), a.Rows().NewBatch(len(sources), sources...)}
}

func (s batchSearch) step(tb testing.TB, direction semiring.Direction) {
	must(tb, semiring.VxM(tb.Context(), s.frontier, s.frontier, s.a, semiring.Not(s.visited).Replace(), semiring.Force(direction)))
	must(tb, semiring.Or(s.visited, s.visited, s.frontier))
}

func TestBatchStepsAllocateNothing(t *testing.T) {
	m := testgraph.Matrix(t, "grid:80x80")
	for _, direction := range []semiring.Direction{semiring.Auto, semiring.Push, semiring.Pull} {
		s := newBatchSearch(loadWith(t, m, cpu.WithThreads(1)), randomSources(m, 130))
		if allocations := testing.AllocsPerRun(20, func() { s.step(t, direction) }); allocations != 0 || !s.frontier.Any() {
			t.Errorf("direction %d: %v allocations a step; still searching: %t", direction, allocations, s.frontier.Any())
		}
	}
}

// BenchmarkBatchLoop times the hand-written loop on batches. Ten times the path
// takes ten times as long.
func BenchmarkBatchLoop(b *testing.B) {
	onGraphs(b, func(b *testing.B, m *matrix.Matrix) {
		a := loadWith(b, m)
		for _, width := range []int{2, 64, 512} {
			b.Run(fmt.Sprint(width), func(b *testing.B) {
				for b.Loop() {
					for s := newBatchSearch(a, randomSources(m, width)); s.frontier.Any(); {
						s.step(b, semiring.Auto)
					}
				}
			})
		}
	}, []string{"kron:17", "grid:10000x1", "grid:100000x1"})
}
