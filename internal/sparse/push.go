package sparse

// push is Gustavson's row-by-row product under a mask. It adds each term to a
// dense row with no test: only the mask's columns are reset and read.
func (r *Run) push(p Product, found []uint32) error {
	dense, err := scratch[uint32](r, p.A.Rows(), p.B.Cols(), 4)
	if err != nil {
		return err
	}
	a, b, mask := view(p.A), view(p.B), view(p.Matrix)
	return r.eachRange(p.A.Rows(), func(worker, lo, hi int) {
		sums := dense[worker]
		for i := lo; i < hi; i++ {
			wanted := mask.row(i)
			if len(wanted) == 0 {
				continue
			}
			for _, j := range wanted {
				sums[j] = 0
			}
			addTerms(sums, a.row(i), b, p.counts())
			for at, j := range wanted {
				found[mask.offsets[i]+int64(at)] = sums[j]
			}
		}
	})
}

// addTerms adds the listed rows of b to a dense row of values.
func addTerms(sums, inner []uint32, b csr, count bool) {
	for _, k := range inner {
		if count {
			for _, j := range b.row(int(k)) {
				sums[j]++
			}
			continue
		}
		for _, j := range b.row(int(k)) {
			sums[j] = k + 1
		}
	}
}

// pushSum marks a row of the mask, and counts the terms that land on a mark.
func (r *Run) pushSum(p Product) (int64, error) {
	dense, err := scratch[uint8](r, p.A.Rows(), p.B.Cols(), 1)
	if err != nil {
		return 0, err
	}
	a, b, mask := view(p.A), view(p.B), view(p.Matrix)
	return r.total(p.A.Rows(), func(worker, i int) (terms int64) {
		marks, wanted := dense[worker], mask.row(i)
		if len(wanted) == 0 {
			return 0
		}
		mark(marks, wanted, 1)
		for _, k := range a.row(i) {
			terms += int64(countMarked(marks, b.row(int(k))))
		}
		mark(marks, wanted, 0)
		return terms
	})
}

func mark(marks []uint8, list []uint32, value uint8) {
	for _, k := range list {
		marks[k] = value
	}
}

func countMarked(marks []uint8, list []uint32) (n uint32) {
	for ; len(list) >= 4; list = list[4:] {
		n += uint32(marks[list[0]] + marks[list[1]] + marks[list[2]] + marks[list[3]])
	}
	for _, k := range list {
		n += uint32(marks[k])
	}
	return n
}
