package graphio

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/vector"
)

// Names maps the vertices of a graph, 0 to Len()-1, to what a file calls them,
// and back. It is immutable and safe for use by many goroutines.
//
// Consecutive numbers take no memory, and other numbers eight bytes each.
type Names struct {
	n     int
	first uint64     // the name of vertex 0, of consecutive numbers
	ids   []uint64   // rising
	text  *textTable // its slots are filled on the first lookup
	index sync.Once
	sides []*Names // of a bipartite graph, told apart by sidePrefixes
}

var sidePrefixes = [2]string{"L", "R"}

// Numbered returns the names first, first+1, … of n vertices. It panics if n
// is negative.
func Numbered(first uint32, n int) *Names {
	if n < 0 {
		panic("graphio.Numbered: negative count")
	}
	return &Names{n: n, first: uint64(first)}
}

// NewNames returns the names that call vertex i names[i]. They must differ,
// and be UTF-8 that is not empty and has no zero byte.
func NewNames(names []string) (*Names, error) {
	if len(names) > vector.MaxLen {
		return nil, fmt.Errorf("%w: %d names; the limit is %d", matrix.ErrSize, len(names), vector.MaxLen)
	}
	t := newTextTable()
	for i, name := range names {
		if !validName([]byte(name)) {
			return nil, fmt.Errorf("%w: the name of vertex %d, %q, is empty or is not text", matrix.ErrArgument, i, name)
		}
		if earlier := t.intern([]byte(name), hashOf([]byte(name))); int(earlier) != i {
			return nil, fmt.Errorf("%w: vertices %d and %d are both named %q", matrix.ErrArgument, earlier, i, name)
		}
	}
	return textNames(t), nil
}

func validName(name []byte) bool {
	return len(name) > 0 && utf8.Valid(name) && bytes.IndexByte(name, 0) < 0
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
func (s *Names) Numeric() bool { return s.text == nil && s.sides == nil }

// Name returns the name of vertex i, which must be below Len.
func (s *Names) Name(i uint32) string { return string(s.AppendName(make([]byte, 0, 32), i)) }

// AppendName appends Name(i) to dst.
func (s *Names) AppendName(dst []byte, i uint32) []byte {
	switch {
	case s.text != nil:
		return append(dst, s.text.at(i)...)
	case s.sides != nil && int(i) < s.sides[0].n:
		return s.sides[0].AppendName(append(dst, sidePrefixes[0]...), i)
	case s.sides != nil:
		return s.sides[1].AppendName(append(dst, sidePrefixes[1]...), i-uint32(s.sides[0].n))
	}
	return strconv.AppendUint(dst, s.id(i), 10)
}

// id returns a Numeric name.
func (s *Names) id(i uint32) uint64 {
	if s.ids != nil {
		return s.ids[i]
	}
	return s.first + uint64(i)
}

func (s *Names) consecutive() bool { return s.Numeric() && s.ids == nil }

func (s *Names) bytes() int64 {
	if s.text != nil {
		return s.text.size()
	}
	if s.sides != nil {
		return s.sides[0].bytes() + s.sides[1].bytes()
	}
	return 8 * int64(len(s.ids))
}

// Index returns the vertex with exactly this name, if there is one.
func (s *Names) Index(name string) (uint32, bool) {
	if s.text != nil {
		s.index.Do(func() { s.text.rehash() })
		return s.text.find([]byte(name))
	}
	offset := 0
	for k, side := range s.sides {
		if own, ok := strings.CutPrefix(name, sidePrefixes[k]); ok {
			if i, ok := side.Index(own); ok {
				return uint32(offset) + i, true
			}
		}
		offset += side.n
	}
	if id, ok := plainNumber([]byte(name)); ok && s.Numeric() {
		return s.indexOf(id)
	}
	return 0, false
}

// indexOf is the inverse of id.
func (s *Names) indexOf(id uint64) (uint32, bool) {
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
