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

func (all orders) release(s *driver.Session, o *matrix.Order) {
	u := all[o]
	u.holders--
	if u.holders == 0 {
		s.Free(u.toOld)
		s.Free(u.toNew)
		delete(all, o)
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
