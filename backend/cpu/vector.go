package cpu

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// bitVector is a vector of width 1. Only one goroutine writes it at a time, so
// it also owns the memory that writing it takes, and steps need no lock.
type bitVector struct {
	set
	b     *Backend
	space backend.Space

	*scratch // nil until the first write
}

// scratch outlives its vector in a pool, as each search makes new vectors.
type scratch struct {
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

func (w *bitVector) Has(_ int, i uint32) (bool, error) { return w.has(w.space.Order.New(i)), nil }

func (w *bitVector) Count() (int64, error) { return int64(w.count), nil }

func (w *bitVector) Clear() error {
	w.clear()
	return nil
}

func (w *bitVector) Close() error {
	if w.scratch != nil {
		w.b.scratches.Put(w.scratch)
		w.scratch = nil
	}
	return nil
}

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
	if w.scratch == nil {
		if w.scratch, _ = w.b.scratches.Get().(*scratch); w.scratch == nil || len(w.result.bitmap) != len(w.bitmap) {
			w.scratch = &scratch{result: newSet(w.space.Len)}
		}
	}
	return &w.result
}

// commit writes w.result, which holds only what the mask allows, into w. The
// sum is ⊕ if xor is set, and ∨ otherwise.
func (w *bitVector) commit(write *backend.Write, mask *permit, xor bool) {
	keepAllowed, keepOthers := write.Accumulate, write.Mask != nil && !write.Replace
	sum := backend.Or
	if xor {
		sum = backend.Xor
	}
	switch t := &w.result; {
	case !keepAllowed && !keepOthers:
		w.set, w.result = w.result, w.set
	case t.listed && keepAllowed && (keepOthers || write.Mask == nil):
		w.merge(sum, t)
	case t.listed && w.listed:
		for _, k := range w.words {
			w.bitmap[k] &= mask.word(int(k)) ^ allIf(keepOthers)
		}
		w.relist()
		w.merge(sum, t)
	default:
		w.commitWords(mask, keepAllowed, keepOthers, xor)
	}
	w.result.clear()
}

func (w *bitVector) commitWords(mask *permit, keepAllowed, keepOthers, xor bool) {
	inside, outside, cancel := allIf(keepAllowed), allIf(keepOthers), allIf(xor)
	for k, t := range w.result.bitmap {
		allowed := mask.word(k)
		old := w.bitmap[k] & (allowed&inside | ^allowed&outside)
		w.bitmap[k] = (old | t) &^ (old & t & cancel)
	}
	w.recounted(kernel.Count(w.bitmap))
}

func allIf(set bool) uint64 {
	if set {
		return ^uint64(0)
	}
	return 0
}
