package cuda

import (
	"iter"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// targets is the layout of a batch's vertices, and of its sums by target. Both go
// by the paper's getVI, and are padded to whole slice sets.
type targets struct {
	space     backend.Space
	sets      int
	reindexed bool

	// count is the number of sums.
	count int
	// slots are those of a [backend.WeightedSearches], and starts the same by getVI.
	// Both are nil if each vertex has one sum.
	slots, starts []uint32
	mostSlots     uint32
}

func newTargets(space backend.Space, reindexed bool) targets {
	sets := (space.Len + bvss.Sigma - 1) / bvss.Sigma
	return targets{space: space, sets: sets, reindexed: reindexed, count: bvss.Sigma * sets, mostSlots: 1}
}

func (t *targets) layout(words uint32) batchLayout {
	if t.reindexed {
		return batchLayout{words: words, columnStride: uint32(t.sets), setStride: 1, sets: uint32(t.sets)}
	}
	return batchLayout{words: words, columnStride: 1, setStride: bvss.Sigma, sets: uint32(t.sets)}
}

// vertexAt undoes getVI and the order. It returns padding for no vertex.
func (t *targets) vertexAt(index int) int {
	if t.reindexed {
		index = index%t.sets*bvss.Sigma + index/t.sets
	}
	if index >= t.space.Len {
		return padding
	}
	return int(t.space.Order.Old(uint32(index)))
}

func (t *targets) giveSlots(slots []uint32) {
	if slots == nil {
		return
	}
	t.slots, t.starts = slots, make([]uint32, bvss.Sigma*t.sets+1)
	for index := range bvss.Sigma * t.sets {
		var count uint32
		if v := t.vertexAt(index); v != padding {
			count = slots[v+1] - slots[v]
		}
		t.starts[index+1] = t.starts[index] + count
		t.mostSlots = max(t.mostSlots, count)
	}
	t.count = int(t.starts[len(t.starts)-1])
}

// places yields, for each of the device's sums, its element of the caller's.
func (t *targets) places() iter.Seq[int] {
	return func(yield func(int) bool) {
		for index := range bvss.Sigma * t.sets {
			v := t.vertexAt(index)
			first, end := v, v+1
			switch {
			case t.slots == nil:
			case v == padding:
				continue
			default:
				first, end = int(t.slots[v]), int(t.slots[v+1])
			}
			for place := first; place < end; place++ {
				if !yield(place) {
					return
				}
			}
		}
	}
}
