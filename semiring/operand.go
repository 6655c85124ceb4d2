package semiring

import (
	"fmt"
	"runtime"
	"sync/atomic"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/vector"
)

// Operand is a [*Vector] or a [*Batch]. The operands of one operation have one
// width, and a vector's is 1.
type Operand interface {
	Masker
	core() *operand
}

// operand is what Vector and Batch share.
type operand struct {
	space  *Space
	width  int
	impl   backend.Vector
	ticket ticket
	kernel Kernel

	failure atomic.Pointer[error]
	warned  atomic.Bool
}

func coreOf(o Operand) *operand {
	if o == nil {
		return nil
	}
	return o.core()
}

func (o *operand) init(s *Space, width int) {
	o.space, o.width = s, width
	if err := s.hold(); err != nil {
		o.fail(err)
		return
	}
	defer s.leave()
	err := s.checkWidth(width, 8*float64(laneWords(width)))
	if err == nil {
		o.impl, err = s.backend.NewVector(s.shape, width)
	}
	if err != nil {
		o.fail(err)
		return
	}
	o.ticket = own(s, o, o.impl)
}

// checkWidth refuses lanes that cannot be, or would not fit.
func (s *Space) checkWidth(width int, bytesPerIndex float64) error {
	if width < 1 || width > vector.MaxLen {
		return fmt.Errorf("%w: %d lanes", ErrSize, width)
	}
	if width == 1 {
		return nil
	}
	return memory.Check(fmt.Sprintf("a batch of %d lanes", width), bytesPerIndex*float64(max(s.Len(), 1)), s.maxMemory)
}

func laneWords(width int) int { return (width + 63) / 64 }

func (o *operand) fail(err error) {
	if err != nil {
		kept := err
		o.failure.CompareAndSwap(nil, &kept)
	}
}

// usable returns the reason why o cannot take part in an operation.
func (o *operand) usable() error {
	if o == nil {
		return fmt.Errorf("%w: a nil vector or batch", ErrArgument)
	}
	if err := o.failure.Load(); err != nil {
		return *err
	}
	if o.impl == nil {
		return fmt.Errorf("%w: a vector or batch must come from NewVector or NewBatch", ErrArgument)
	}
	return nil
}

// fits checks that o can play a role over a space and width.
func (o *operand) fits(role string, s *Space, width int) error {
	if o != nil && o.space == s && o.width == width && o.failure.Load() == nil {
		return nil
	}
	if err := o.usable(); err != nil {
		return fmt.Errorf("%s: %w", role, err)
	}
	if o.space != s {
		return mismatch(role, o.space, s)
	}
	return fmt.Errorf("%w: %s has %d lanes, not %d", ErrSize, role, o.width, width)
}

// hold keeps o's backend memory alive until leave.
func (o *operand) hold() error {
	if err := o.usable(); err != nil {
		return err
	}
	return o.space.hold()
}

func (o *operand) leave() {
	o.space.leave()
	runtime.KeepAlive(o)
}

func (o *operand) err() error {
	err := o.hold()
	if err == nil {
		o.leave()
	}
	return err
}

func (o *operand) count() (int64, error) {
	if err := o.hold(); err != nil {
		return 0, err
	}
	n, err := o.impl.Count()
	o.leave()
	return n, err
}

func (o *operand) nonEmpty() bool {
	n, err := o.count()
	if err != nil && o != nil {
		o.fail(err)
		return !o.warned.Swap(true)
	}
	return n > 0
}

func (o *operand) has(lane int, i uint32) (bool, error) {
	if err := o.hold(); err != nil {
		return false, err
	}
	defer o.leave()
	if err := checkPlace(o.space, o.width, lane, i); err != nil {
		return false, err
	}
	return o.impl.Has(lane, i)
}

func (o *operand) set(lane int, indices []uint32) error {
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	if err := checkPlace(o.space, o.width, lane, indices...); err != nil {
		return err
	}
	return o.impl.Insert(laneEntries(indices, o.width, func(int) int { return lane }))
}

// laneEntries sets each indices[k] in lane(k).
func laneEntries(indices []uint32, width int, lane func(k int) int) backend.Entries {
	stride := laneWords(width)
	e := backend.Entries{Indices: indices, Lanes: make([]uint64, len(indices)*stride)}
	for k := range indices {
		e.Lanes[k*stride+lane(k)/64] = 1 << (lane(k) % 64)
	}
	return e
}

// assign replaces the content of o, which the caller holds.
func (o *operand) assign(e backend.Entries) error {
	if err := o.impl.Clear(); err != nil {
		return err
	}
	return o.impl.Insert(e)
}

func (o *operand) entries() (backend.Entries, error) {
	var e backend.Entries
	if err := o.hold(); err != nil {
		return e, err
	}
	defer o.leave()
	err := o.impl.Entries(&e)
	return e, err
}

func (o *operand) clear() error {
	if err := o.hold(); err != nil {
		return err
	}
	defer o.leave()
	return o.impl.Clear()
}

func (o *operand) close() error {
	if o == nil {
		return nil
	}
	o.fail(ErrClosed)
	o.impl = nil
	return o.ticket.free()
}

func (o *operand) lastKernel() Kernel {
	if o == nil {
		return ""
	}
	return o.kernel
}
