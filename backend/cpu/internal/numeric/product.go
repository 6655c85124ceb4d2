package numeric

import (
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
)

func (twinOf[T]) sumEdges(sum backend.Arithmetic, yData []byte, to []uint32, xTerm Term, from []uint32) {
	y, x := word.Cast[T](yData), word.Cast[T](xTerm.Data)
	switch {
	case len(x) == 0:
		constant := word.To[T](xTerm.Constant)
		for _, v := range to {
			y[v] += constant
		}
	case sum == backend.Min:
		for k, v := range to {
			y[v] = min(y[v], x[from[k]])
		}
	case sum == backend.Max:
		for k, v := range to {
			y[v] = max(y[v], x[from[k]])
		}
	default:
		for k, v := range to {
			y[v] += x[from[k]]
		}
	}
}

// Row returns the columns of row v.
func (r Rows) Row(v int) []uint32 { return r.Indices[r.Offsets[v]:r.Offsets[v+1]] }

func (twinOf[T]) sumRows(sum backend.Arithmetic, groups []Group, yData []byte, rows Rows, xTerm Term) {
	y, x := word.Cast[T](yData), word.Cast[T](xTerm.Data)
	switch {
	case len(x) == 0:
		constant := word.To[T](xTerm.Constant)
		for v := range each(groups).all {
			y[v] += constant * T(rows.Offsets[v+1]-rows.Offsets[v])
		}
	case sum == backend.Min:
		minRows(groups, y, rows, x)
	case sum == backend.Max:
		maxRows(groups, y, rows, x)
	default:
		addRows(groups, y, rows, x)
	}
}

// The loops below take four terms at a time, and pad the last four of a row with
// its first. So the short rows of a road network cost no mispredicted branch.

// at is x[indices[p]] without the bounds checks, which would double the loops'
// instructions. A matrix is validated when it is built.
func at[T word.Number](x []T, indices []uint32, p int64) *T {
	u := *(*uint32)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(indices)), 4*p))
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(x)), uintptr(u)*unsafe.Sizeof(x[0])))
}

// within is all ones if a row from p to end has a term k, and otherwise zero.
func within(p, k, end int64) int64 { return (p + k - end) >> 63 }

func minRows[T word.Number](groups []Group, y []T, rows Rows, x []T) {
	indices := rows.Indices
	for v := range each(groups).all {
		least := y[v]
		for p, end := rows.Offsets[v], rows.Offsets[v+1]; p < end; p += 4 {
			a, b := *at(x, indices, p), *at(x, indices, p+1&within(p, 1, end))
			c, d := *at(x, indices, p+2&within(p, 2, end)), *at(x, indices, p+3&within(p, 3, end))
			least = min(least, min(min(a, b), min(c, d)))
		}
		y[v] = least
	}
}

func maxRows[T word.Number](groups []Group, y []T, rows Rows, x []T) {
	indices := rows.Indices
	for v := range each(groups).all {
		most := y[v]
		for p, end := rows.Offsets[v], rows.Offsets[v+1]; p < end; p += 4 {
			a, b := *at(x, indices, p), *at(x, indices, p+1&within(p, 1, end))
			c, d := *at(x, indices, p+2&within(p, 2, end)), *at(x, indices, p+3&within(p, 3, end))
			most = max(most, max(max(a, b), max(c, d)))
		}
		y[v] = most
	}
}

func addRows[T word.Number](groups []Group, y []T, rows Rows, x []T) {
	indices := rows.Indices
	for v := range each(groups).all {
		total, p, end := y[v], rows.Offsets[v], rows.Offsets[v+1]
		for ; p+4 < end; p += 4 {
			total += (*at(x, indices, p) + *at(x, indices, p+1)) + (*at(x, indices, p+2) + *at(x, indices, p+3))
		}
		second, third, fourth := within(p, 1, end), within(p, 2, end), within(p, 3, end)
		b := word.To[T](word.Of(*at(x, indices, p+1&second)) & uint64(second))
		c := word.To[T](word.Of(*at(x, indices, p+2&third)) & uint64(third))
		d := word.To[T](word.Of(*at(x, indices, p+3&fourth)) & uint64(fourth))
		y[v] = total + (*at(x, indices, p) + b) + (c + d)
	}
}
