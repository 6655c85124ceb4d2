package graphio

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

// Names maps the vertices of a graph, 0 to Len()-1, to what a file calls them,
// and back. It is immutable and safe for use by many goroutines.
//
// Consecutive numbers take no memory, and other numbers eight bytes each.
type Names struct {
	n     int
	first uint64     // the name of vertex 0, if ids and text are nil
	ids   []uint64   // rising
	text  *textTable // its slots are filled on the first lookup
	index sync.Once
}

// Numbered returns the names first, first+1, … of n vertices. It panics if n
// is negative.
func Numbered(first uint32, n int) *Names {
	if n < 0 {
		panic("graphio.Numbered: negative count")
	}
	return &Names{n: n, first: uint64(first)}
}

// NewNames returns the names that call vertex i names[i]. They must differ.
func NewNames(names []string) (*Names, error) {
	if len(names) > vector.MaxLen {
		return nil, fmt.Errorf("%w: %d names; the limit is %d", matrix.ErrSize, len(names), vector.MaxLen)
	}
	t := newTextTable()
	for i, name := range names {
		if earlier := t.intern([]byte(name)); int(earlier) != i {
			return nil, fmt.Errorf("%w: vertices %d and %d are both named %q", matrix.ErrArgument, earlier, i, name)
		}
	}
	return textNames(t), nil
}

func textNames(t *textTable) *Names {
	t.slots = nil
	return &Names{n: t.len(), text: t}
}

// numberNames adopts ids, which rise strictly.
func numberNames(ids []uint64) *Names {
	n := len(ids)
	switch {
	case n == 0:
		return &Names{}
	case ids[n-1]-ids[0] == uint64(n-1):
		return &Names{n: n, first: ids[0]}
	}
	return &Names{n: n, ids: ids}
}

// Len returns the number of vertices.
func (s *Names) Len() int { return s.n }

// Numeric reports whether the names are whole numbers that rise with the
// index, and so need no quoting in any output.
func (s *Names) Numeric() bool { return s.text == nil }

// Name returns the name of vertex i, which must be below Len.
func (s *Names) Name(i uint32) string { return string(s.AppendName(make([]byte, 0, 32), i)) }

// AppendName appends Name(i) to dst.
func (s *Names) AppendName(dst []byte, i uint32) []byte {
	switch {
	case s.text != nil:
		return append(dst, s.text.at(i)...)
	case s.ids != nil:
		return strconv.AppendUint(dst, s.ids[i], 10)
	}
	return strconv.AppendUint(dst, s.first+uint64(i), 10)
}

// Index returns the vertex with exactly this name, if there is one.
func (s *Names) Index(name string) (uint32, bool) {
	if s.text != nil {
		s.index.Do(func() { s.text.rehash() })
		return s.text.find([]byte(name))
	}
	id, ok := plainNumber([]byte(name))
	if !ok {
		return 0, false
	}
	if s.ids != nil {
		i, found := slices.BinarySearch(s.ids, id)
		if !found {
			return 0, false
		}
		return uint32(i), true
	}
	if id < s.first || id-s.first >= uint64(s.n) {
		return 0, false
	}
	return uint32(id - s.first), true
}

// plainNumber parses a number that prints as it was written: "7", not "07" or "+7".
func plainNumber(b []byte) (uint64, bool) {
	if len(b) > 1 && b[0] == '0' {
		return 0, false
	}
	return wholeNumber(b)
}

// wholeNumber parses decimal digits.
func wholeNumber(b []byte) (n uint64, ok bool) {
	for _, c := range b {
		digit := uint64(c - '0')
		if digit > 9 || n >= math.MaxUint64/10 && n > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, len(b) > 0
}
