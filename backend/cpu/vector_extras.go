package cpu

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/fastpath"
)

// These methods are [fastpath.Extras] and [backend.Accepter].

func (*bitVector) Accepts(f backend.Feature) bool {
	return f == fastpath.Reuse || f == fastpath.Collected
}

func (w *bitVector) Remove(e backend.Entries) error {
	t := w.begin()
	t.insertAll(e, w.space.Order)
	w.merge(w.b.kernels, backend.AndNot, t)
	t.clear()
	return nil
}

func (w *bitVector) Fill(write backend.Write) error {
	r, _ := maskRegion(write.Mask, write.Complement, w.space.Len)
	t := w.begin()
	if r.listed {
		t.unite(w.b.kernels, &write.Mask.(*bitVector).set)
	} else if last := len(t.bitmap) - 1; last >= 0 {
		for k := range t.bitmap {
			t.bitmap[k] = r.word(k)
		}
		t.bitmap[last] &= below(r.n - 64*last)
		t.recounted(r.count)
	}
	w.commit(&write, &r.permit, false)
	return nil
}

func (w *bitVector) AppendIndices(dst []uint32) ([]uint32, error) {
	start := len(dst)
	dst = w.appendMembers(w.b.kernels, dst)
	if toOld := w.space.Order.ToOld(); toOld != nil {
		members := dst[start:]
		for k, v := range members {
			members[k] = toOld[v]
		}
	}
	return dst, nil
}

// First tries the user's indices in turn. If that takes as long as visiting the
// members would, it visits them.
func (w *bitVector) First(from uint32) (uint32, error) {
	order := w.space.Order
	tries := w.count
	if !w.listed {
		tries += len(w.bitmap)
	}
	for i := range uint32(min(tries, w.space.Len-int(from))) {
		if w.has(order.New(from + i)) {
			return from + i, nil
		}
	}
	first := backend.NoVertex
	for v := range w.all() {
		if i := order.Old(v); i >= from {
			first = min(first, i)
		}
	}
	return first, nil
}

func (w *bitVector) CountLanes(counts []int) error {
	counts[0] = w.count
	return nil
}
