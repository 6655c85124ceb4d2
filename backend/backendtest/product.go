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

func (p productMode) write() writeMode           { return writeMode(p % writeModes) }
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
	edges    *matrix.Matrix // from the input to the output
	in, mask table
}

func (c chain) multiply(mode productMode) {
	which := c.IntN(len(c.matrices))
	a := c.matrices[which]
	from, to, edges := c.rows, c.cols, a.Host()
	if mode.transposed() {
		from, to, edges = to, from, edges.Transpose()
	}
	role := c.Perm(len(to.operands))
	inRole, maskRole := mode.aliasing()
	out, in := to.operands[role[0]], from.operands[role[inRole]]
	w := maskedWrite{mode.write(), to.operands[role[maskRole]]}
	options := append(w.options(w.mask.Operand), semiring.Force(mode.direction()))
	sum := or
	var v *values
	switch mode.semiring() {
	case backend.XorAnd:
		options, sum = append(options, semiring.XorAnd()), xor
	case backend.PlusAnd:
		v = c.valuesOf(to)
		options = append(options, semiring.PlusAnd(v.Values))
	case backend.AnyParent:
		v = c.valuesOf(to)
		options = append(options, semiring.AnyParent(v.Values))
	}
	c.step("VxM(%s, %s, matrix %d%v, %s, %s, transposed %t) with %d, %d and %d bits in the output, input and mask",
		out.name, in.name, which, w, semiringNames[mode.semiring()], directionNames[mode.direction()], mode.transposed(),
		out.want.count(), in.want.count(), w.mask.want.count())
	if mode.transposed() {
		c.must(semiring.MxV(c.ctx, out.Operand, a, in.Operand, options...))
	} else {
		c.must(semiring.VxM(c.ctx, out.Operand, in.Operand, a, options...))
	}
	p := product{mode, edges, in.want, w.mask.want}
	out.want = w.apply(out.want, p.mask, times(p.in, edges, sum), sum)
	c.settle(out, in)
	if v != nil {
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
		terms, want, w := p.terms(lane), v.want[k], p.write()
		for j := range uint32(len(want)) {
			allowed := w.allowed(p.mask.at(j)[lane/64])>>(lane%64)&1 != 0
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
