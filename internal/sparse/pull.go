package sparse

import (
	"github.com/boolblas/boolblas/internal/memory"
)

// pullBytes bounds what pull allocates, with its result and one worker.
func pullBytes(p Product) float64 {
	return transposeBytes(p.B) + 20*float64(p.Matrix.Count()) + 8*float64(p.A.Rows()) + 16*float64(p.B.Cols()) + float64(p.B.Rows())
}

// lopsided reports whether a column is so much longer than a row that the dot
// product should wait until the column is the one that is marked.
func lopsided(row, column int) bool { return column > 2*row+32 }

// pull computes a dot product for each entry of the mask. It marks the longer
// operand once for all its products and scans the shorter, so a hub costs its
// neighbours' degrees, and not its own for each neighbour.
func (r *Run) pull(p Product, found []uint32) error {
	transposed, err := r.Transpose(p.B)
	if err != nil {
		return err
	}
	dense, err := scratch[uint8](r, p.A.Rows(), p.B.Rows(), 1)
	if err != nil {
		return err
	}
	waiting, err := scratch[uint32](r, p.A.Rows(), p.B.Cols(), 4) // how many in each column
	if err != nil {
		return err
	}
	a, columns, mask, dot := view(p.A), view(transposed), view(p.Matrix), firstMarked
	if p.counts() {
		dot = countMarked
	}
	err = r.eachRange(p.A.Rows(), func(worker, lo, hi int) {
		marks, waiting := dense[worker], waiting[worker]
		for i := lo; i < hi; i++ {
			row, wanted, found := a.row(i), mask.row(i), found[mask.offsets[i]:]
			if len(row) == 0 || len(wanted) == 0 {
				continue
			}
			mark(marks, row, 1)
			for at, j := range wanted {
				if column := columns.row(int(j)); lopsided(len(row), len(column)) {
					found[at] = postponed
					waiting[j]++
				} else {
					found[at] = dot(marks, column)
				}
			}
			mark(marks, row, 0)
		}
	})
	if err != nil {
		return err
	}
	starts, entries, err := r.byColumn(mask, found, waiting)
	if err != nil {
		return err
	}
	return r.eachRange(p.B.Cols(), func(worker, lo, hi int) {
		marks := dense[worker]
		for j := lo; j < hi; j++ {
			if starts[j] == starts[j+1] {
				continue
			}
			mark(marks, columns.row(j), 1)
			for _, entry := range entries[starts[j]:starts[j+1]] {
				i := int(entry >> 32)
				found[mask.offsets[i]+int64(uint32(entry))] = dot(marks, a.row(i))
			}
			mark(marks, columns.row(j), 0)
		}
	})
}

// postponed is above any count and any index plus 1.
const postponed = ^uint32(0)

// byColumn groups the postponed entries of the mask, each as its row<<32 | its
// place in that row.
func (r *Run) byColumn(mask csr, found []uint32, waiting [][]uint32) (starts []int64, entries []uint64, _ error) {
	cols := len(waiting[0])
	if err := r.reserve("the work space", 8*float64(cols)); err != nil {
		return nil, nil, err
	}
	starts = memory.Make[int64](cols + 2)
	for j := range cols {
		starts[j+2] = starts[j+1]
		for _, counts := range waiting {
			starts[j+2] += int64(counts[j])
		}
	}
	if err := r.reserve("the work space", 8*float64(starts[cols+1])); err != nil {
		return nil, nil, err
	}
	entries = memory.Make[uint64](int(starts[cols+1]))
	for i := range len(mask.offsets) - 1 {
		found := found[mask.offsets[i]:]
		for at, j := range mask.row(i) {
			if found[at] == postponed {
				entries[starts[j+1]] = uint64(i)<<32 | uint64(at)
				starts[j+1]++
			}
		}
	}
	return starts, entries, nil
}

// firstMarked returns the first marked index of list plus 1, or 0.
func firstMarked(marks []uint8, list []uint32) uint32 {
	for len(list) >= 4 && marks[list[0]]|marks[list[1]]|marks[list[2]]|marks[list[3]] == 0 {
		list = list[4:]
	}
	for _, k := range list {
		if marks[k] != 0 {
			return k + 1
		}
	}
	return 0
}
