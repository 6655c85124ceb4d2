package semiring

import "context"

// Loop runs the operations of one traversal and keeps the first error, so that
// it is checked once, as with bufio.Scanner:
//
//	loop := semiring.NewLoop(ctx)
//	for loop.Any(frontier) {
//		loop.Or(visited, visited, frontier)
//		loop.VxM(frontier, frontier, a, semiring.Not(visited).Replace())
//	}
//	return loop.Err()
//
// Each method is the function or method of the same name. After an error they do
// nothing and report an empty vector, so that loops end. A Loop serves one
// goroutine at a time.
type Loop struct {
	ctx context.Context
	err error
}

// NewLoop returns a loop whose products end when ctx does.
func NewLoop(ctx context.Context) *Loop { return &Loop{ctx: ctx} }

// Err returns the first error, or nil.
func (l *Loop) Err() error { return l.err }

// Check keeps the error of a call that Loop has no method for.
func (l *Loop) Check(err error) {
	if l.err == nil {
		l.err = err
	}
}

// Any reports whether a bit of u is set.
func (l *Loop) Any(u Operand) bool { return l.Count(u) > 0 }

// Count returns the number of set bits in all lanes of u.
func (l *Loop) Count(u Operand) (count int64) {
	if l.err == nil {
		count, l.err = coreOf(u).count()
	}
	if l.err != nil {
		return 0
	}
	return count
}

// Has is [Vector.Has].
func (l *Loop) Has(u *Vector, i uint32) (set bool) {
	if l.err == nil {
		set, l.err = u.Has(i)
	}
	return set && l.err == nil
}

// First is [Vector.First].
func (l *Loop) First(u *Vector, from uint32) (first uint32) {
	if l.err == nil {
		first, l.err = u.First(from)
	}
	if l.err != nil {
		return NoVertex
	}
	return first
}

// AppendIndices is [Vector.AppendIndices] or [Batch.AppendIndices].
func (l *Loop) AppendIndices(dst []uint32, u Operand) []uint32 {
	if l.err == nil {
		dst, l.err = coreOf(u).appendIndices(dst)
	}
	return dst
}

// Set is [Vector.Set].
func (l *Loop) Set(w *Vector, indices ...uint32) {
	if l.err == nil {
		l.err = w.Set(indices...)
	}
}

// Clear empties each of the operands.
func (l *Loop) Clear(operands ...Operand) {
	for _, w := range operands {
		if l.err == nil {
			l.err = coreOf(w).clear()
		}
	}
}

// Reduce is [Reduce].
func (l *Loop) Reduce(operator Arithmetic, x Array, options ...Option) (result Scalar) {
	if l.err == nil {
		result, l.err = Reduce(operator, x, options...)
	}
	return result
}

// FixedPoint is [FixedPoint].
func (l *Loop) FixedPoint(a *Matrix, s Search) (summary Summary) {
	if l.err == nil {
		summary, l.err = FixedPoint(l.ctx, a, s)
	}
	return summary
}

// VxM is [VxM].
func (l *Loop) VxM(w, u Operand, a *Matrix, options ...Option) {
	if l.err == nil {
		l.err = VxM(l.ctx, w, u, a, options...)
	}
}

// MxV is [MxV].
func (l *Loop) MxV(w Operand, a *Matrix, u Operand, options ...Option) {
	if l.err == nil {
		l.err = MxV(l.ctx, w, a, u, options...)
	}
}

// ReduceRows is [ReduceRows].
func (l *Loop) ReduceRows(w *Vector, a *Matrix, options ...Option) {
	if l.err == nil {
		l.err = ReduceRows(l.ctx, w, a, options...)
	}
}

// Or is [Or].
func (l *Loop) Or(w, u, v Operand, options ...Option) {
	if l.err == nil {
		l.err = Or(w, u, v, options...)
	}
}

// And is [And].
func (l *Loop) And(w, u, v Operand, options ...Option) {
	if l.err == nil {
		l.err = And(w, u, v, options...)
	}
}

// AndNot is [AndNot].
func (l *Loop) AndNot(w, u, v Operand, options ...Option) {
	if l.err == nil {
		l.err = AndNot(w, u, v, options...)
	}
}

// Xor is [Xor].
func (l *Loop) Xor(w, u, v Operand, options ...Option) {
	if l.err == nil {
		l.err = Xor(w, u, v, options...)
	}
}

// Copy is [Copy].
func (l *Loop) Copy(w, u Operand, options ...Option) {
	if l.err == nil {
		l.err = Copy(w, u, options...)
	}
}

// Fill is [Fill].
func (l *Loop) Fill(w Operand, options ...Option) {
	if l.err == nil {
		l.err = Fill(w, options...)
	}
}

// Put is [Put].
func (l *Loop) Put(w Array, x Term, options ...Option) {
	if l.err == nil {
		l.err = Put(w, x, options...)
	}
}

// Compute is [Compute].
func (l *Loop) Compute(w Array, x Term, operator Arithmetic, y Term, options ...Option) {
	if l.err == nil {
		l.err = Compute(w, x, operator, y, options...)
	}
}

// Compare is [Compare].
func (l *Loop) Compare(w Operand, x Term, relation Relation, y Term, options ...Option) {
	if l.err == nil {
		l.err = Compare(w, x, relation, y, options...)
	}
}

// ReduceLanes is [ReduceLanes].
func (l *Loop) ReduceLanes(w Array, operator Arithmetic, x Array, options ...Option) {
	if l.err == nil {
		l.err = ReduceLanes(w, operator, x, options...)
	}
}
