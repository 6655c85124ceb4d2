package panel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/guard"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

// trial makes the inputs of a kernel, each ending at a guard page.
type trial struct {
	*testing.T
	*rand.Rand
	n, stride int
}

// agrees runs a kernel and its twin on the same random inputs, and compares what run returns.
func agrees(t *testing.T, run func(c trial, k *kernels) []any) {
	for _, set := range isa.Available()[1:] {
		for size := range twins {
			for seed, n := range []int{1, 2, 17, 70, 300} {
				results := func(k *kernels) string {
					return fmt.Sprint(run(trial{t, rand.New(rand.NewPCG(uint64(seed), 0)), n, k.stride}, k)...)
				}
				if got, want := results(&kernelsFor(set)[size]), results(&twins[size]); got != want {
					t.Errorf("%v, %d words, %d vertices: %s", set, twins[size].stride, n, cmp.Diff(want, got))
				}
			}
		}
	}
}

func blank[T any](c trial, n int) []T { return guard.Copy(c, make([]T, n)) }

// lines returns empty, full, sparse and random ones.
func (c trial) lines() []uint64 {
	lines := blank[uint64](c, c.n*c.stride)
	for l := range slices.Chunk(lines, c.stride) {
		kind := c.IntN(4)
		for j := range l {
			l[j] = []uint64{0, ^uint64(0), 1 << c.IntN(64*c.stride), c.Uint64()}[kind]
		}
	}
	return lines
}

// distinct returns some vertices, each once.
func (c trial) distinct() []uint32 {
	var vertices []uint32
	for _, v := range c.Perm(c.n)[:c.n-c.IntN(c.n/4+1)] {
		vertices = append(vertices, uint32(v))
	}
	return guard.Copy(c, vertices)
}

func (c trial) vertices(count int) []uint32 {
	vertices := blank[uint32](c, count)
	for k := range vertices {
		vertices[k] = c.Uint32N(uint32(c.n))
	}
	return vertices
}

func (c trial) rows() Rows {
	offsets := blank[int64](c, c.n+1)
	for v := range c.n {
		offsets[v+1] = offsets[v] + c.Int64N(1<<c.IntN(7))
	}
	return Rows{offsets, c.vertices(int(offsets[c.n]))}
}

// gates returns a mask, its complement, and none.
func (c trial) gates() []gate {
	const all = ^uint64(0)
	return []gate{{lines: c.lines(), pick: all}, {lines: c.lines(), pick: all, flip: all}, {lines: blank[uint64](c, c.stride), flip: all}}
}

func TestPushMatchesItsTwin(t *testing.T) {
	agrees(t, func(c trial, k *kernels) []any {
		table, marks, touched := c.lines(), blank[uint8](c, c.n), blank[uint32](c, c.n+1)
		n := k.push(c.vertices(2*c.n), c.vertices(2*c.n), c.lines(), table, marks, touched)
		return []any{table, marks, touched[:n]}
	})
}

func TestPullMatchesItsTwin(t *testing.T) {
	agrees(t, func(c trial, k *kernels) (results []any) {
		for _, g := range c.gates() {
			rows, vertices, table := c.rows(), c.distinct(), blank[uint64](c, c.n*c.stride)
			live, lanes := line{}, line{1}
			for j := range live {
				live[j] = c.Uint64() | c.Uint64()
			}
			n, count := k.pull(rows.Offsets, rows.Indices, vertices, c.lines(), g.lines, g.pick, g.flip, &live, table, &lanes)
			results = append(results, vertices[:n], count, table, lanes)
		}
		return results
	})
}

func TestSiftMatchesItsTwin(t *testing.T) {
	agrees(t, func(c trial, k *kernels) (results []any) {
		for _, g := range c.gates() {
			vertices, lanes := c.distinct(), line{1}
			packed := blank[uint64](c, len(vertices)*c.stride)
			n, count := k.sift(vertices, c.vertices(len(vertices)), c.lines(), g.lines, g.pick, g.flip, vertices, packed, &lanes)
			results = append(results, vertices[:n], packed[:n*c.stride], count, lanes)
		}
		return results
	})
}

func TestUpdatesMatchTheirTwins(t *testing.T) {
	agrees(t, func(c trial, k *kernels) (results []any) {
		for _, update := range []updateKernel{k.unite, k.subtract} {
			vertices, table := c.distinct(), c.lines()
			listed := blank[uint32](c, len(vertices))
			n, count := update(vertices, c.vertices(len(vertices)), c.lines(), table, listed)
			results = append(results, listed[:n], count, table)
		}
		return results
	})
}

func TestExpandMatchesItsTwin(t *testing.T) {
	agrees(t, func(c trial, k *kernels) []any {
		rows, spans := c.rows(), blank[span](c, c.n)
		for v := range uint32(c.n) {
			spans[v] = span{rows.Offsets[v], uint32(rows.degree(v)), c.Uint32()}
		}
		arcs := len(rows.Indices)
		targets, owners := blank[uint32](c, arcs+expandSlack), blank[uint32](c, arcs+expandSlack)
		k.expand(spans, rows.Indices, targets, owners)
		return []any{targets[:arcs], owners[:arcs]}
	})
}

func TestTermKernelsMatchTheirTwins(t *testing.T) {
	agrees(t, func(c trial, k *kernels) (results []any) {
		for way, g := range c.gates() {
			terms, sums := blank[term](c, 2*c.n), c.lines()
			terms = terms[:k.reach(c.vertices(2*c.n), c.vertices(2*c.n), c.lines(), g.lines, g.pick, g.flip, terms)]
			k.address(terms, sums, c.vertices(c.n*(way%2)), c.vertices(c.n*(way/2)), &addressing{3, 5, 7, 11, c.Uint64()})
			results = append(results, terms, sums)
		}
		return results
	})
}

// Terms reach the last element of each array, so a kernel that touches one whose
// lane is clear faults.
func TestCarriesMatchTheirTwins(t *testing.T) {
	const elements = 150
	for _, set := range isa.Available()[1:] {
		for typ := range backend.Float64 + 1 {
			for sum := range backend.Max + 1 {
				result := func(kernel carryKernel) []byte {
					c := trial{T: t, Rand: rand.New(rand.NewPCG(uint64(typ), uint64(sum)))}
					y, x := blank[byte](c, elements*typ.Size()), blank[byte](c, elements*typ.Size())
					for k := range elements {
						setNumber(y, typ.Size(), k, typ.Convert(backend.Int64, c.Uint64()))
						setNumber(x, typ.Size(), k, typ.Convert(backend.Int64, c.Uint64()))
					}
					terms := blank[term](c, 200)
					for k := range terms {
						to, from := c.IntN(elements), c.IntN(elements)
						lanes := c.Uint64() << c.IntN(70) & (^uint64(0) >> max(64-elements+max(to, from), 0))
						terms[k] = term{to, from, lanes, lanes & (c.Uint64() | c.Uint64() | c.Uint64())}
					}
					kernel(terms, y, x)
					return y
				}
				if !slices.Equal(result(carryFor(set, typ, sum)), result(carryTwins[typ][sum])) {
					t.Errorf("%v, %v, sum %d: the results differ", set, typ, sum)
				}
			}
		}
	}
}
