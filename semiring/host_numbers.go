package semiring

import (
	"slices"
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

// hostNumbers are the numbers of a backend that cannot compute on them.
//
// Those of type uint32 start as the backend's Values, so that PlusAnd and
// AnyParent run there. Values can only be read whole, so the numbers move to the
// host for good when anything else touches them.
type hostNumbers struct {
	n, width int
	typ      backend.Type

	moving sync.Mutex
	values backend.Values // nil once the numbers are in words
	words  []backend.Word // one lane after another
}

func newHostNumbers(n, width int, t backend.Type, fill backend.Word) *hostNumbers {
	return &hostNumbers{n: n, width: width, typ: t, words: slices.Repeat([]backend.Word{fill}, n*width)}
}

func (h *hostNumbers) moveToHost() error {
	h.moving.Lock()
	defer h.moving.Unlock()
	if h.values == nil {
		return nil
	}
	words, values := make([]backend.Word, 0, h.n*h.width), make([]uint32, h.n)
	for lane := range h.width {
		if err := h.values.Read(lane, values); err != nil {
			return err
		}
		for _, value := range values {
			words = append(words, backend.Word(value))
		}
	}
	err := h.values.Close()
	h.values, h.words = nil, words
	return err
}

func (h *hostNumbers) ReadLane(lane int, dst []byte) error {
	h.moving.Lock()
	defer h.moving.Unlock()
	switch {
	case h.values != nil:
		return h.values.Read(lane, word.Cast[uint32](dst))
	case h.typ.Size() == 8:
		copy(word.Cast[uint64](dst), h.words[lane*h.n:])
	default:
		narrow := word.Cast[uint32](dst)
		for i := range narrow {
			narrow[i] = uint32(h.words[lane*h.n+i])
		}
	}
	return nil
}

func (h *hostNumbers) WriteLane(lane int, src []byte) error {
	if err := h.moveToHost(); err != nil {
		return err
	}
	if h.typ.Size() == 8 {
		copy(h.words[lane*h.n:], word.Cast[uint64](src))
		return nil
	}
	for i, value := range word.Cast[uint32](src) {
		h.words[lane*h.n+i] = backend.Word(value)
	}
	return nil
}

func (h *hostNumbers) Gather(elements []backend.Element) error {
	if err := h.moveToHost(); err != nil {
		return err
	}
	for k, e := range elements {
		elements[k].Value = h.words[int(e.Lane)*h.n+int(e.Index)]
	}
	return nil
}

func (h *hostNumbers) Scatter(elements []backend.Element) error {
	if err := h.moveToHost(); err != nil {
		return err
	}
	for _, e := range elements {
		h.words[int(e.Lane)*h.n+int(e.Index)] = e.Value
	}
	return nil
}

func (h *hostNumbers) Close() error {
	if h.values == nil {
		return nil
	}
	return h.values.Close()
}
