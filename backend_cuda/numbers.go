package cuda

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/word"
)

// numbers is a [backend.Numbers]. Those of type Uint32 are a [backend.Values] too.
type numbers struct {
	table
	typ backend.Type
}

func (b *Backend) newNumbers(s backend.Space, width int, t backend.Type, fill backend.Word) (*numbers, error) {
	v := &numbers{table{b: b, order: s.Order, shape: shapeOf(s.Len, width)}, t}
	size := int64(s.Len) * int64(width)
	if t.Size() == 4 {
		size, fill = (size+1)/2, fill<<32|fill
	}
	return v, v.open("a vector of numbers", size, fill)
}

// NewValues implements [backend.Backend].
func (b *Backend) NewValues(s backend.Space, width int, fill uint32) (backend.Values, error) {
	v, err := b.newNumbers(s, width, backend.Uint32, backend.Word(fill))
	if err != nil {
		return nil, err
	}
	return v, nil
}

// NewNumbers implements [backend.Calculator].
func (b *Backend) NewNumbers(s backend.Space, width int, t backend.Type, fill backend.Word) (backend.Numbers, error) {
	v, err := b.newNumbers(s, width, t, fill)
	if err != nil {
		return nil, err
	}
	return v, nil
}

// step returns a step of some kind on v.
func (v *numbers) step(kind uint32) step {
	return step{kind: kind, shape: v.shape, numbers: v.at, typ: uint32(v.typ)}
}

// moveLane queues a step that moves a lane to or from a list in the user's order.
func (v *numbers) moveLane(s *driver.Session, kind uint32, lane int, list driver.Pointer) {
	st := v.step(kind)
	st.list, st.x = list, termArg{numbers: v.b.orders.toNew(s, v.order), constant: uint64(lane)}
	v.b.steps.add(s, warpsFor(int64(v.shape.n)), st)
	v.b.steps.flush(s)
}

// inUserOrder reports whether v's memory is just what a user reads and writes.
func (v *numbers) inUserOrder() bool { return v.order == nil && v.shape.width == 1 }

func (v *numbers) Read(lane int, dst []uint32) error { return v.ReadLane(lane, word.Cast[byte](dst)) }

func (v *numbers) ReadLane(lane int, dst []byte) error {
	return v.b.do(func(s *driver.Session) {
		from := v.at
		if !v.inUserOrder() {
			from = v.b.steps.listRoom(s, int64(len(dst)+7)/8)
			v.moveLane(s, gatherLane, lane, from)
		}
		v.b.steps.flush(s)
		driver.Download(s, dst, from)
	})
}

func (v *numbers) WriteLane(lane int, src []byte) error {
	return v.b.do(func(s *driver.Session) {
		if !v.inUserOrder() {
			v.moveLane(s, scatterLane, lane, send(s, &v.b.steps, src))
			return
		}
		v.b.steps.flush(s)
		driver.Upload(s, v.at, src)
	})
}

func (v *numbers) pairOf(e backend.Element) pair {
	return pair{uint64(v.order.New(e.Index))*uint64(v.shape.width) + uint64(e.Lane), e.Value}
}

func (v *numbers) Gather(elements []backend.Element) error {
	pairs := make([]pair, min(len(elements), listPiece/2))
	return v.b.do(func(s *driver.Session) {
		q := &v.b.steps
		for piece := range slices.Chunk(elements, listPiece/2) {
			pairs = pairs[:len(piece)]
			for k, e := range piece {
				pairs[k] = v.pairOf(e)
			}
			st := v.step(gather)
			st.list = q.listRoom(s, 2*int64(len(pairs)))
			q.addWithPairs(s, st, pairs)
			q.flush(s)
			driver.Download(s, pairs, st.list)
			for k, p := range pairs {
				piece[k].Value = narrowed(v.typ, p.value)
			}
		}
	})
}

// Scatter leaves out all but the last element of each place, since the device
// stores them in any order.
func (v *numbers) Scatter(elements []backend.Element) error {
	var pairs []pair
	taken := make(map[uint64]bool, len(elements))
	for _, e := range slices.Backward(elements) {
		p := v.pairOf(e)
		if !taken[p.place] {
			taken[p.place] = true
			pairs = append(pairs, p)
		}
	}
	return v.b.do(func(s *driver.Session) {
		for piece := range slices.Chunk(pairs, listPiece/2) {
			v.b.steps.addWithPairs(s, v.step(scatter), piece)
		}
	})
}

// widened returns a number as the kernels hold it, and narrowed the reverse.
func widened(t backend.Type, x backend.Word) uint64 {
	if t == backend.Int32 {
		return uint64(int32(x))
	}
	return x
}

func narrowed(t backend.Type, x uint64) backend.Word {
	if t.Size() == 4 {
		return uint64(uint32(x))
	}
	return x
}
