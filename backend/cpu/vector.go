package cpu

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// bitVector is a vector of width 1. Only one goroutine writes it at a time, so
// it also owns the memory that writing it takes, and steps need no lock.
type bitVector struct {
	set
	b     *Backend
	space backend.Space

	result  set // empty between operations
	stepper *stepper
}

func (w *bitVector) Insert(e backend.Entries) error {
	for k, i := range e.Indices {
		if e.Lanes[k] != 0 {
			w.insert(w.space.Order.New(i))
		}
	}
	return nil
}

func (w *bitVector) Entries(e *backend.Entries) error {
	start := len(e.Indices)
	e.Indices = w.appendMembers(w.b.kernels, e.Indices)
	for k := start; k < len(e.Indices); k++ {
		e.Indices[k] = w.space.Order.Old(e.Indices[k])
		e.Lanes = append(e.Lanes, 1)
	}
	return nil
}

func (s *set) appendMembers(k *kernel.Set, dst []uint32) []uint32 {
	if s.listed {
		return append(dst, s.members()...)
	}
	dst = slices.Grow(dst, s.count+kernel.Slack)
	return dst[:len(dst)+k.List(s.bitmap, 0, dst[len(dst):cap(dst)])]
}

func (w *bitVector) Has(_ int, i uint32) (bool, error) { return w.has(w.space.Order.New(i)), nil }

func (w *bitVector) Count() (int64, error) { return int64(w.count), nil }

func (w *bitVector) Clear() error {
	w.clear()
	return nil
}

func (*bitVector) Close() error { return nil }

// permit returns the mask of a write into w.
func (w *bitVector) permit(write *backend.Write) permit {
	if write.Mask == nil {
		return permit{count: w.space.Len}
	}
	mask := write.Mask.(*bitVector)
	if write.Complement {
		return permit{mask.bitmap, ^uint64(0), w.space.Len - mask.count}
	}
	return permit{mask.bitmap, 0, mask.count}
}

// begin returns the empty set in which to compute a result for w.
func (w *bitVector) begin() *set {
	if w.result.list == nil {
		w.result = newSet(w.space.Len)
	}
	return &w.result
}

// commit writes w.result, which holds only what the mask allows, into w. The
// sum is ⊕ if xor is set, and ∨ otherwise.
func (w *bitVector) commit(write *backend.Write, mask *permit, xor bool) {
	keepAllowed, keepOthers := write.Accumulate, write.Mask != nil && !write.Replace
	switch t := &w.result; {
	case !keepAllowed && !keepOthers:
		w.set, w.result = w.result, w.set
	case t.listed && w.listed && (t.count > w.count || xor || !keepAllowed || write.Replace):
		w.commitLists(mask, keepAllowed, keepOthers, xor)
	case t.listed && keepAllowed && (keepOthers || write.Mask == nil):
		w.addList(t.members(), xor)
	default:
		w.commitWords(mask, keepAllowed, keepOthers, xor)
	}
	w.result.clear()
}

func (w *bitVector) addList(vertices []uint32, xor bool) {
	if !xor {
		w.insertAll(w.b.kernels, vertices)
		return
	}
	for _, v := range vertices {
		w.toggle(v)
	}
}

// commitLists rebuilds w from the two lists, so that it stays listed.
func (w *bitVector) commitLists(mask *permit, keepAllowed, keepOthers, xor bool) {
	t, kept := &w.result, 0
	for _, v := range w.members() {
		if allowed := mask.allows(v); allowed && keepAllowed || !allowed && keepOthers {
			w.list[kept] = v
			kept++
		} else {
			w.bitmap[v/64] &^= 1 << (v % 64)
		}
	}
	w.count = kept
	if !xor {
		w.insertAll(w.b.kernels, t.members())
		return
	}
	old := w.members()
	kept = 0
	for _, v := range old {
		if t.has(v) {
			w.bitmap[v/64] &^= 1 << (v % 64)
			t.bitmap[v/64] &^= 1 << (v % 64)
		} else {
			old[kept] = v
			kept++
		}
	}
	w.count = kept
	for _, v := range t.members() {
		if t.has(v) {
			w.insert(v)
		}
	}
}

func (w *bitVector) commitWords(mask *permit, keepAllowed, keepOthers, xor bool) {
	inside, outside, cancel := allIf(keepAllowed), allIf(keepOthers), allIf(xor)
	for k, t := range w.result.bitmap {
		allowed := mask.word(k)
		old := w.bitmap[k] & (allowed&inside | ^allowed&outside)
		w.bitmap[k] = (old | t) &^ (old & t & cancel)
	}
	w.recounted(w.b.kernels, kernel.Count(w.bitmap))
}

func allIf(set bool) uint64 {
	if set {
		return ^uint64(0)
	}
	return 0
}
