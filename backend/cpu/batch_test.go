package cpu_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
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

// batchProgram is a random sequence of operations on a few batches and their numbers.
type batchProgram struct {
	*testing.T
	*rand.Rand
	a       *semiring.Matrix
	batches [3]*semiring.Batch
	narrow  *semiring.Vector
	numbers [2]*semiring.Values
	totals  *semiring.Values
}

func (p *batchProgram) batch() *semiring.Batch { return p.batches[p.IntN(len(p.batches))] }

func (p *batchProgram) values() *semiring.Values { return p.numbers[p.IntN(len(p.numbers))] }

func (p *batchProgram) term() semiring.Term {
	return []semiring.Term{p.values(), p.values(), p.totals, semiring.Const(3)}[p.IntN(4)]
}

func (p *batchProgram) mask() semiring.Option {
	u := p.batch()
	return []semiring.Option{semiring.Mask(u), semiring.Not(u), semiring.Mask(p.narrow), semiring.Not(p.narrow), {}}[p.IntN(5)]
}

func (p *batchProgram) write() []semiring.Option {
	options := []semiring.Option{p.mask()}
	for _, option := range []semiring.Option{semiring.Accumulate(), semiring.Replace()} {
		if p.IntN(2) == 0 {
			options = append(options, option)
		}
	}
	return options
}

// step runs the k-th kind of operation, and returns what it wrote.
func (p *batchProgram) step(k int) (w *semiring.Batch, y *semiring.Values) {
	w, y = p.batch(), p.values()
	product := func(s semiring.Option) {
		direction := semiring.Force([]semiring.Direction{semiring.Auto, semiring.Push, semiring.Pull}[p.IntN(3)])
		must(p, semiring.VxM(p.Context(), w, p.batch(), p.a, append(p.write(), s, direction)...))
	}
	switch k % 10 {
	case 0, 5:
		product(semiring.Option{})
	case 1, 6:
		operators := []func(w, u, v semiring.Operand, o ...semiring.Option) error{semiring.Or, semiring.And, semiring.AndNot, semiring.Xor}
		must(p, operators[p.IntN(4)](w, p.batch(), p.batch(), p.write()...))
	case 2:
		product([]semiring.Option{semiring.XorAnd(), semiring.PlusAnd(y)}[p.IntN(2)])
	case 3:
		must(p, w.Write(randomBatch(p, p.Rand, p.a.Rows().Len(), w.Width(), 1<<p.IntN(7))))
	case 4:
		product([]semiring.Option{semiring.PlusFirst(y, p.term()), semiring.MinFirst(y, p.term())}[p.IntN(2)])
	case 7:
		must(p, semiring.Compute(y, p.term(), semiring.Minus, p.term(), p.mask()))
	case 8:
		must(p, semiring.Compare(w, p.values(), semiring.Less, p.term(), p.write()...))
	case 9:
		must(p, semiring.ReduceLanes(p.totals, semiring.Plus, y, p.mask()))
		y = p.totals
	}
	return w, y
}

// runBatchProgram returns a digest of what each step of a program wrote.
func runBatchProgram(t *testing.T, b backend.Backend, m *matrix.Matrix, seed uint64) (digests []uint32) {
	a, err := semiring.Load(t.Context(), b, m)
	must(t, err)
	defer a.Close()
	width := []int{5, 70, 20, 200, 520}[seed%5]
	p := batchProgram{T: t, Rand: rand.New(rand.NewPCG(seed, 0)), a: a, totals: a.Rows().NewValues(1, 2)}
	p.narrow = a.NewVector(randomSources(m, m.Rows()/3)...)
	p.numbers = [2]*semiring.Values{a.Rows().NewValues(width, 0), a.Rows().NewValues(width, 7)}
	for k := range p.batches {
		p.batches[k] = a.NewBatch(width)
		must(t, p.batches[k].Write(randomBatch(t, p.Rand, m.Rows(), width, 1<<p.IntN(5))))
	}
	for k := range 10 + 400/width {
		w, y := p.step(k)
		bits, err := w.Read()
		must(t, err)
		count, err := w.Count()
		must(t, err)
		lane, err := y.Read(0)
		must(t, err)
		sum, err := semiring.Reduce(semiring.Plus, y, semiring.Mask(p.narrow))
		must(t, err)
		digests = append(digests, crc32.ChecksumIEEE(fmt.Append(nil, bits.BitSet().Words(), count, lane, sum)))
	}
	return digests
}

// The conformance suite's batches are too small to be cut into tasks, and its rows
// too short to be cut into spans.
func TestLargeBatchesMatchTheReference(t *testing.T) {
	const n = 1200
	var builder matrix.Builder
	for v := range uint32(n) {
		for _, u := range []uint32{0, (v + 1) % n, v * v % n} {
			builder.Add(v, u)
		}
		builder.Add(1, v)
	}
	m, err := builder.Build(t.Context(), n, n)
	must(t, err)
	seeds, sets := uint64(10), cpu.Available()
	if testing.Short() {
		seeds = 2
	}
	for seed := range seeds {
		want := runBatchProgram(t, reference.New(), m, seed)
		options := []cpu.Option{cpu.WithThreads(1 + int(seed+1)%4), cpu.WithInstructions(sets[int(seed)%len(sets)])}
		for k, b := range []backend.Backend{cpu.Sharing(options...), cpu.ByLane(options...)} {
			for step, got := range runBatchProgram(t, b, m, seed) {
				if got != want[step] {
					t.Fatalf("seed %d, backend %d: step %d differs", seed, k, step)
				}
			}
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

// BenchmarkBatchLoop times the hand-written loop from 256 scattered sources, in batches
// of several widths. A width of 1 is one vector after another.
func BenchmarkBatchLoop(b *testing.B) {
	const sources = 256
	onGraphs(b, func(b *testing.B, m *matrix.Matrix) {
		a := loadWith(b, m)
		for _, width := range []int{1, 16, sources} {
			b.Run(fmt.Sprint(width), func(b *testing.B) {
				for b.Loop() {
					for some := range slices.Chunk(randomSources(m, sources), width) {
						s := newBatchSearch(a, some)
						for s.frontier.Any() {
							s.step(b, semiring.Auto)
						}
						must(b, errors.Join(s.frontier.Close(), s.visited.Close()))
					}
				}
			})
		}
	}, []string{"kron:17", "grid:150x150", "USA-road-d.NY.gr.gz"})
}
