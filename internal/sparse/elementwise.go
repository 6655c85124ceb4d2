package sparse

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

// truth says which entries an operator keeps, as 0 or 1.
type truth struct{ onlyA, onlyB, both int }

var truths = [...]truth{
	backend.Or: {1, 1, 1}, backend.And: {0, 0, 1}, backend.AndNot: {1, 0, 0}, backend.Xor: {1, 1, 0},
}

// Combine returns a operator b, element by element.
func (r *Run) Combine(operator backend.Operator, a, b *matrix.Matrix) (*matrix.Matrix, error) {
	t, x, y := truths[operator], view(a), view(b)
	return r.build(a.Rows(), a.Cols(),
		func(_, i int) int { return t.size(x.row(i), y.row(i)) },
		func(_, i int, row []uint32) { t.merge(row, x.row(i), y.row(i)) })
}

func (t truth) size(a, b []uint32) int {
	both := 0
	for p, q := 0, 0; p < len(a) && q < len(b); {
		x, y := a[p], b[q]
		both, p, q = both+bit(x == y), p+bit(x <= y), q+bit(y <= x)
	}
	return t.onlyA*(len(a)-both) + t.onlyB*(len(b)-both) + t.both*both
}

// merge fills dst, which has the length that size gave.
func (t truth) merge(dst, a, b []uint32) {
	n, p, q := 0, 0, 0
	for n < len(dst) && p < len(a) && q < len(b) {
		x, y := a[p], b[q]
		dst[n] = min(x, y)
		n += t.onlyA&bit(x < y) | t.onlyB&bit(y < x) | t.both&bit(x == y)
		p, q = p+bit(x <= y), q+bit(y <= x)
	}
	n += copy(dst[n:], a[p:])
	copy(dst[n:], b[q:])
}

// Mask limits where a result is written. The zero value allows each entry.
type Mask struct {
	Matrix     *matrix.Matrix
	Complement bool
}

// Restrict returns the entries of m that the mask allows.
func (r *Run) Restrict(m *matrix.Matrix, mask Mask) (*matrix.Matrix, error) {
	switch {
	case mask.Matrix == nil:
		return m, nil
	case mask.Complement:
		return r.Combine(backend.AndNot, m, mask.Matrix)
	}
	return r.Combine(backend.And, m, mask.Matrix)
}

// Write is the GraphBLAS rule for writing a result over an old matrix.
type Write struct {
	Mask
	// Old is nil for an empty matrix.
	Old                 *matrix.Matrix
	Replace, Accumulate bool
	// Sum is what Accumulate adds with: Or or Xor.
	Sum backend.Operator
}

// Write applies w to a result that is already restricted to w's mask.
func (r *Run) Write(result *matrix.Matrix, w Write) (*matrix.Matrix, error) {
	keepsOutside := w.Matrix != nil && !w.Replace
	if w.Old == nil || !w.Accumulate && !keepsOutside {
		return result, nil
	}
	var survivors Mask
	if !w.Accumulate {
		survivors = Mask{w.Matrix, !w.Complement}
	} else if !keepsOutside {
		survivors = w.Mask
	}
	old, err := r.Restrict(w.Old, survivors)
	if err != nil {
		return nil, err
	}
	return r.Combine(w.Sum, old, result)
}
