package cuda

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

const unknownCount = -1

// bitmaps is a [backend.Vector] and its [fastpath.Extras].
type bitmaps struct {
	table
	// count is the number of set bits, or unknownCount. It is touched only in sessions.
	count int64
}

// NewVector implements [backend.Backend].
func (b *Backend) NewVector(s backend.Space, width int) (backend.Vector, error) {
	v := &bitmaps{table: table{b: b, order: s.Order, shape: shapeOf(s.Len, width)}}
	if err := v.open("a vector", v.shape.wordCount(), 0); err != nil {
		return nil, err
	}
	return v, nil
}

// addressOf returns where v's bits are, or zero for nil.
func addressOf(v backend.Vector) driver.Pointer {
	if v == nil {
		return 0
	}
	return v.(*bitmaps).at
}

// write queues a step whose output is v.
func (v *bitmaps) write(s *driver.Session, warps int64, st step) {
	st.out, st.shape = v.at, v.shape
	v.count = unknownCount
	v.b.steps.add(s, warps, st)
}

func (v *bitmaps) Clear() error {
	return v.b.do(func(s *driver.Session) {
		if v.count == 0 {
			return
		}
		v.b.steps.setWords(s, v.at, v.size, 0)
		if s.OK() {
			v.count = 0
		}
	})
}

func (v *bitmaps) Combine(c backend.Combination) error {
	st := step{kind: combine, operation: uint32(c.Operator), write: v.writeOf(c.Write), first: addressOf(c.A), second: addressOf(c.B)}
	return v.b.do(func(s *driver.Session) { v.write(s, warpsFor(v.size), st) })
}

func (v *bitmaps) Fill(w backend.Write) error {
	if foreign(w.Mask) {
		return backend.ErrSkip
	}
	st := step{kind: combine, operation: ones, write: v.writeOf(w)}
	return v.b.do(func(s *driver.Session) { v.write(s, warpsFor(v.size), st) })
}

func (v *bitmaps) Insert(e backend.Entries) error { return v.edit(e, insertBits, backend.Or) }

func (v *bitmaps) Remove(e backend.Entries) error { return v.edit(e, removeBits, backend.AndNot) }

// edit sends e as a list of words for a step of one kind, or, if that would be
// longer, as a whole bitmap for an operator.
func (v *bitmaps) edit(e backend.Entries, kind uint32, operator backend.Operator) error {
	if len(e.Lanes) > 1 && 2*int64(len(e.Lanes)) > v.size {
		words := make([]uint64, v.size)
		v.eachWordOf(e, func(p pair) { words[p.place] |= p.value })
		return v.b.do(func(s *driver.Session) { v.combineWith(s, operator, words) })
	}
	var pairs []pair
	v.eachWordOf(e, func(p pair) { pairs = append(pairs, p) })
	return v.b.do(func(s *driver.Session) {
		for piece := range slices.Chunk(pairs, listPiece/2) {
			v.count = unknownCount
			v.b.steps.addWithPairs(s, step{kind: kind, out: v.at}, piece)
		}
	})
}

// eachWordOf visits the words of e that are not zero, at their places in v.
func (v *bitmaps) eachWordOf(e backend.Entries, visit func(pair)) {
	stride := int(v.shape.words)
	for k, index := range e.Indices {
		for w, lanes := range e.Lanes[k*stride : (k+1)*stride] {
			if lanes != 0 {
				place, shift := v.locate(index, 64*w)
				visit(pair{place, lanes << shift})
			}
		}
	}
}

// locate returns the word and the bit of an index and a lane.
func (v *bitmaps) locate(index uint32, lane int) (word, bit uint64) {
	stored := uint64(v.order.New(index))
	if v.shape.width == 1 {
		return stored / 64, stored % 64
	}
	return stored*uint64(v.shape.words) + uint64(lane/64), uint64(lane % 64)
}

// combineWith combines v with the host's words, a piece at a time.
func (v *bitmaps) combineWith(s *driver.Session, operator backend.Operator, words []uint64) {
	v.count = unknownCount
	at := v.at
	for piece := range slices.Chunk(words, listPiece) {
		st := step{kind: combine, operation: uint32(operator), out: at, first: at, second: send(s, &v.b.steps, piece)}
		st.shape = shapeArg{rows: uint32(len(piece)), words: 1}
		v.b.steps.add(s, warpsFor(int64(len(piece))), st)
		at = at.Plus(8 * listPiece)
	}
}
