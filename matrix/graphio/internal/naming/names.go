// Package naming holds the names of a graph's vertices, and the hash tables
// that number them while a file is read.
package naming

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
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
	text  *TextTable // its slots are filled on the first lookup
	index sync.Once
	sides []*Names // of a bipartite graph, told apart by sidePrefixes
}

var sidePrefixes = [2]string{"L", "R"}

// OfStrings returns the names that call vertex i names[i]. They must differ,
// and be UTF-8 that is not empty and has no zero byte.
func OfStrings(names []string) (*Names, error) {
	if len(names) > vector.MaxLen {
		return nil, fmt.Errorf("%w: %d names; the limit is %d", matrix.ErrSize, len(names), vector.MaxLen)
	}
	t := NewTextTable()
	for i, name := range names {
		if !validName([]byte(name)) {
			return nil, fmt.Errorf("%w: the name of vertex %d, %q, is empty or is not text", matrix.ErrArgument, i, name)
		}
		if earlier := t.Intern([]byte(name), Hash([]byte(name))); int(earlier) != i {
			return nil, fmt.Errorf("%w: vertices %d and %d are both named %q", matrix.ErrArgument, earlier, i, name)
		}
	}
	return OfText(t), nil
}

func validName(name []byte) bool {
	return len(name) > 0 && utf8.Valid(name) && bytes.IndexByte(name, 0) < 0
}

// OfText adopts t, and names vertex i by its string i.
func OfText(t *TextTable) *Names {
	t.slots = nil
	return &Names{n: t.Len(), text: t}
}

// OfNumbers adopts ids, which rise strictly.
func OfNumbers(ids []uint64) *Names {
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
		return append(dst, s.text.At(i)...)
	case s.sides != nil && int(i) < s.sides[0].n:
		return s.sides[0].AppendName(append(dst, sidePrefixes[0]...), i)
	case s.sides != nil:
		return s.sides[1].AppendName(append(dst, sidePrefixes[1]...), i-uint32(s.sides[0].n))
	}
	return strconv.AppendUint(dst, s.ID(i), 10)
}

// ID returns a Numeric name.
func (s *Names) ID(i uint32) uint64 {
	if s.ids != nil {
		return s.ids[i]
	}
	return s.first + uint64(i)
}

// Consecutive reports whether the names are numbers without gaps.
func (s *Names) Consecutive() bool { return s.Numeric() && s.ids == nil }

// Bytes returns the memory that the names hold.
func (s *Names) Bytes() int64 {
	if s.text != nil {
		return s.text.Size()
	}
	if s.sides != nil {
		return s.sides[0].Bytes() + s.sides[1].Bytes()
	}
	return 8 * int64(len(s.ids))
}

// Index returns the vertex with exactly this name, if there is one.
func (s *Names) Index(name string) (uint32, bool) {
	if s.text != nil {
		s.index.Do(func() { s.text.rehash() })
		return s.text.Find([]byte(name))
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
	if id, ok := numeral.Plain([]byte(name)); ok && s.Numeric() {
		return s.IndexOf(id)
	}
	return 0, false
}

// IndexOf is the inverse of id.
func (s *Names) IndexOf(id uint64) (uint32, bool) {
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

// Consecutive returns the names first, first+1, … of n vertices.
func Consecutive(first uint64, n int) *Names { return &Names{n: n, first: first} }

// Bipartite returns the names of two sides: L and each of left, then R and each of right.
func Bipartite(left, right *Names) *Names {
	return &Names{n: left.n + right.n, sides: []*Names{left, right}}
}

// First returns the name of vertex 0, of consecutive numbers.
func (s *Names) First() uint64 { return s.first }

// IDs returns the names, of numbers that are not consecutive.
func (s *Names) IDs() []uint64 { return s.ids }

// Text returns the table of the names, or nil unless they are text.
func (s *Names) Text() *TextTable { return s.text }
