package suitesparse

/*
#include <GraphBLAS.h>
*/
import "C"

type (
	// Semiring is a sum and a product.
	Semiring = C.GrB_Semiring
	// Monoid is a sum.
	Monoid = C.GrB_Monoid
	// Operator is a function of two entries.
	Operator = C.GrB_BinaryOp
	// Selector is a test of an entry's place.
	Selector = C.GrB_IndexUnaryOp
)

// The predefined operators in use.
var (
	OrAnd      = C.GrB_LOR_LAND_SEMIRING_BOOL
	XorAnd     = C.GrB_LXOR_LAND_SEMIRING_BOOL
	PlusTimes  = C.GrB_PLUS_TIMES_SEMIRING_INT64
	AnyPair    = C.GxB_ANY_PAIR_BOOL
	PlusPair   = C.GxB_PLUS_PAIR_INT64
	PlusSecond = C.GxB_PLUS_SECOND_INT64
	MinSecond  = C.GrB_MIN_SECOND_SEMIRING_INT64
	MaxSecond  = C.GrB_MAX_SECOND_SEMIRING_INT64

	MinMonoid  = C.GrB_MIN_MONOID_INT64
	MaxMonoid  = C.GrB_MAX_MONOID_INT64
	OrMonoid   = C.GrB_LOR_MONOID_BOOL
	XorMonoid  = C.GrB_LXOR_MONOID_BOOL
	PlusMonoid = C.GrB_PLUS_MONOID_INT64

	Or     = C.GrB_LOR
	And    = C.GrB_LAND
	AndNot = C.GrB_GT_BOOL
	Xor    = C.GrB_LXOR
	Plus   = C.GrB_PLUS_INT64
	Minus  = C.GrB_MINUS_INT64
	Times  = C.GrB_TIMES_INT64
	Divide = C.GrB_DIV_INT64
	Min    = C.GrB_MIN_INT64
	Max    = C.GrB_MAX_INT64
	Second = C.GrB_SECOND_INT64

	// Relations are =, ≠, <, ≤, > and ≥.
	Relations = []Operator{C.GrB_EQ_INT64, C.GrB_NE_INT64, C.GrB_LT_INT64, C.GrB_LE_INT64, C.GrB_GT_INT64, C.GrB_GE_INT64}

	Lower     = C.GrB_TRIL
	Upper     = C.GrB_TRIU
	ColumnsTo = C.GrB_COLLE
)

// Method is a value of GxB_AxB_METHOD, as releases 8 to 10 number them.
type Method int32

// The methods. Zero lets the library choose.
const (
	Gustavson Method = 7081
	Dot       Method = 7083
	Hash      Method = 7084

	methodField = 7090
)

// Call is the output of an operation, its mask, accumulator and descriptor.
type Call struct {
	Out, Mask                       *Object
	Accumulate                      Operator
	Complement, Structural, Replace bool
	TransposeFirst, TransposeSecond bool
	Method                          Method
}

// run gives do the mask, in both forms, and the descriptor.
func (c Call) run(do func(mask Object, d C.GrB_Descriptor) C.GrB_Info) {
	var d C.GrB_Descriptor
	check(C.GrB_Descriptor_new(&d))
	defer C.GrB_Descriptor_free(&d)
	set := func(wanted bool, field C.GrB_Desc_Field, value C.GrB_Desc_Value) {
		if wanted {
			check(C.GrB_Descriptor_set(d, field, value))
		}
	}
	set(c.Complement, C.GrB_MASK, C.GrB_COMP)
	set(c.Structural, C.GrB_MASK, C.GrB_STRUCTURE)
	set(c.Replace, C.GrB_OUTP, C.GrB_REPLACE)
	set(c.TransposeFirst, C.GrB_INP0, C.GrB_TRAN)
	set(c.TransposeSecond, C.GrB_INP1, C.GrB_TRAN)
	set(c.Method != 0, methodField, C.GrB_Desc_Value(c.Method))
	var mask Object
	if c.Mask != nil {
		mask = *c.Mask
	}
	check(do(mask, d))
}

// summable returns o, or an empty object with one index to sum over if o has none:
// releases 7 and 10 refuse some sums of no terms, and never return from others.
func summable(o *Object, overRows bool) (_ *Object, free func()) {
	switch {
	case o.vector != nil && o.rows == 0:
		o = NewVector(Bool, 1)
	case o.vector == nil && overRows && o.rows == 0:
		o = NewMatrix(Bool, 1, o.cols)
	case o.vector == nil && !overRows && o.cols == 0:
		o = NewMatrix(Bool, o.rows, 1)
	default:
		return o, func() {}
	}
	return o, o.Free
}

// Multiply is GrB_vxm, GrB_mxv or GrB_mxm, as the operands are.
func (c Call) Multiply(s Semiring, a, b *Object) {
	a, freeA := summable(a, c.TransposeFirst)
	defer freeA()
	b, freeB := summable(b, !c.TransposeSecond)
	defer freeB()
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		switch {
		case a.vector != nil:
			return C.GrB_vxm(c.Out.vector, m.vector, c.Accumulate, s, a.vector, b.matrix, d)
		case b.vector != nil:
			return C.GrB_mxv(c.Out.vector, m.vector, c.Accumulate, s, a.matrix, b.vector, d)
		}
		return C.GrB_mxm(c.Out.matrix, m.matrix, c.Accumulate, s, a.matrix, b.matrix, d)
	})
}

// Combine is GxB_eWiseUnion, with false for an absent entry.
func (c Call) Combine(op Operator, a, b *Object) {
	absent := scalar(false)
	defer C.GrB_Scalar_free(&absent)
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		if a.vector != nil {
			return C.GxB_Vector_eWiseUnion(c.Out.vector, m.vector, c.Accumulate, op, a.vector, absent, b.vector, absent, d)
		}
		return C.GxB_Matrix_eWiseUnion(c.Out.matrix, m.matrix, c.Accumulate, op, a.matrix, absent, b.matrix, absent, d)
	})
}

// list passes nil as GrB_ALL.
func list(indices []uint32, all int) (*C.GrB_Index, C.GrB_Index) {
	if indices == nil {
		return C.GrB_ALL, C.GrB_Index(all)
	}
	wide := make([]C.GrB_Index, len(indices)+1)
	for k, i := range indices {
		wide[k] = C.GrB_Index(i)
	}
	return &wide[0], C.GrB_Index(len(indices))
}

// Extract is GrB_extract.
func (c Call) Extract(a *Object, rows, cols []uint32) {
	i, ni := list(rows, a.rows)
	j, nj := list(cols, a.cols)
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		if a.vector != nil {
			return C.GrB_Vector_extract(c.Out.vector, m.vector, c.Accumulate, a.vector, i, ni, d)
		}
		return C.GrB_Matrix_extract(c.Out.matrix, m.matrix, c.Accumulate, a.matrix, i, ni, j, nj, d)
	})
}

// Assign is GrB_assign: of a, or of the scalar true if a is nil.
func (c Call) Assign(a *Object, rows, cols []uint32) {
	i, ni := list(rows, c.Out.rows)
	j, nj := list(cols, c.Out.cols)
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		switch {
		case a == nil && c.Out.vector != nil:
			return C.GrB_Vector_assign_BOOL(c.Out.vector, m.vector, c.Accumulate, true, i, ni, d)
		case a == nil:
			return C.GrB_Matrix_assign_BOOL(c.Out.matrix, m.matrix, c.Accumulate, true, i, ni, j, nj, d)
		case a.vector != nil:
			return C.GrB_Vector_assign(c.Out.vector, m.vector, c.Accumulate, a.vector, i, ni, d)
		}
		return C.GrB_Matrix_assign(c.Out.matrix, m.matrix, c.Accumulate, a.matrix, i, ni, j, nj, d)
	})
}

// Transpose is GrB_transpose.
func (c Call) Transpose(a *Object) {
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		return C.GrB_transpose(c.Out.matrix, m.matrix, c.Accumulate, a.matrix, d)
	})
}

// Select is GrB_select.
func (c Call) Select(s Selector, a *Object, k int) {
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		return C.GrB_Matrix_select_INT64(c.Out.matrix, m.matrix, c.Accumulate, s, a.matrix, C.int64_t(k), d)
	})
}

// Kronecker is GrB_kronecker with ∧.
func (c Call) Kronecker(a, b *Object) {
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		return C.GrB_Matrix_kronecker_BinaryOp(c.Out.matrix, m.matrix, c.Accumulate, And, a.matrix, b.matrix, d)
	})
}

// Reduce is GrB_reduce of each row.
func (c Call) Reduce(sum Monoid, a *Object) {
	a, free := summable(a, c.TransposeFirst)
	defer free()
	c.run(func(m Object, d C.GrB_Descriptor) C.GrB_Info {
		return C.GrB_Matrix_reduce_Monoid(c.Out.vector, m.vector, c.Accumulate, sum, a.matrix, d)
	})
}

// Sum is GrB_reduce of a matrix to a scalar, with +.
func (o *Object) Sum() int64 {
	var sum C.int64_t
	check(C.GrB_Matrix_reduce_INT64(&sum, nil, PlusMonoid, o.matrix, nil))
	return int64(sum)
}

// Diagonal is GxB_Vector_diag of a matrix, and GxB_Matrix_diag of a vector.
func (o *Object) Diagonal() *Object {
	if o.vector != nil {
		d := NewMatrix(Bool, o.rows, o.rows)
		check(C.GxB_Matrix_diag(d.matrix, o.vector, 0, nil))
		return d
	}
	d := NewVector(Bool, min(o.rows, o.cols))
	check(C.GxB_Vector_diag(d.vector, o.matrix, 0, nil))
	return d
}
