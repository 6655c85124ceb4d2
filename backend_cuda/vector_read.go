package cuda

import (
	"cmp"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

func (v *bitmaps) Has(lane int, index uint32) (bool, error) {
	var word uint64
	place, bit := v.locate(index, lane)
	err := v.b.do(func(s *driver.Session) {
		v.b.steps.flush(s)
		word = driver.Read[uint64](s, v.at.Plus(8*int64(place)))
	})
	return word>>bit&1 != 0, err
}

func (v *bitmaps) Count() (count int64, err error) {
	err = v.b.do(func(s *driver.Session) {
		if v.count == unknownCount {
			v.countOnDevice(s)
		}
		count = v.count
	})
	return count, err
}

// countOnDevice has the waiting step that writes v count it too. If there is
// none, it adds v = v ∨ v, which stores nothing.
func (v *bitmaps) countOnDevice(s *driver.Session) {
	q := &v.b.steps
	i := v.lastWriter()
	if i < 0 {
		v.write(s, warpsFor(v.size), step{kind: combine, first: v.at, second: v.at})
		i = len(q.waiting()) - 1
	}
	if !s.OK() {
		return
	}
	q.waiting()[i].counted = 1
	count := driver.Read[int64](s, q.finish(s, i))
	if s.OK() {
		v.count = count
	}
}

// lastWriter returns the last waiting step that changes v, if that goes over all
// of v, and otherwise -1. Only such a step has v's shape.
func (v *bitmaps) lastWriter() int {
	for i, st := range slices.Backward(v.b.steps.waiting()) {
		if st.out != v.at {
			continue
		}
		if st.shape == v.shape && v.size > 0 {
			return i
		}
		break
	}
	return -1
}

// words returns the words of v that are not zero, in rising order. The device
// lists them, unless the list would be longer than v.
func (v *bitmaps) words() (pairs []pair, err error) {
	var all []uint64
	capacity := min(v.size, listPiece) / 2
	err = v.b.do(func(s *driver.Session) {
		q := &v.b.steps
		if v.count == 0 {
			return
		}
		if v.count <= 64*capacity {
			list := q.listRoom(s, 2*capacity)
			q.add(s, warpsFor(v.size), step{kind: listWords, shape: v.shape, first: v.at, list: list, count: uint64(capacity)})
			listed := driver.Read[uint32](s, q.finishLast(s).Plus(int64(unsafe.Offsetof(stepTally{}.queued))))
			if int64(listed) <= capacity {
				pairs = make([]pair, listed)
				driver.Download(s, pairs, list)
				return
			}
		}
		q.flush(s)
		all = make([]uint64, v.size)
		driver.Download(s, all, v.at)
	})
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(a.place, b.place) })
	for place, word := range all {
		if word != 0 {
			pairs = append(pairs, pair{uint64(place), word})
		}
	}
	return pairs, err
}

// eachEntry visits the lanes of each index in words of 64, from the first index on.
// An index's words follow each other, and isNew marks the first of them.
func (v *bitmaps) eachEntry(visit func(index uint32, isNew bool, k int, lanes uint64)) error {
	pairs, err := v.words()
	if err != nil {
		return err
	}
	stride := uint64(v.shape.words)
	for i, p := range pairs {
		if v.shape.width > 1 {
			row := p.place / stride
			visit(v.order.Old(uint32(row)), i == 0 || pairs[i-1].place/stride != row, int(p.place%stride), p.value)
			continue
		}
		for rest := p.value; rest != 0; rest &= rest - 1 {
			visit(v.order.Old(uint32(64*p.place)+uint32(bits.TrailingZeros64(rest))), true, 0, 1)
		}
	}
	return nil
}

func (v *bitmaps) Entries(e *backend.Entries) error {
	stride := int(v.shape.words)
	return v.eachEntry(func(index uint32, isNew bool, k int, lanes uint64) {
		if isNew {
			e.Indices = append(e.Indices, index)
			e.Lanes = append(e.Lanes, make([]uint64, stride)...)
		}
		e.Lanes[len(e.Lanes)-stride+k] = lanes
	})
}

func (v *bitmaps) AppendIndices(dst []uint32) ([]uint32, error) {
	err := v.eachEntry(func(index uint32, isNew bool, _ int, _ uint64) {
		if isNew {
			dst = append(dst, index)
		}
	})
	return dst, err
}

// First finds the least of index − from in each lane. An index below from wraps
// around to more than any other.
func (v *bitmaps) First(from uint32) (uint32, error) {
	least := slices.Repeat([]backend.Word{backend.Min.Identity(backend.Uint32)}, int(v.shape.width))
	err := v.b.do(func(s *driver.Session) {
		x := termArg{kind: userIndex, numbers: v.b.orders.toOld(s, v.order), constant: uint64(from)}
		v.reduceByLane(s, writeArg{mask: v.at}, backend.Min, backend.Uint32, x, least)
	})
	if first := slices.Min(least) + uint64(from); first < uint64(v.shape.n) {
		return uint32(first), err
	}
	return backend.NoVertex, err
}

func (v *bitmaps) CountLanes(counts []int) error {
	sums := make([]backend.Word, v.shape.width)
	err := v.b.do(func(s *driver.Session) {
		v.reduceByLane(s, writeArg{mask: v.at}, backend.Plus, backend.Uint32, termArg{constant: 1}, sums)
	})
	for lane, sum := range sums {
		counts[lane] = int(sum)
	}
	return err
}
