package gonumgraph

import (
	"gonum.org/v1/gonum/mat"

	"github.com/boolblas/boolblas/matrix"
)

// AsMat returns a view of m, of any shape, that has 1 at each entry and 0
// elsewhere. It is also a [mat.NonZeroDoer], [mat.RowNonZeroDoer] and
// [mat.ColNonZeroDoer]. Like gonum's own matrices, it panics on an index out of
// range.
func AsMat(m *matrix.Matrix) mat.Matrix { return view{m} }

type view struct{ m *matrix.Matrix }

func (v view) Dims() (r, c int) { return v.m.Rows(), v.m.Cols() }
func (v view) T() mat.Matrix    { return mat.Transpose{Matrix: v} }

func (v view) At(i, j int) float64 {
	if v.m.Has(checked(i, v.m.Rows(), mat.ErrRowAccess), checked(j, v.m.Cols(), mat.ErrColAccess)) {
		return 1
	}
	return 0
}

func (v view) DoNonZero(do func(i, j int, value float64)) {
	for i, j := range v.m.All() {
		do(int(i), int(j), 1)
	}
}

func (v view) DoRowNonZero(i int, do func(i, j int, value float64)) {
	for _, j := range v.m.Row(checked(i, v.m.Rows(), mat.ErrRowAccess)) {
		do(i, int(j), 1)
	}
}

func (v view) DoColNonZero(j int, do func(i, j int, value float64)) {
	for _, i := range v.m.Transpose().Row(checked(j, v.m.Cols(), mat.ErrColAccess)) {
		do(int(i), j, 1)
	}
}

func checked(index, n int, fault mat.Error) uint32 {
	if index < 0 || index >= n {
		panic(fault)
	}
	return uint32(index)
}
