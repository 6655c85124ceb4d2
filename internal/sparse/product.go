package sparse

import (
	"slices"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// Product is A·B, where the mask allows it.
type Product struct {
	A, B *matrix.Matrix
	Mask
	Semiring backend.Semiring
	// Direction chooses the kernel under a mask that is not complemented. Other
	// products push.
	Direction backend.Direction
}

// counts reports whether a sum needs all of its terms, and not just one. A
// kernel's value for an entry is then their number, and otherwise one inner
// index plus 1; so it is 0 where there is no term.
func (p Product) counts() bool { return p.Semiring == backend.XorAnd || p.Semiring == backend.PlusAnd }

func (p Product) hasValues() bool {
	return p.Semiring == backend.PlusAnd || p.Semiring == backend.AnyParent
}

// Multiply returns the product and, for PlusAnd and AnyParent, a count or an
// inner index for each of its entries.
func (r *Run) Multiply(p Product) (c *matrix.Matrix, values []uint32, err error) {
	if p.Matrix == nil || p.Complement {
		c, values, err = r.gustavson(p)
	} else {
		c, values, err = r.masked(p)
	}
	if p.Semiring == backend.AnyParent {
		for k := range values {
			values[k]--
		}
	}
	return c, values, err
}

// masked computes a value for each entry of the mask, and keeps those that are
// not 0.
func (r *Run) masked(p Product) (*matrix.Matrix, []uint32, error) {
	found, err := r.maskedValues(p, r.pulls(p))
	if err != nil {
		return nil, nil, err
	}
	mask, significant := view(p.Matrix), ^uint32(0)
	if p.Semiring == backend.XorAnd {
		significant = 1
	}
	c, err := r.build(p.A.Rows(), p.B.Cols(), func(_, i int) (n int) {
		found := found[mask.offsets[i]:mask.offsets[i+1]]
		for k, value := range found {
			found[k], n = value&significant, n+bit(value&significant != 0)
		}
		return n
	}, func(_, i int, row []uint32) { compress(row, mask.row(i), found[mask.offsets[i]:]) })
	if err != nil || !p.hasValues() {
		return c, nil, err
	}
	values := found[:c.Count():c.Count()]
	compress(values, found, found)
	return c, values, nil
}

func (r *Run) maskedValues(p Product, pull bool) ([]uint32, error) {
	if err := r.reserve("a product masked by a "+p.Matrix.String(), 4*float64(p.Matrix.Count())); err != nil {
		return nil, err
	}
	found := memory.Make[uint32](int(p.Matrix.Count()))
	if pull {
		return found, r.pull(p, found)
	}
	return found, r.push(p, found)
}

// Sum returns the number of terms in all the entries that the mask allows,
// without building them.
func (r *Run) Sum(p Product) (int64, error) {
	p.Semiring = backend.PlusAnd
	if p.Matrix != nil && !p.Complement {
		return r.maskedSum(p)
	}
	a, b := view(p.A), view(p.B)
	all, err := r.total(p.A.Rows(), func(_, i int) (terms int64) {
		for _, k := range a.row(i) {
			terms += b.degree(k)
		}
		return terms
	})
	if err != nil || p.Matrix == nil {
		return all, err
	}
	masked, err := r.maskedSum(p)
	return all - masked, err
}

func (r *Run) maskedSum(p Product) (sum int64, _ error) {
	if !r.pulls(p) {
		return r.pushSum(p)
	}
	found, err := r.maskedValues(p, true)
	for _, terms := range found {
		sum += int64(terms)
	}
	return sum, err
}

func (r *Run) total(rows int, term func(worker, i int) int64) (int64, error) {
	var total atomic.Int64
	err := r.eachRange(rows, func(worker, lo, hi int) {
		var sum int64
		for i := lo; i < hi; i++ {
			sum += term(worker, i)
		}
		total.Add(sum)
	})
	return total.Load(), err
}

// The costs of pulling, in units of one pushed term.
const (
	transposeCost = 16 // for each entry of B
	dotCost       = 24 // for each entry of the mask, beside its terms
	countingCost  = 3  // for each index of the shorter operand, where no scan ends early
)

// pulls reports whether dot products are the cheaper way to fill the mask.
func (r *Run) pulls(p Product) bool {
	if p.Direction != backend.Auto {
		return p.Direction == backend.Pull
	}
	a, b, mask := view(p.A), view(p.B), view(p.Matrix)
	push := estimate(a, func(i, k uint32) int64 { return b.degree(k) * min(mask.degree(i), 1) })
	pull := transposeCost*float64(p.B.Count()) + dotCost*float64(p.Matrix.Count())
	if push < pull || pullBytes(p) > r.room() {
		return false
	}
	const step = 7
	sampled := make([]uint32, p.B.Cols())
	for at := 0; at < len(b.indices); at += step {
		sampled[b.indices[at]]++
	}
	scanned := estimate(mask, func(i, j uint32) int64 { return min(a.degree(i), step*int64(sampled[j])) })
	if p.counts() {
		scanned *= countingCost
	}
	return pull+scanned < push
}

// estimate sums cost over the entries of m, from an even sample of them.
func estimate(m csr, cost func(i, j uint32) int64) float64 {
	const samples = 512
	step := len(m.indices)/samples | 1
	var sum float64
	for at := step / 2; at < len(m.indices); at += step {
		next, _ := slices.BinarySearch(m.offsets, int64(at)+1)
		sum += float64(cost(uint32(next-1), m.indices[at]))
	}
	return sum * float64(step)
}
