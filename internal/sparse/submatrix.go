package sparse

import (
	"slices"

	"github.com/boolblas/boolblas/matrix"
)

// places inverts a list of indices below n: row i holds the positions at which
// i stands. A nil list is all indices, and gives no rows.
func (r *Run) places(list []uint32, n int) (csr, error) {
	if list == nil {
		return csr{}, nil
	}
	if err := r.reserve("an index list", 8*float64(n)+4*float64(len(list))); err != nil {
		return csr{}, err
	}
	offsets, positions := make([]int64, n+2), make([]uint32, len(list))
	for _, i := range list {
		offsets[i+2]++
	}
	for i := range n {
		offsets[i+2] += offsets[i+1]
	}
	for p, i := range list {
		positions[offsets[i+1]] = uint32(p)
		offsets[i+1]++
	}
	return csr{offsets[:n+1], positions}, nil
}

// Extent returns the length of an index list, where nil is all n indices.
func Extent(list []uint32, n int) int {
	if list == nil {
		return n
	}
	return len(list)
}

// Extract returns m(rows, cols). A nil list is all indices; a list may repeat.
func (r *Run) Extract(m *matrix.Matrix, rows, cols []uint32) (*matrix.Matrix, error) {
	places, err := r.places(cols, m.Cols())
	if err != nil {
		return nil, err
	}
	source := func(i int) []uint32 {
		if rows != nil {
			return m.Row(rows[i])
		}
		return m.Row(uint32(i))
	}
	if cols == nil {
		return r.build(Extent(rows, m.Rows()), m.Cols(),
			func(_, i int) int { return len(source(i)) },
			func(_, i int, row []uint32) { copy(row, source(i)) })
	}
	return r.build(Extent(rows, m.Rows()), len(cols), func(_, i int) (n int) {
		for _, j := range source(i) {
			n += int(places.degree(j))
		}
		return n
	}, func(_, i int, row []uint32) {
		row = row[:0]
		for _, j := range source(i) {
			row = append(row, places.row(int(j))...)
		}
		slices.Sort(row)
	})
}

// Scatter returns the matrix of c's shape that holds a at (rows, cols), and
// nothing else. A nil list is all indices; no list repeats.
func (r *Run) Scatter(c, a *matrix.Matrix, rows, cols []uint32) (*matrix.Matrix, error) {
	places, err := r.places(rows, c.Rows())
	if err != nil {
		return nil, err
	}
	source := func(i int) []uint32 {
		if rows == nil {
			return a.Row(uint32(i))
		}
		if at := places.row(i); len(at) > 0 {
			return a.Row(at[0])
		}
		return nil
	}
	return r.build(c.Rows(), c.Cols(), func(_, i int) int { return len(source(i)) }, func(_, i int, row []uint32) {
		copy(row, source(i))
		if cols != nil {
			for p, j := range row {
				row[p] = cols[j]
			}
			slices.Sort(row)
		}
	})
}

// Outside returns c without its entries in (rows, cols).
func (r *Run) Outside(c *matrix.Matrix, rows, cols []uint32) (*matrix.Matrix, error) {
	if err := r.reserve("the index lists", float64(c.Rows())+float64(c.Cols())); err != nil {
		return nil, err
	}
	listed := func(list []uint32, n int) []bool {
		in := slices.Repeat([]bool{list == nil}, n)
		for _, i := range list {
			in[i] = true
		}
		return in
	}
	inRows, inCols := listed(rows, c.Rows()), listed(cols, c.Cols())
	return r.Select(c, func(i, j uint32) bool { return !inRows[i] || !inCols[j] })
}
