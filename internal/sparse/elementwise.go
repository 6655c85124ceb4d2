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

// lopsided is how many times longer one row must be than another before it is
// searched, and not read whole.
const lopsided = 8

// Combine returns a operator b, element by element. Where one of them has little,
// as when a few edges are added to a graph, the other is copied in long runs.
func (r *Run) Combine(operator backend.Operator, a, b *matrix.Matrix) (*matrix.Matrix, error) {
	t, large, small := truths[operator], view(a), view(b)
	if a.Count() < b.Count() {
		t, large, small = truth{t.onlyB, t.onlyA, t.both}, small, large
	}
	c, err := r.layOut(a.Rows(), a.Cols(), 4, func(_, i int) int {
		if small.degree(uint32(i)) == 0 {
			return t.onlyA * int(large.degree(uint32(i)))
		}
		return t.size(large.row(i), small.row(i))
	})
	if err != nil {
		return nil, err
	}
	err = r.eachRange(a.Rows(), func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			// The rows before the next one of small are those of large, or else empty.
			first := i
			for i < hi && small.degree(uint32(i)) == 0 {
				i++
			}
			copy(c.indices[c.offsets[first]:c.offsets[i]], large.indices[large.offsets[first]:])
			if i < hi {
				t.merge(c.row(i), large.row(i), small.row(i))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return matrix.FromCSR(a.Rows(), a.Cols(), c.offsets, c.indices)
}

// size returns the length of the result of two rows.
func (t truth) size(a, b []uint32) int {
	both := 0
	if len(a) >= lopsided*len(b) {
		rest := a
		for _, j := range b {
			rest = rest[countBelow(rest, j):]
			both += bit(len(rest) > 0 && rest[0] == j)
		}
	} else {
		for p, q := 0, 0; p < len(a) && q < len(b); {
			x, y := a[p], b[q]
			both, p, q = both+bit(x == y), p+bit(x <= y), q+bit(y <= x)
		}
	}
	return t.onlyA*(len(a)-both) + t.onlyB*(len(b)-both) + t.both*both
}

// merge fills dst, which has the length that size gave.
func (t truth) merge(dst, a, b []uint32) {
	if len(a) >= lopsided*len(b) {
		t.mergeFew(dst, a, b)
		return
	}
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

// mergeFew is merge for a short b. It copies the runs of a between b's elements.
func (t truth) mergeFew(dst, a, b []uint32) {
	n := 0
	for _, j := range b {
		below := countBelow(a, j)
		n += copy(dst[n:], a[:t.onlyA*below])
		a = a[below:]
		keep := t.onlyB
		if len(a) > 0 && a[0] == j {
			keep, a = t.both, a[1:]
		}
		if keep == 1 {
			dst[n] = j
			n++
		}
	}
	copy(dst[n:], a)
}

// countBelow returns how many elements of a rising row are below j. It gallops, so
// it costs by the logarithm of the answer, and halves without a branch.
func countBelow(row []uint32, j uint32) int {
	size := 1
	for size < len(row) && row[size-1] < j {
		size *= 4
	}
	below := 0
	for size = min(size, len(row)); size > 1; size -= size / 2 {
		below += size / 2 & -bit(row[below+size/2-1] < j)
	}
	return below + bit(size == 1 && row[below] < j)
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
