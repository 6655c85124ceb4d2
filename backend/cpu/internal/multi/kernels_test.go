package multi

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/boolblas/boolblas/backend/cpu/internal/guard"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
	"github.com/boolblas/boolblas/internal/hostscan"
)

// operands makes a kernel's arguments. The same seed gives the same ones.
type operands struct {
	*rand.Rand
	// tb, unless it is nil, puts each slice against a guard page.
	tb testing.TB
	// n is the number of vertices, and listed how many one call is given.
	n, listed int
}

func guarded[T any](o operands, n int, element func() T) []T {
	s := make([]T, n)
	for k := range s {
		s[k] = element()
	}
	if o.tb == nil || n == 0 {
		return s
	}
	return guard.Copy(o.tb, s)
}

func zero[T any]() (value T) { return value }

// line is empty, full or anything between.
func (o operands) line() (l line) {
	kind := o.IntN(6)
	for w := range l {
		l[w] = [...]uint64{0, 0, o.Uint64() & o.Uint64(), o.Uint64(), o.Uint64() | o.Uint64(), 1<<64 - 1}[kind]
	}
	if o.IntN(2) == 0 {
		l[o.IntN(len(l))] ^= 1 << o.IntN(64)
	}
	return l
}

func (o operands) lines(n int) []line { return guarded(o, n, o.line) }

func (o operands) rows() hostscan.Rows {
	var end int64
	offsets := guarded(o, o.n+1, func() int64 {
		start := end
		end += 1 + o.Int64N(1+o.Int64N(24))
		return start
	})
	return hostscan.Rows{Offsets: offsets, Indices: guarded(o, int(offsets[o.n]), func() uint32 { return o.Uint32N(uint32(o.n)) })}
}

// vertices are distinct.
func (o operands) vertices() []uint32 {
	order := o.Perm(o.n)
	return guarded(o, o.listed, func() uint32 {
		v := order[0]
		order = order[1:]
		return uint32(v)
	})
}

func (o operands) marks() []uint8 { return guarded(o, o.n, func() uint8 { return uint8(o.IntN(2)) }) }

// kernelCases each return a call, which returns all that it defines.
var kernelCases = []struct {
	name    string
	prepare func(o operands, k kernels) func() any
}{
	{"pull", func(o operands, k kernels) func() any {
		r, seen, next, all, lanes := o.rows(), o.lines(o.n), o.lines(o.n), o.vertices(), o.lines(2)
		pending, found, fresh := o.vertices(), o.vertices(), o.lines(o.listed)
		return func() any {
			copy(pending, all)
			count, kept, arcs := k.pull(r.Offsets, r.Indices, seen, next, pending, found, fresh, &lanes[0], &lanes[1])
			return []any{seen, next, pending[:kept], found[:count], fresh[:count], lanes, arcs}
		}
	}},
	{"pullBand", func(o operands, k kernels) func() any {
		b := o.band()
		return func() any {
			k.pullBand(b.starts, b.rows, b.seen, b.old, b.next, b.fresh, &b.common[0])
			return []any{b.seen, b.old, b.next, b.fresh, b.common}
		}
	}},
	{"tallyBand", func(o operands, k kernels) func() any {
		b := o.band()
		factor, tallies := o.Uint32(), guarded(o, len(b.old), o.Uint64)
		return func() any {
			k.tallyBand(b.starts, b.rows, b.seen, b.old, b.next, b.fresh, &b.common[0], factor, tallies)
			return []any{b.seen, b.old, b.next, b.common, tallies}
		}
	}},
	{"push", func(o operands, k kernels) func() any {
		r, seen, next, active, closed := o.rows(), o.lines(o.n), o.lines(o.n), o.vertices(), o.marks()
		touched := guarded(o, o.n+1, zero[uint32])
		return func() any {
			return []any{seen, next, closed, touched[:k.push(r.Offsets, r.Indices, seen, next, active, closed, touched)]}
		}
	}},
	{"settle", func(o operands, k kernels) func() any {
		seen, next, closed, touched, fresh, grew := o.lines(o.n), o.lines(o.n), o.marks(), o.vertices(), o.lines(o.listed), o.lines(1)
		return func() any {
			count := k.settle(seen, next, closed, touched, fresh, &grew[0])
			return []any{seen, next, closed, touched[:count], fresh[:count], grew}
		}
	}},
	{"weigh", func(o operands, k kernels) func() any {
		fresh, weights, counts := o.lines(o.listed), o.lines(1+o.IntN(4)*o.IntN(8)), o.vertices()
		return func() any {
			k.weigh(fresh, weights, counts)
			return counts
		}
	}},
	{"countLanes", func(o operands, k kernels) func() any {
		fresh, counts := o.lines(o.listed), o.lines(8)
		return func() any {
			k.countLanes(fresh, (*[8]line)(counts))
			return counts
		}
	}},
	{"scatter", func(o operands, k kernels) func() any {
		plane, places, fresh := o.lines(o.n), o.vertices(), o.lines(o.listed)
		return func() any {
			k.scatter(plane, places, fresh)
			return plane
		}
	}},
	{"transpose", func(o operands, k kernels) func() any {
		block := o.lines(64)
		return func() any {
			k.transpose((*[64]line)(block))
			return block
		}
	}},
	{"expand", func(o operands, k kernels) func() any {
		n := wholeBlocks(o.n)
		levels, planes := guarded(o, n, zero[int32]), make([][]line, 1+o.IntN(maxPlanes))
		for p := range planes {
			planes[p] = o.lines(n)
		}
		lane, delay := [...]int{0, o.IntN(width), width - 1}[o.IntN(3)], uint8(o.IntN(maxDelay+1))
		return func() any {
			k.expand(levels, planes, lane, delay)
			return []any{levels, planes}
		}
	}},
}

func TestKernelsEqualTheirTwins(t *testing.T) {
	sizes := [][2]int{{1, 0}, {1, 1}, {3, 2}, {40, 31}, {40, 32}, {40, 33}, {64, 64}, {chunk, chunk}, {513, 100}, {1100, chunk}}
	for _, set := range isa.Available() {
		for _, c := range kernelCases {
			t.Run(fmt.Sprint(set, "/", c.name), func(t *testing.T) {
				for seed := range 3 * len(sizes) {
					size := sizes[seed%len(sizes)]
					run := func(tb testing.TB, k kernels) any {
						return c.prepare(operands{rand.New(rand.NewPCG(uint64(seed), 0)), tb, size[0], size[1]}, k)()
					}
					if !reflect.DeepEqual(run(t, kernelsFor(set)), run(nil, twins)) {
						t.Fatalf("seed %d: %d of %d vertices differ from the twin", seed, size[1], size[0])
					}
				}
			})
		}
	}
}

// BenchmarkKernels times one call of each kernel, on operands in the cache.
func BenchmarkKernels(b *testing.B) {
	for _, c := range kernelCases {
		for _, set := range isa.Available() {
			b.Run(fmt.Sprint(c.name, "/", set), func(b *testing.B) {
				call := c.prepare(operands{rand.New(rand.NewPCG(1, 0)), b, 4096, chunk}, kernelsFor(set))
				for b.Loop() {
					call()
				}
			})
		}
	}
}

type bandOperands struct {
	starts, rows                   []uint32
	seen, old, next, fresh, common []line
}

func (o operands) band() (b bandOperands) {
	groups, end := max(1, o.listed/group), 0
	b.starts = guarded(o, groups+1, func() uint32 {
		start := end
		end += group * (1 + o.IntN(8))
		return uint32(start)
	})
	b.rows = guarded(o, int(b.starts[groups]), func() uint32 { return o.Uint32N(uint32(o.n)) })
	b.seen, b.common = o.lines(o.n), o.lines(1)
	b.old, b.next, b.fresh = o.lines(groups*group), o.lines(groups*group), o.lines(groups*group)
	if o.IntN(2) == 0 {
		b.old = b.next
	}
	return b
}
