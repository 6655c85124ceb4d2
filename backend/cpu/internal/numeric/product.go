package numeric

import (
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
		for v := range each(groups).all {
			least := y[v]
			for _, u := range rows.Row(v) {
				least = min(least, x[u])
			}
			y[v] = least
		}
	case sum == backend.Max:
		for v := range each(groups).all {
			most := y[v]
			for _, u := range rows.Row(v) {
				most = max(most, x[u])
			}
			y[v] = most
		}
	default:
		for v := range each(groups).all {
			total := y[v]
			for _, u := range rows.Row(v) {
				total += x[u]
			}
			y[v] = total
		}
	}
}
