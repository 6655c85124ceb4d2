package cuda

import (
	"fmt"
	"math"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/matrix"
)

// table is the device memory of a vector, a batch or some numbers, in the order
// of their space. Shape in kernels/args.cuh has the layout.
type table struct {
	b     *Backend
	order *matrix.Order
	shape shapeArg
	at    driver.Pointer
	// size is in 64-bit words.
	size int64
}

func shapeOf(n, width int) shapeArg {
	if width == 1 {
		return shapeArg{n: uint32(n), width: 1, rows: uint32((int64(n) + 63) / 64), words: 1}
	}
	return shapeArg{n: uint32(n), width: uint32(width), rows: uint32(n), words: uint32((int64(width) + 63) / 64)}
}

// wordCount is the size of the bits of a shape, in 64-bit words.
func (shape shapeArg) wordCount() int64 { return int64(shape.rows) * int64(shape.words) }

// open allocates size words, and sets each to fill.
func (t *table) open(what string, size int64, fill uint64) error {
	if size > math.MaxInt64/8 {
		return fmt.Errorf("%w on the GPU: %s needs more than can be addressed", errs.Memory, what)
	}
	t.size = size
	return t.b.do(func(s *driver.Session) {
		t.at = t.b.spares.take(size)
		if t.at == 0 {
			t.at = s.Alloc(what, 8*size)
		}
		t.b.steps.setWords(s, t.at, size, fill)
		if !s.OK() {
			t.release(s)
			return
		}
		t.b.orders.hold(t.order)
	})
}

func (t *table) Close() error {
	return t.b.context.Release(func(s *driver.Session) {
		t.release(s)
		t.b.releaseOrder(s, t.order)
	})
}

// release keeps the memory as a spare, or frees it. If a waiting step uses it and
// cannot be launched, it stays until the backend closes.
func (t *table) release(s *driver.Session) {
	if t.at == 0 || t.b.spares.keep(t.at, t.size) {
		return
	}
	q := &t.b.steps
	if q.uses(t.at, 8*t.size) {
		q.flush(s)
	}
	if !q.uses(t.at, 8*t.size) {
		s.Free(t.at)
	}
}

// Accepts implements [backend.Accepter].
func (*table) Accepts(f backend.Feature) bool { return f == backend.NarrowMask }

// writeOf returns w for an output of this table's shape.
func (t *table) writeOf(w backend.Write) writeArg {
	arg := writeArg{complement: flag(w.Complement), replace: flag(w.Replace), accumulate: flag(w.Accumulate)}
	if w.Mask != nil {
		mask := w.Mask.(*bitmaps)
		arg.mask, arg.narrow = mask.at, flag(mask.shape.width < t.shape.width)
	}
	return arg
}

func (t *table) regionOf(r backend.Region) writeArg {
	return t.writeOf(backend.Write{Mask: r.Mask, Complement: r.Complement})
}
