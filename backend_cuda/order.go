package cuda

import (
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/matrix"
)

// orders holds the device's copies of the orders of open matrices and vectors.
// Each array is uploaded when it is first needed. It is touched only in sessions.
type orders map[*matrix.Order]*uploadedOrder

type uploadedOrder struct {
	holders      int
	toOld, toNew driver.Pointer
}

func (all orders) hold(o *matrix.Order) {
	if all[o] == nil {
		all[o] = new(uploadedOrder)
	}
	all[o].holders++
}

// releaseOrder ends a hold. Each matrix and vector has one, on a nil order too, so
// the last also frees the spare memory.
func (b *Backend) releaseOrder(s *driver.Session, o *matrix.Order) {
	u := b.orders[o]
	u.holders--
	if u.holders > 0 {
		return
	}
	b.steps.flush(s)
	if !s.OK() {
		return // the steps still wait, and may use this memory
	}
	s.Free(u.toOld)
	s.Free(u.toNew)
	delete(b.orders, o)
	if len(b.orders) == 0 {
		b.spares.free(s)
	}
}

// toOld and toNew return zero for a nil order.
func (all orders) toOld(s *driver.Session, o *matrix.Order) driver.Pointer {
	return uploadOnce(s, &all[o].toOld, o.ToOld())
}

func (all orders) toNew(s *driver.Session, o *matrix.Order) driver.Pointer {
	return uploadOnce(s, &all[o].toNew, o.ToNew())
}

func uploadOnce(s *driver.Session, at *driver.Pointer, array []uint32) driver.Pointer {
	if *at != 0 {
		return *at
	}
	var made arena
	p := upload(s, &made, "the order of the vertices", array)
	if !s.OK() {
		made.free(s)
		return 0
	}
	*at = p
	return p
}
