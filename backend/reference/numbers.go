package reference

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

// numberTable is laid out as a bitTable.
type numberTable struct {
	width int
	typ   backend.Type
	words []backend.Word
}

// NewNumbers implements [backend.Calculator].
func (Backend) NewNumbers(s backend.Space, width int, t backend.Type, fill backend.Word) (backend.Numbers, error) {
	return &numberTable{width, t, slices.Repeat([]backend.Word{fill}, s.Len*width)}, nil
}

// NewValues implements [backend.Backend].
func (Backend) NewValues(s backend.Space, width int, fill uint32) (backend.Values, error) {
	return &numberTable{width, backend.Uint32, slices.Repeat([]backend.Word{backend.Word(fill)}, s.Len*width)}, nil
}

func (t *numberTable) Read(lane int, dst []uint32) error {
	return t.ReadLane(lane, word.Cast[byte](dst))
}

func (t *numberTable) ReadLane(lane int, dst []byte) error {
	for i := range len(t.words) / t.width {
		if value := t.words[i*t.width+lane]; t.typ.Size() == 4 {
			word.Cast[uint32](dst)[i] = uint32(value)
		} else {
			word.Cast[uint64](dst)[i] = value
		}
	}
	return nil
}

func (t *numberTable) WriteLane(lane int, src []byte) error {
	for i := range len(t.words) / t.width {
		if t.typ.Size() == 4 {
			t.words[i*t.width+lane] = backend.Word(word.Cast[uint32](src)[i])
		} else {
			t.words[i*t.width+lane] = word.Cast[uint64](src)[i]
		}
	}
	return nil
}

func (t *numberTable) Gather(elements []backend.Element) error {
	for k, e := range elements {
		elements[k].Value = t.words[int(e.Index)*t.width+int(e.Lane)]
	}
	return nil
}

func (t *numberTable) Scatter(elements []backend.Element) error {
	for _, e := range elements {
		t.words[int(e.Index)*t.width+int(e.Lane)] = e.Value
	}
	return nil
}

func (*numberTable) Close() error { return nil }
