package semiring

import (
	"errors"
	"fmt"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/vector"
)

// handle is what vectors, batches and numbers share: a place in a space, a lease
// of backend memory, and the error that makes them unusable.
type handle struct {
	space  *Space
	width  int
	lease  *lease // nil if it was closed, or could not be made
	unmade error  // why it could not be made
}

var errUnmade = fmt.Errorf("%w: an operand is nil, or was not made by NewVector, NewBatch or NewNumbers", ErrArgument)

// abandon gives up a handle that could not be made, unless err is nil.
func (h *handle) abandon(err error) {
	if err != nil {
		h.unmade = errors.Join(err, h.close())
	}
}

// usable returns the reason why h cannot take part in an operation.
func (h *handle) usable() error {
	if h.isUsable() {
		return nil
	}
	return h.whyUnusable()
}

func (h *handle) isUsable() bool { return h.lease != nil && h.lease.failure.Load() == nil }

func (h *handle) whyUnusable() error {
	switch {
	case h.lease != nil:
		return *h.lease.failure.Load()
	case h.unmade != nil:
		return h.unmade
	case h.space != nil:
		return ErrClosed
	}
	return errUnmade
}

// fits checks that h can play a role over a space and width.
func (h *handle) fits(role string, s *Space, width int) error {
	if h.space == s && h.width == width && h.isUsable() {
		return nil
	}
	return h.whyUnfit(role, s, width)
}

func (h *handle) whyUnfit(role string, s *Space, width int) error {
	if err := h.usable(); err != nil {
		return fmt.Errorf("%s: %w", role, err)
	}
	if h.space != s {
		return mismatch(role, h.space, s)
	}
	return fmt.Errorf("%w: %s has %d lanes, not %d", ErrSize, role, h.width, width)
}

// spans is fits, but also lets a single lane stand for all.
func (h *handle) spans(role string, s *Space, width int) error {
	if h.width == 1 {
		width = 1
	}
	return h.fits(role, s, width)
}

// hold keeps h's backend memory alive until leave.
func (h *handle) hold() error {
	switch {
	case !h.isUsable():
		return h.whyUnusable()
	case !h.lease.collected:
		return h.space.hold()
	case h.space.life.ended():
		return errSpaceEnded
	}
	return nil
}

func (h *handle) leave() {
	if !h.lease.collected {
		h.space.leave()
	}
}

func (h *handle) err() error {
	err := h.hold()
	if err == nil {
		h.leave()
	}
	return err
}

func (h *handle) close() error {
	l := h.lease
	if l == nil {
		return nil
	}
	h.lease = nil
	return l.end()
}

// checkWidth refuses lanes that cannot be, or would not fit.
func (s *Space) checkWidth(width int, bytesPerIndex float64) error {
	if width < 1 || width > vector.MaxLen {
		return fmt.Errorf("%w: %d lanes", ErrSize, width)
	}
	need := bytesPerIndex * float64(max(s.Len(), 1))
	if width == 1 || need <= float64(s.maxMemory) {
		return nil
	}
	return memory.Check(fmt.Sprintf("a batch of %d lanes", width), need, s.maxMemory)
}
