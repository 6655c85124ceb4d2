package semiring

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// The operations in this file serve a backend that is no [backend.Calculator], or
// declines a call. They move the masked numbers to the host and back.

// chunkElements bounds the memory of one such move.
const chunkElements = 1 << 12

// eachChunk shows use the places that the mask of o allows, some at a time. The
// places of one index come in a row, and in one chunk.
func eachChunk(s *Space, width int, o Option, use func(elements []backend.Element) error) error {
	b := takeBuffers()
	defer b.release()
	maskWidth := 1
	if o.has(hasMask) {
		maskWidth = o.mask.width
		if err := o.mask.impl.Entries(&b.Entries); err != nil {
			return err
		}
	}
	allowed, stride := b.Entries, laneWords(maskWidth)
	if !o.has(hasMask) || o.has(complement) {
		allowed = allEntries(s.Len(), maskWidth)
		for k, i := range b.Indices {
			for j, word := range b.Lanes[k*stride : (k+1)*stride] {
				allowed.Lanes[int(i)*stride+j] &^= word
			}
		}
	}
	if width == 1 && o.has(hasMask) && !o.has(complement) { // the usual way to read a frontier's numbers
		for indices := range slices.Chunk(allowed.Indices, chunkElements) {
			b.elements = slices.Grow(b.elements[:0], len(indices))[:len(indices)]
			for k, i := range indices {
				b.elements[k] = backend.Element{Index: i}
			}
			if err := use(b.elements); err != nil {
				return err
			}
		}
		return nil
	}
	for k, i := range allowed.Indices {
		for first := range setLanes(allowed.Lanes[k*stride : (k+1)*stride]) {
			for more := range uint32(width / maskWidth) { // a narrow mask's lane stands for all
				b.elements = append(b.elements, backend.Element{Index: i, Lane: first + more})
			}
		}
		if len(b.elements) >= chunkElements {
			if err := use(b.elements); err != nil {
				return err
			}
			b.elements = b.elements[:0]
		}
	}
	if len(b.elements) == 0 {
		return nil
	}
	return use(b.elements)
}

// source is a checked term, from which the host reads numbers.
type source struct {
	backend.Term
	typ    backend.Type
	narrow bool // it has one lane, which stands for all
	read   []backend.Element
}

func (t term) source(checked backend.Term, typ backend.Type) *source {
	return &source{Term: checked, typ: typ, narrow: t.array != nil && t.array.width == 1}
}

// at returns the term's numbers at some places. They are valid until the next call.
func (s *source) at(places []backend.Element) ([]backend.Element, error) {
	s.read = append(s.read[:0], places...)
	for k := range s.read {
		s.read[k].Value = s.Constant
		if s.narrow {
			s.read[k].Lane = 0
		}
	}
	if s.Numbers == nil {
		return s.read, nil
	}
	return s.read, s.Numbers.Gather(s.read)
}

// eachPair is eachChunk with the numbers of two terms at the places.
func eachPair(h *handle, x, y *source, o Option, use func(places, xs, ys []backend.Element) error) error {
	return eachChunk(h.space, h.width, o, func(places []backend.Element) error {
		xs, err := x.at(places)
		if err != nil {
			return err
		}
		ys, err := y.at(places)
		if err != nil {
			return err
		}
		return use(places, xs, ys)
	})
}

func (a *array) computeOnHost(x *source, operator Arithmetic, y *source, o Option) error {
	return eachPair(&a.handle, x, y, o, func(places, xs, ys []backend.Element) error {
		for k := range places {
			places[k].Value = operator.Apply(a.typ, a.typ.Convert(x.typ, xs[k].Value), ys[k].Value)
		}
		return a.impl.Scatter(places)
	})
}

func compareOnHost(w *operand, x *source, relation Relation, y *source, o Option) error {
	var result Entries
	err := eachPair(&w.handle, x, y, o, func(places, xs, ys []backend.Element) error {
		for k, e := range places {
			if relation.Holds(x.typ, xs[k].Value, ys[k].Value) {
				appendBit(&result, w.width, e.Index, e.Lane)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return w.writeEntries(result, o)
}

func (a *array) reduceOnHost(r backend.Reduction, o Option) error {
	return eachChunk(a.space, a.width, o, func(terms []backend.Element) error {
		if err := a.impl.Gather(terms); err != nil {
			return err
		}
		if r.ByIndex == nil {
			for _, e := range terms {
				r.ByLane[e.Lane] = r.Operator.Apply(a.typ, r.ByLane[e.Lane], e.Value)
			}
			return nil
		}
		var sums []backend.Element
		for _, e := range terms {
			if last := len(sums) - 1; last >= 0 && sums[last].Index == e.Index {
				sums[last].Value = r.Operator.Apply(a.typ, sums[last].Value, e.Value)
			} else {
				sums = append(sums, backend.Element{Index: e.Index, Value: e.Value})
			}
		}
		return accumulateOnHost(r.ByIndex, a.typ, r.Operator, sums)
	})
}

// accumulateOnHost combines each element with the number in its place, and stores it.
func accumulateOnHost(y backend.Numbers, t backend.Type, operator Arithmetic, elements []backend.Element) error {
	old, err := (&source{Term: backend.Term{Numbers: y}}).at(elements)
	if err != nil {
		return err
	}
	for k, e := range elements {
		elements[k].Value = operator.Apply(t, old[k].Value, e.Value)
	}
	return y.Scatter(elements)
}
