package semiring

import (
	"fmt"
	"runtime"

	"github.com/boolblas/boolblas/backend"
)

// oneLane is the lanes of a short list of a vector's indices.
var oneLane = [len(lease{}.few)]uint64{1, 1, 1, 1}

// edit sets or clears some bits of one lane. It copies the indices, so that a
// caller's short list stays on its stack.
func (o *operand) edit(lane int, indices []uint32, set bool) error {
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	if err := checkPlace(o.space, o.width, lane, indices...); err != nil {
		return err
	}
	if few := o.lease.few[:]; o.width == 1 && len(indices) <= len(few) {
		n := copy(few, indices)
		return o.editEntries(Entries{Indices: few[:n], Lanes: oneLane[:n]}, set)
	}
	b := takeBuffers()
	defer b.release()
	return o.editEntries(b.inOneLane(indices, o.width, lane), set)
}

func (o *operand) editEntries(e Entries, set bool) error {
	if set {
		return o.impl.Insert(e)
	}
	if extras := o.lease.extras; extras != nil {
		if err := extras.Remove(e); !declined(err) {
			return err
		}
	}
	return o.withTemporary(func(t *operand) error {
		if err := t.impl.Insert(e); err != nil {
			return err
		}
		return o.impl.Combine(backend.Combination{Operator: backend.AndNot, A: o.impl, B: t.impl})
	})
}

// assign replaces the content of o, which the caller holds.
func (o *operand) assign(e Entries) error {
	if err := o.impl.Clear(); err != nil {
		return err
	}
	return o.impl.Insert(e)
}

// Fill sets each bit of w that the mask allows. So Fill(w, Not(u).Replace())
// computes w = ¬u.
func Fill(w Operand, options ...Option) error { return named("Fill", coreOf(w).fill(merge(options))) }

func (o *operand) fill(how Option) error {
	if err := o.hold(); err != nil {
		return fmt.Errorf("the output: %w", err)
	}
	defer o.leave()
	if err := how.checkElementwise(o); err != nil {
		return err
	}
	if how.needsWidening(o) {
		return how.widened(o, o.fill)
	}
	if extras := o.lease.extras; extras != nil {
		err := extras.Fill(how.write())
		runtime.KeepAlive(how.mask)
		if !declined(err) {
			return err
		}
	}
	return o.writeEntries(allEntries(o.space.Len(), o.width), how)
}
