package graphio

import "github.com/boolblas/boolblas/matrix/graphio/internal/naming"

// Names maps the vertices of a graph, 0 to Len()-1, to what a file calls them,
// and back. It is immutable and safe for use by many goroutines.
//
// Consecutive numbers take no memory, and other numbers eight bytes each.
type Names naming.Names

// Numbered returns the names first, first+1, … of n vertices. It panics if n
// is negative.
func Numbered(first uint32, n int) *Names {
	if n < 0 {
		panic("graphio.Numbered: negative count")
	}
	return (*Names)(naming.Consecutive(uint64(first), n))
}

// NewNames returns the names that call vertex i names[i]. They must differ,
// and be UTF-8 that is not empty and has no zero byte.
func NewNames(names []string) (*Names, error) {
	made, err := naming.OfStrings(names)
	return (*Names)(made), err
}

func (s *Names) inner() *naming.Names { return (*naming.Names)(s) }

// Len returns the number of vertices.
func (s *Names) Len() int { return s.inner().Len() }

// Numeric reports whether the names are whole numbers that rise with the
// index, and so need no quoting in any output.
func (s *Names) Numeric() bool { return s.inner().Numeric() }

// Name returns the name of vertex i, which must be below Len.
func (s *Names) Name(i uint32) string { return s.inner().Name(i) }

// AppendName appends Name(i) to dst.
func (s *Names) AppendName(dst []byte, i uint32) []byte { return s.inner().AppendName(dst, i) }

// Index returns the vertex with exactly this name, if there is one.
func (s *Names) Index(name string) (uint32, bool) { return s.inner().Index(name) }
