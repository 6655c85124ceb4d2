package semiring

import (
	"errors"
	"fmt"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/sparse"
)

// Extract computes w(k) = u(indices[k]). The list may repeat an index; nil means
// all of them. The bits pass through the host, so w and u may be over any spaces.
func Extract(w, u Operand, indices []uint32, options ...Option) error {
	return named("Extract", writeFromHost(coreOf(w), merge(options), func(w *operand) (t backend.Entries, _ error) {
		u := coreOf(u)
		e, err := inputEntries(u, w.width)
		if err != nil {
			return t, err
		}
		n := u.space.Len()
		err = errors.Join(checkList("index", indices, n), checkLen("the output", w, sparse.Extent(indices, n)))
		if err != nil || indices == nil {
			return e, err
		}
		place := make([]uint32, n) // in e, plus 1
		for k, i := range e.Indices {
			place[i] = uint32(k + 1)
		}
		for k, i := range indices {
			if place[i] != 0 {
				appendEntry(&t, uint32(k), e, int(place[i]-1), w.width)
			}
		}
		return t, nil
	}))
}

// Assign computes w(indices[k]) = u(k), and keeps the other bits. The list is as
// for [Extract], but may not repeat an index. As in GrB_assign, the mask and
// [Replace] cover the whole of w.
func Assign(w, u Operand, indices []uint32, options ...Option) error {
	return named("Assign", writeFromHost(coreOf(w), merge(options), func(w *operand) (backend.Entries, error) {
		u, n := coreOf(u), w.space.Len()
		t, err := inputEntries(u, w.width)
		if err != nil {
			return t, err
		}
		err = errors.Join(checkTargets("index", indices, n), checkLen("the input", u, sparse.Extent(indices, n)))
		if err != nil || indices == nil {
			return t, err
		}
		for k, i := range t.Indices {
			t.Indices[k] = indices[i]
		}
		assigned := bitset.New(uint(n))
		for _, i := range indices {
			assigned.Set(uint(i))
		}
		old, err := w.entries()
		for k, i := range old.Indices {
			if !assigned.Test(uint(i)) {
				appendEntry(&t, i, old, k, w.width)
			}
		}
		return t, err
	}))
}

// appendEntry gives index i the lanes of entry k of src.
func appendEntry(dst *backend.Entries, i uint32, src backend.Entries, k, width int) {
	stride := laneWords(width)
	dst.Indices, dst.Lanes = append(dst.Indices, i), append(dst.Lanes, src.Lanes[k*stride:(k+1)*stride]...)
}

func inputEntries(u *operand, width int) (backend.Entries, error) {
	e, err := u.entries()
	if err != nil {
		return e, fmt.Errorf("the input: %w", err)
	}
	return e, u.fits("the input", u.space, width)
}

func checkLen(role string, o *operand, n int) error {
	if o.space.Len() != n {
		return fmt.Errorf("%w: %s has length %d, not %d", ErrSize, role, o.space.Len(), n)
	}
	return nil
}

// writeFromHost writes into w, as the options say, a result that is computed on
// the host.
func writeFromHost(w *operand, o Option, result func(w *operand) (backend.Entries, error)) error {
	if err := w.hold(); err != nil {
		return fmt.Errorf("the output: %w", err)
	}
	defer w.leave()
	if err := o.checkElementwise(w); err != nil {
		return err
	}
	e, err := result(w)
	if err != nil {
		return err
	}
	return w.writeEntries(e, o)
}
