package brandes

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/boolblas/boolblas/backend/cpu/internal/guard"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

// guarded returns n elements from next, which end at a guard page.
func guarded[T any](t *testing.T, n int, next func() T) []T {
	s := make([]T, n)
	for k := range s {
		s[k] = next()
	}
	return guard.Copy(t, s)
}

func zeros[T any](t *testing.T, n int) []T { return guard.Copy(t, make([]T, n)) }

// runChunk takes a random chunk down and back through each kernel, and returns all that they write.
func runChunk(t *testing.T, k kernels, n, enough int) []any {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	number := func() float64 { return float64(1 + random.IntN(9)) }
	anyVertex := func() uint32 { return random.Uint32N(uint32(n)) }
	anyLanes := func() uint8 { return uint8(random.Uint32() >> random.IntN(4) << random.IntN(12)) }
	anyLine := func() (l line) {
		for lane := range l {
			l[lane] = number()
		}
		return l
	}
	offsets := zeros[int64](t, n+1)
	for v := range n {
		offsets[v+1] = offsets[v] + random.Int64N(1<<random.IntN(7))
	}
	indices, counts := guarded(t, int(offsets[n]), anyVertex), guarded(t, n, anyLine)
	vertices := guarded(t, n, func() vertex { return vertex{number(), number(), number(), number()} })
	visited, lanes := zeros[uint32](t, n), guarded(t, n, anyLanes)
	for at, v := range random.Perm(n) {
		visited[at] = uint32(v)
	}

	ends, tags := zeros[uint32](t, len(indices)+slack), zeros[uint32](t, len(indices)+slack)
	visits, arcs := k.expand(offsets, indices, visited, lanes, ends, tags, enough)
	clear(ends[arcs:])
	clear(tags[arcs:])
	to, kept := zeros[uint32](t, arcs+slack), zeros[uint16](t, arcs+slack)
	terms := k.filter(ends[:arcs], tags[:arcs], guarded(t, n, anyLanes), zeros[uint8](t, arcs+slack), to, kept)
	to, kept, visited = guard.Copy(t, to[:terms]), guard.Copy(t, kept[:terms]), guard.Copy(t, visited[:visits])

	carried, below, next, found := zeros[line](t, visits), zeros[line](t, visits), guarded(t, n, anyLanes), zeros[uint32](t, n+1)
	most, reach, b := anyLine(), anyLine(), new(batch)
	k.weigh(visited, counts, vertices, carried, &most)
	found = found[:k.spread(to, kept, carried, counts, next, zeros[uint8](t, terms), found)]
	k.collect(to, kept, counts, below)
	collected := slices.Clone(below)
	b.setWeights(anyLine())
	k.settle(visited, lanes[:visits], counts, vertices, below, &b.weights, &b.weightOf, &reach)
	padded, listed := guard.Copy(t, append(slices.Clone(next), make([]uint8, slack)...)), zeros[uint32](t, n+slack)
	k.list(padded[:n], listed)
	listed = listed[:len(slices.DeleteFunc(slices.Clone(next), func(lanes uint8) bool { return lanes == 0 }))]
	seen := guarded(t, n, anyLanes)
	k.close(visited, lanes, seen, next)

	anySignature := func() (s signature) {
		for landmark := range s {
			s[landmark] = []uint8{0, 1, 127, unreached}[random.IntN(4)]
		}
		return s
	}
	wanted, shared := anySignature(), guarded(t, n, func() uint32 { return random.Uint32() & random.Uint32() })
	least := k.match(guarded(t, n, anySignature), &wanted, guarded(t, n, func() int32 { return random.Int32N(landmarks) }), shared)

	var sinks []float64
	for _, x := range vertices {
		sinks = append(sinks, x.sum, x.arrivals)
	}
	return []any{ends, tags, to, kept, carried, most, found, padded, collected, counts, below, reach, sinks, listed, lanes, seen, next, shared, least}
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	for _, set := range isa.Available()[1:] {
		for _, n := range []int{1, 2, 9, 17, 40, chunkVisits} {
			for _, enough := range []int{30, 1 << 20} {
				if diff := cmp.Diff(runChunk(t, twins, n, enough), runChunk(t, kernelsFor(set), n, enough), toRounding); diff != "" {
					t.Errorf("%v, %d vertices: %s", set, n, diff)
				}
			}
		}
	}
}
