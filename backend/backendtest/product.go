package backendtest

import (
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// productMode numbers the combinations of a product's options.
type productMode int

const productModes = writeModes * 4 * 3 * 2 * 5

func (p productMode) writeMode() writeMode       { return writeMode(p % writeModes) }
func (p productMode) semiring() backend.Semiring { return backend.Semiring(p / writeModes % 4) }
func (p productMode) direction() semiring.Direction {
	return semiring.Direction(p / (writeModes * 4) % 3)
}
func (p productMode) transposed() bool { return p/(writeModes*4*3)%2 == 1 }

// aliasing says which of three distinct operands are the input and the mask,
// when the first is the output.
func (p productMode) aliasing() (in, mask int) {
	roles := [5][2]int{{1, 2}, {0, 2}, {1, 0}, {1, 1}, {0, 0}}[p/(writeModes*4*3*2)]
	return roles[0], roles[1]
}

var (
	semiringNames  = []string{"OrAnd", "XorAnd", "PlusAnd", "AnyParent"}
	directionNames = []string{"Auto", "Push", "Pull"}
)

// values are integers on the backend, with what a sample of their lanes should hold.
type values struct {
	*semiring.Values
	lanes []int
	want  [][]uint32
}

func (c chain) valuesOf(s *side) *values {
	if s.values != nil && !c.oneIn(8) {
		return s.values
	}
	width, fill := s.operands[0].want.width, pick(c.trial, 0, 7, semiring.NoVertex)
	lanes := []int{0, c.IntN(width), c.IntN(width), width - 1}
	slices.Sort(lanes)
	v := &values{Values: s.space.NewValues(width, fill), lanes: slices.Compact(lanes)}
	for range v.lanes {
		v.want = append(v.want, slices.Repeat([]uint32{fill}, s.space.Len()))
	}
	if s.values != nil {
		c.must(s.values.Close())
	}
	s.values = v
	return v
}

// product is one masked product, and the model of its operands before it.
type product struct {
	productMode
	write    maskedWrite
	matrix   int
	from, to *side
	edges    *matrix.Matrix // from the input to the output
	out, u   *operand
	in, mask table
}

func (c chain) newProduct(mode productMode) product {
	p := product{productMode: mode, matrix: c.IntN(len(c.matrices)), from: c.rows, to: c.cols}
	p.edges = c.matrices[p.matrix].Host()
	if mode.transposed() {
		p.from, p.to, p.edges = p.to, p.from, p.edges.Transpose()
	}
	role := c.Perm(len(p.to.operands))
	inRole, maskRole := mode.aliasing()
	p.out, p.u = p.to.operands[role[0]], p.from.operands[role[inRole]]
	p.write = maskedWrite{mode.writeMode(), p.to.operands[role[maskRole]]}
	if p.to.narrow != nil && c.oneIn(4) {
		p.write.mask = p.to.narrow
	}
	p.in, p.mask = p.u.want, p.write.table(p.out.want.width)
	return p
}

func (p product) allows(lane int, j uint32) bool {
	return p.write.allowed(p.mask.at(j)[lane/64])>>(lane%64)&1 != 0
}

// run computes p over a semiring, and checks its bits.
func (c chain) run(p product, name string, over semiring.Option, sum func(a, b uint64) uint64) {
	a, options := c.matrices[p.matrix], append(p.write.options(p.write.mask.Operand), semiring.Force(p.direction()), over)
	c.step("VxM(%s, %s, matrix %d%v, %s, %s, transposed %t) with %d, %d and %d bits in the output, input and mask",
		p.out.name, p.u.name, p.matrix, p.write, name, directionNames[p.direction()], p.transposed(),
		p.out.want.count(), p.in.count(), p.mask.count())
	if p.transposed() {
		c.must(semiring.MxV(c.ctx, p.out.Operand, a, p.u.Operand, options...))
	} else {
		c.must(semiring.VxM(c.ctx, p.out.Operand, p.u.Operand, a, options...))
	}
	p.out.want = p.write.apply(p.out.want, p.mask, times(p.in, p.edges, sum), sum)
	c.settle(p.out, p.u)
}

func (c chain) multiply(mode productMode) {
	p := c.newProduct(mode)
	c.multiplyBits(p, c.valuesOf(p.to))
}

// multiplyBits runs p over the semiring of its mode. Two of those write to v.
func (c chain) multiplyBits(p product, v *values) {
	name := semiringNames[p.semiring()]
	switch p.semiring() {
	case backend.OrAnd:
		c.run(p, name, semiring.Option{}, or)
	case backend.XorAnd:
		c.run(p, name, semiring.XorAnd(), xor)
	case backend.PlusAnd:
		c.run(p, name, semiring.PlusAnd(v.Values), or)
		c.verifyValues(v, p)
	case backend.AnyParent:
		c.run(p, name, semiring.AnyParent(v.Values), or)
		c.verifyValues(v, p)
	}
}

// times is the model of a product.
func times(in table, edges *matrix.Matrix, sum func(a, b uint64) uint64) table {
	result := newTable(edges.Cols(), in.width)
	for _, i := range in.indices() {
		lanes := in.at(i)
		for _, j := range edges.Row(i) {
			to := result.at(j)
			for k, word := range lanes {
				to[k] = sum(to[k], word)
			}
		}
	}
	return result
}

func (c chain) verifyValues(v *values, p product) {
	for k, lane := range v.lanes {
		got, err := v.Read(lane)
		c.must(err)
		terms, want, w := p.terms(lane), v.want[k], p.write
		for j := range uint32(len(want)) {
			allowed := p.allows(lane, j)
			switch {
			case p.semiring() == backend.AnyParent:
				if !allowed || terms[j] == 0 {
					continue
				}
				if want[j] = got[j]; !p.edges.Has(got[j], j) || !p.in.has(lane, got[j]) {
					c.failf("the parent of %d in lane %d is %d, which is not an input with an edge to it", j, lane, got[j])
				}
			case allowed && w.accumulates():
				want[j] += terms[j]
			case allowed:
				want[j] = terms[j]
			case w.replaces():
				want[j] = 0
			}
		}
		expectEqual(c.trial, fmt.Sprintf("lane %d of the values", lane), got, want)
	}
}

func (p product) terms(lane int) []uint32 {
	terms := make([]uint32, p.edges.Cols())
	for i := range uint32(p.in.n) {
		if p.in.has(lane, i) {
			for _, j := range p.edges.Row(i) {
				terms[j]++
			}
		}
	}
	return terms
}
