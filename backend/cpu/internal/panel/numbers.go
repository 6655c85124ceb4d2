package panel

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/word"
)

// Numbers has a number for each vertex and lane: that of lane k at vertex v is
// element v·width+k.
type Numbers struct {
	typ   backend.Type
	width int
	data  []byte

	// While tracked is set, each number outside written equals base. So a fill, or
	// the zeroing of counts, costs by what was written since the last.
	written *Batch
	base    backend.Word
	tracked bool
}

// Term is an input of an operation on numbers.
type Term struct {
	// Data is the memory of an array. If it is empty, Constant is in each place.
	Data     []byte
	Constant backend.Word
	Type     backend.Type
	// Narrow is set if Data has one number for each vertex, which is in each lane.
	Narrow bool
}

// NewNumbers returns width numbers for each of n vertices, all set to fill.
func NewNumbers(m Machine, n, width int, t backend.Type, fill backend.Word) *Numbers {
	size := n * width * t.Size()
	data := word.Cast[byte](memory.Make[uint64]((size + 7) / 8))[:size]
	y := &Numbers{typ: t, width: width, data: data, written: New(m, n, width), tracked: true}
	y.fill(fill)
	return y
}

// Type returns that of the numbers.
func (y *Numbers) Type() backend.Type { return y.typ }

// Term returns y as an input.
func (y *Numbers) Term() Term { return Term{Data: y.data, Type: y.typ} }

// Get returns one number.
func (y *Numbers) Get(lane int, v uint32) backend.Word {
	return numberAt(y.data, y.typ.Size(), int(v)*y.width+lane)
}

// Set changes one number.
func (y *Numbers) Set(lane int, v uint32, value backend.Word) {
	setNumber(y.data, y.typ.Size(), int(v)*y.width+lane, value)
	if y.tracked {
		y.written.InsertLane(lane, []uint32{v})
		y.trackIfFew()
	}
}

// ReadLane copies a lane into the memory of a slice. Place is as for [Batch.Insert].
func (y *Numbers) ReadLane(lane int, dst []byte, place []uint32) {
	size := y.typ.Size()
	for i := range len(dst) / size {
		setNumber(dst, size, i, y.Get(lane, placeOf(place, uint32(i))))
	}
}

// WriteLane is the reverse of [Numbers.ReadLane].
func (y *Numbers) WriteLane(lane int, src []byte, place []uint32) {
	y.untrack()
	size := y.typ.Size()
	for i := range len(src) / size {
		y.Set(lane, placeOf(place, uint32(i)), numberAt(src, size, i))
	}
}

func placeOf(place []uint32, i uint32) uint32 {
	if place == nil {
		return i
	}
	return place[i]
}

func (y *Numbers) untrack() {
	y.tracked = false
	y.written.Clear()
}

// mostWritten is the number of written places that are worth tracking.
func (y *Numbers) mostWritten() int64 {
	return int64(y.width) * int64(y.written.n/writtenShare+fewVertices)
}

func (y *Numbers) trackIfFew() {
	if y.written.Count() > y.mostWritten() {
		y.untrack()
	}
}

// noteWritten follows a write to some bits of the panel in hand. Counts are tracked
// however many they are, since the next product may zero only some of them.
func (w *work) noteWritten(y *Numbers, bits *panel, counts bool) {
	if !y.tracked {
		return
	}
	w.add(&y.written.panels[w.first/maxLanes], bits)
	if !counts {
		y.trackIfFew()
	}
}

// fill sets each number to value.
func (y *Numbers) fill(value backend.Word) {
	var changed Mask
	if y.tracked && y.base == value {
		changed.Batch = y.written
	}
	y.put(changed, value)
	y.written.Clear()
	y.base, y.tracked = value, true
}

// put sets the numbers that a mask allows, and does not note it.
func (y *Numbers) put(mask Mask, value backend.Word) {
	y.compute(mask, backend.First, Term{Constant: value, Type: y.typ}, Term{})
}

// zeroCounts zeroes the counts that a write does not keep or add to.
func (y *Numbers) zeroCounts(write Write) {
	mask := write.Mask
	switch {
	case write.Overwrites():
		y.fill(0)
		return
	case write.Accumulate && (!write.Replace || !mask.filter(0).exists()):
		return
	case write.Accumulate:
		mask.Complement = !mask.Complement
	}
	if !y.tracked || y.base != 0 {
		y.written.Compare(Write{}, y.Term(), backend.NotEqual, Term{Type: y.typ})
		y.base, y.tracked = 0, true
	}
	w := y.written.takeWork()
	for k := range y.written.panels {
		w.focus(y.width, k)
		written := &y.written.panels[k]
		w.restrict(&w.result, written, mask.filter(k))
		w.visit(filter{panel: &w.result}, visiting{action: computing, out: y.data, typ: y.typ, width: y.width,
			operator: backend.First, x: Term{Type: y.typ}})
		w.remove(written, &w.result)
		w.result.reset()
	}
	w.release()
}
