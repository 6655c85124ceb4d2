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

	*scratch // nil until the first write
}

// scratch is the memory in which a result is computed.
type scratch struct {
	result  set // empty between operations
	stepper *stepper
	// For findWitness: the input, and the far ends of some of its edges.
	rows []uint32
	ends [witnessEdges + kernel.Slack]uint32
}

func (w *bitVector) Insert(e backend.Entries) error {
	w.insertAll(e, w.space.Order)
	return nil
}

func (w *bitVector) Entries(e *backend.Entries) error {
	e.Indices, _ = w.AppendIndices(e.Indices)
	start := len(e.Lanes)
	e.Lanes = slices.Grow(e.Lanes, w.count)[:start+w.count]
	fill(e.Lanes[start:], 1)
	return nil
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

// listedMask returns the mask of a write if it lists its words, and otherwise nil.
func listedMask(write *backend.Write) *set {
	if mask, ok := write.Mask.(*bitVector); ok && mask.listed {
		return &mask.set
	}
	return nil
}

// begin returns the empty set in which to compute a result for w.
func (w *bitVector) begin() *set {
	if w.scratch == nil {
		w.scratch = &scratch{result: newSet(w.space.Len)}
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
		w.merge(w.b.kernels, sum, t)
	case t.listed && keepAllowed == write.Complement && keepOthers != keepAllowed && w.outgrows(listedMask(write)):
		w.merge(w.b.kernels, backend.AndNot, listedMask(write)) // its bits are the ones that do not stay
		w.merge(w.b.kernels, sum, t)
	case t.listed && w.listed:
		for _, k := range w.words {
			w.bitmap[k] &= mask.word(int(k)) ^ allIf(keepOthers)
		}
		w.relist()
		w.merge(w.b.kernels, sum, t)
	default:
		w.commitWords(mask, keepAllowed, keepOthers, xor)
	}
	w.result.clear()
}

// outgrows reports whether a pass over s, if there is one, is shorter than one over w.
func (w *bitVector) outgrows(s *set) bool {
	return s != nil && (!w.listed || len(s.words) < len(w.words))
}

func (w *bitVector) commitWords(mask *permit, keepAllowed, keepOthers, xor bool) {
	inside, outside, cancel := allIf(keepAllowed), allIf(keepOthers), allIf(xor)
	for k, t := range w.result.bitmap {
		allowed := mask.word(k)
		old := w.bitmap[k] & (allowed&inside | ^allowed&outside)
		w.bitmap[k] = (old | t) &^ (old & t & cancel)
	}
	w.recounted(w.b.kernels.Count(w.bitmap))
}

func allIf(set bool) uint64 {
	if set {
		return ^uint64(0)
	}
	return 0
}
