// Package suitesparse binds as much of SuiteSparse:GraphBLAS as it takes to test
// and time boolblas against it. It is a module of its own, so that the library
// needs no cgo.
//
// It compiles against Debian's header, and uses only calls that releases 7 to 10
// share, so it links with either. A failed call panics.
package suitesparse

/*
#cgo LDFLAGS: -lgraphblas
#include <GraphBLAS.h>

// Release 8 renumbered the fields, so the header's name would be wrong for it.
static GrB_Info release(int *version) {
	enum { library_version_since_8 = 7005 };
	GrB_Info info = GxB_Global_Option_get(GxB_LIBRARY_VERSION, version);
	return info == GrB_SUCCESS ? info : GxB_Global_Option_get(library_version_since_8, version);
}
*/
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/boolblas/boolblas/matrix"
)

func init() { check(C.GrB_init(C.GrB_NONBLOCKING)) }

func check(info C.GrB_Info) {
	if info != C.GrB_SUCCESS {
		panic(fmt.Sprintf("GraphBLAS returned %d", info))
	}
}

// Object is a GrB_Matrix or a GrB_Vector, which is seen as one column.
type Object struct {
	matrix     C.GrB_Matrix
	vector     C.GrB_Vector
	rows, cols int
}

// Type is the type of an object's values.
type Type = C.GrB_Type

// The types in use.
var (
	Bool  = C.GrB_BOOL
	Int64 = C.GrB_INT64
)

// NewMatrix returns an empty matrix.
func NewMatrix(t Type, rows, cols int) *Object {
	o := &Object{rows: rows, cols: cols}
	check(C.GrB_Matrix_new(&o.matrix, t, C.GrB_Index(rows), C.GrB_Index(cols)))
	return o
}

// NewVector returns an empty vector.
func NewVector(t Type, n int) *Object {
	o := &Object{rows: n, cols: 1}
	check(C.GrB_Vector_new(&o.vector, t, C.GrB_Index(n)))
	return o
}

// FromMatrix returns m as GraphBLAS likes it best: with one value for all entries.
func FromMatrix(m *matrix.Matrix) *Object {
	var rows, cols []C.GrB_Index
	for i, j := range m.All() {
		rows, cols = append(rows, C.GrB_Index(i)), append(cols, C.GrB_Index(j))
	}
	o, value := NewMatrix(Bool, m.Rows(), m.Cols()), scalar(true)
	defer C.GrB_Scalar_free(&value)
	check(C.GxB_Matrix_build_Scalar(o.matrix, unsafe.SliceData(rows), unsafe.SliceData(cols), value, C.GrB_Index(len(rows))))
	check(C.GrB_Matrix_wait(o.matrix, C.GrB_MATERIALIZE))
	return o
}

func scalar(value bool) (s C.GrB_Scalar) {
	check(C.GrB_Scalar_new(&s, Bool))
	check(C.GrB_Scalar_setElement_BOOL(s, C.bool(value)))
	return s
}

// Set stores an entry, even if its value is 0.
func (o *Object) Set(i, j uint32, value int64) {
	if o.vector != nil {
		check(C.GrB_Vector_setElement_INT64(o.vector, C.int64_t(value), C.GrB_Index(i)))
	} else {
		check(C.GrB_Matrix_setElement_INT64(o.matrix, C.int64_t(value), C.GrB_Index(i), C.GrB_Index(j)))
	}
}

// Stored returns the number of stored entries.
func (o *Object) Stored() int64 {
	var n C.GrB_Index
	if o.vector != nil {
		check(C.GrB_Vector_nvals(&n, o.vector))
	} else {
		check(C.GrB_Matrix_nvals(&n, o.matrix))
	}
	return int64(n)
}

// Entries returns the entries whose value is not 0.
func (o *Object) Entries() map[matrix.Edge]int64 {
	n := C.GrB_Index(o.Stored())
	rows, cols, values := make([]C.GrB_Index, n+1), make([]C.GrB_Index, n+1), make([]C.int64_t, n+1)
	if o.vector != nil {
		check(C.GrB_Vector_extractTuples_INT64(&rows[0], &values[0], &n, o.vector))
	} else {
		check(C.GrB_Matrix_extractTuples_INT64(&rows[0], &cols[0], &values[0], &n, o.matrix))
	}
	entries := map[matrix.Edge]int64{}
	for k, value := range values[:n] {
		if value != 0 {
			entries[matrix.Edge{From: uint32(rows[k]), To: uint32(cols[k])}] = int64(value)
		}
	}
	return entries
}

// Free frees o.
func (o *Object) Free() {
	check(C.GrB_Matrix_free(&o.matrix))
	check(C.GrB_Vector_free(&o.vector))
}

// Release returns the major version of the library that is linked.
func Release() int {
	var version [3]C.int
	check(C.release(&version[0]))
	return int(version[0])
}
