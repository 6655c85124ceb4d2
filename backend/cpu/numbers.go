package cpu

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/word"
)

// numbers are one lane of numbers, in storage order.
//
// They remember the constant that last filled them, and which words of places
// have been written since. To fill them with it again then costs by those words,
// so a small traversal of a large graph can reuse them.
type numbers struct {
	b     *Backend
	space backend.Space
	typ   backend.Type
	data  []byte // padded to a whole word of places

	background backend.Word
	written    []uint32 // words, each once
	isWritten  []bool
	allWritten bool // too many were written to list them

	terms []byte // for a product into these numbers: a copy of its input
}

func newNumbers(b *Backend, s backend.Space, t backend.Type, fill backend.Word) *numbers {
	words := wordsFor(s.Len)
	x := &numbers{b: b, space: s, typ: t, written: make([]uint32, 0, words/writtenShare+1), isWritten: make([]bool, words)}
	x.data = x.newArray()
	x.fill(fill)
	return x
}

func (x *numbers) newArray() []byte {
	return word.Cast[byte](memory.Make[uint64](8 * wordsFor(x.space.Len) * x.typ.Size()))
}

// fill sets each number to a constant.
func (x *numbers) fill(constant backend.Word) {
	c := x.b.newCalculation(x.typ)
	c.put(x.differingFrom(constant, everywhere(x.space.Len)), x.data, numeric.Term{Constant: constant})
	c.release()
	for _, w := range x.written {
		x.isWritten[w] = false
	}
	x.background, x.written, x.allWritten = constant, x.written[:0], false
}

// differingFrom narrows r to the words that may hold something other than a
// constant, where that shortens it.
func (x *numbers) differingFrom(constant backend.Word, r region) region {
	if constant == x.background && !x.allWritten && len(x.written) < r.span() {
		r.words, r.listed, r.exact = x.written, true, false
		r.count = min(r.count, 64*len(x.written))
	}
	return r
}

// willWrite must precede each change to data.
func (x *numbers) willWrite(r *region) {
	x.allWritten = x.allWritten || !r.listed
	for _, w := range r.words {
		if x.allWritten {
			return
		}
		x.willWriteWord(w)
	}
}

func (x *numbers) willWriteWord(w uint32) {
	n := len(x.written)
	if n == cap(x.written) {
		x.allWritten = true
		return
	}
	x.written = append(x.written, w)[:n+1-oneIf(x.isWritten[w])]
	x.isWritten[w] = true
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// put sets the numbers of a region to a constant.
func (x *numbers) put(r region, constant backend.Word) {
	if r.count == x.space.Len {
		x.fill(constant)
		return
	}
	if constant != x.background {
		x.willWrite(&r)
	}
	c := x.b.newCalculation(x.typ)
	c.put(x.differingFrom(constant, r), x.data, numeric.Term{Constant: constant})
	c.release()
}

// Read implements [backend.Values].
func (x *numbers) Read(lane int, dst []uint32) error { return x.ReadLane(lane, word.Cast[byte](dst)) }

func (x *numbers) ReadLane(_ int, dst []byte) error {
	x.permute(dst, x.data, x.space.Order.ToNew())
	return nil
}

func (x *numbers) WriteLane(_ int, src []byte) error {
	x.allWritten = true
	x.permute(x.data, src, x.space.Order.ToOld())
	return nil
}

// permute sets dst[i] to src[places[i]], or copies if there are no places.
func (x *numbers) permute(dst, src []byte, places []uint32) {
	c := x.b.newCalculation(x.typ)
	defer c.release()
	r := everywhere(x.space.Len)
	c.out, c.x, c.places = dst, numeric.Term{Data: src}, places
	cost := float64(permuteCost)
	if places == nil {
		cost = numberCost
	}
	c.run(r, (*calculation).permute, calculationGrain, cost*float64(r.count))
}

func (x *numbers) Gather(elements []backend.Element) error {
	narrow, wide := word.Cast[uint32](x.data), word.Cast[uint64](x.data)
	for k, e := range elements {
		if v := x.space.Order.New(e.Index); x.typ.Size() == 4 {
			elements[k].Value = backend.Word(narrow[v])
		} else {
			elements[k].Value = wide[v]
		}
	}
	return nil
}

func (x *numbers) Scatter(elements []backend.Element) error {
	narrow, wide := word.Cast[uint32](x.data), word.Cast[uint64](x.data)
	for _, e := range elements {
		v := x.space.Order.New(e.Index)
		x.willWriteWord(v / 64)
		if x.typ.Size() == 4 {
			narrow[v] = uint32(e.Value)
		} else {
			wide[v] = e.Value
		}
	}
	return nil
}

func (*numbers) Accepts(f backend.Feature) bool {
	return f == fastpath.Reuse || f == fastpath.Collected
}

func (*numbers) Close() error { return nil }
