// Package numeric holds the inner loops of the operations on numbers.
//
// A mask reaches them as a list of groups. A group is one word of the mask with
// the place of its first element, so a kernel costs by the words that are not
// zero, and one kernel serves vectors and batches of any shape.
//
// Each kernel has a Go twin, which defines it. The commonest element-wise ones
// also have versions in assembly. Those check no bounds, and touch no element
// whose bit is clear.
package numeric

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

// Group stands for element At+k of an array, for each bit k of Bits.
type Group = struct {
	At   int
	Bits uint64
}

// Term is the memory of an array or, if that is empty, a constant.
type Term = struct {
	Data     []byte
	Constant backend.Word
}

const (
	types       = backend.Float64 + 1
	arithmetics = backend.First + 1
)

// Set is the kernels that one instruction set has in assembly. Nil stands for the twin.
type Set struct {
	compute [types][arithmetics]func(groups []Group, out []byte, x, y Term)
	// compare keeps the bits where the relation holds or, if flip is all ones, fails.
	compare [types][backend.AtMost + 1]func(groups []Group, x, y Term, flip uint64)
	// fill32 is compute for a constant of 32 bits.
	fill32 func(groups []Group, out []byte, constant backend.Word)
}

var portable Set

// Compute sets out = x operator y in the groups. Out may be x or y.
func (s *Set) Compute(t backend.Type, operator backend.Arithmetic, groups []Group, out []byte, x, y Term) {
	if s.fill32 != nil && operator == backend.First && t.Size() == 4 && len(x.Data) == 0 {
		s.fill32(groups, out, x.Constant)
		return
	}
	if kernel := s.compute[t][operator]; kernel != nil {
		kernel(groups, out, x, y)
		return
	}
	twins[t].compute(operator, groups, out, x, y)
}

// Compare keeps the bits of the groups where x relation y holds.
func (s *Set) Compare(t backend.Type, relation backend.Relation, groups []Group, x, y Term) {
	var flip uint64
	switch relation {
	case backend.NotEqual:
		relation, flip = backend.Equal, ^flip
	case backend.Greater:
		relation, x, y = backend.Less, y, x
	case backend.AtLeast:
		relation, x, y = backend.AtMost, y, x
	}
	if relation == backend.AtMost && t != backend.Float64 { // a NaN is neither
		relation, x, y, flip = backend.Less, y, x, ^flip
	}
	if kernel := s.compare[t][relation]; kernel != nil {
		kernel(groups, x, y, flip)
		return
	}
	twins[t].compare(relation, groups, x, y, flip)
}

// Convert sets out = x in the groups, where they have different types.
func Convert(to, from backend.Type, groups []Group, out, x []byte) {
	twins[from].convert(to, groups, out, x)
}

// Reduce combines first and the elements of x in the groups by Plus, Min or Max.
func Reduce(t backend.Type, operator backend.Arithmetic, groups []Group, x []byte, first backend.Word) backend.Word {
	return twins[t].reduce(operator, groups, x, first)
}

// SumEdges takes x[from[k]] into y[to[k]] by Plus, Min or Max, for each k. If x
// is a constant, the sum is Plus and from is not read.
func SumEdges(t backend.Type, sum backend.Arithmetic, y []byte, to []uint32, x Term, from []uint32) {
	twins[t].sumEdges(sum, y, to, x, from)
}

// Rows is a matrix in compressed sparse rows.
type Rows struct {
	Offsets []int64
	Indices []uint32
}

// SumRows takes into y[v], for each v in the groups, x[u] for each u in row v, by
// Plus, Min or Max. None of the rows is empty. If x is a constant, the sum is Plus.
func (s *Set) SumRows(t backend.Type, sum backend.Arithmetic, groups []Group, y []byte, rows Rows, x Term) {
	twins[t].sumRows(sum, groups, y, rows, x)
}

// twin is the Go kernels for one type.
type twin interface {
	compute(operator backend.Arithmetic, groups []Group, out []byte, x, y Term)
	compare(relation backend.Relation, groups []Group, x, y Term, flip uint64)
	convert(to backend.Type, groups []Group, out, x []byte)
	reduce(operator backend.Arithmetic, groups []Group, x []byte, first backend.Word) backend.Word
	sumEdges(sum backend.Arithmetic, y []byte, to []uint32, x Term, from []uint32)
	sumRows(sum backend.Arithmetic, groups []Group, y []byte, rows Rows, x Term)
}

type twinOf[T word.Number] struct{}

var twins = [types]twin{twinOf[int32]{}, twinOf[uint32]{}, twinOf[int64]{}, twinOf[uint64]{}, twinOf[float64]{}}
