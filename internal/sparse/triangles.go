package sparse

import (
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

const (
	// triangleGrain is the number of rows in one task.
	triangleGrain = 1024
	// rankingCost is the mean length of the row that an entry leads to, beyond twice
	// the mean of all rows, at which ranking by degree repays itself.
	rankingCost = 64
)

// Triangles returns the sum of L·L under the mask L, where L is the part of the
// symmetric m below the diagonal. Any numbering gives the same sum, so a graph
// with hubs is first numbered by falling degree: no row of L is then longer than
// the square root of m's entries.
func (r *Run) Triangles(m *matrix.Matrix) (int64, error) {
	n, c := m.Rows(), view(m)
	count := countBelowDiagonal
	// Ranking takes offsets, ranks and half of the entries, and must leave room for marks.
	if (8+4+1)*float64(n+1)+2*float64(m.Count()) <= r.room() && c.rankingPays() {
		var err error
		if c, err = r.rankedLower(c); err != nil {
			return 0, err
		}
		count = countWholeRows
	}
	marks, err := scratch[uint8](r, n, n, 1)
	if err != nil {
		return 0, err
	}
	var sum atomic.Int64
	err = parallel.Ranges(r.ctx, r.workers, n, triangleGrain, func(worker, lo, hi int) {
		sum.Add(count(c, marks[worker], lo, hi))
	})
	return sum.Load(), err
}

// rankingPays sums the squares of the rows' lengths, which bound the work of a count.
// It passes over runs of rows that together are short.
func (c csr) rankingPays() bool {
	const run = 16
	n, entries := len(c.offsets)-1, int64(len(c.indices))
	limit, squares := 2*entries/int64(n+1)+rankingCost, 0.0
	for lo := 0; lo < n; lo += run {
		hi := min(lo+run, n)
		if c.offsets[hi]-c.offsets[lo] <= 2*limit {
			continue
		}
		for v := lo; v < hi; v++ {
			length := float64(c.degree(uint32(v)))
			squares += length * length
		}
	}
	return squares > float64(limit)*float64(entries)
}

// countBelowDiagonal counts the triangles whose highest vertex is in [lo, hi).
func countBelowDiagonal(c csr, marks []uint8, lo, hi int) (sum int64) {
	for v := lo; v < hi; v++ {
		row := c.row(v)
		if len(row) < 2 || row[1] >= uint32(v) {
			continue
		}
		marks[row[0]] = 1
		below := 1
		for ; below < len(row) && row[below] < uint32(v); below++ {
			u := row[below]
			// The row of u holds v, which ends the loop.
			for k := c.offsets[u]; c.indices[k] < u; k++ {
				sum += int64(marks[c.indices[k]])
			}
			marks[u] = 1
		}
		for _, u := range row[:below] {
			marks[u] = 0
		}
	}
	return sum
}

// countWholeRows is countBelowDiagonal for rows in any order that hold nothing else.
func countWholeRows(c csr, marks []uint8, lo, hi int) (sum int64) {
	for v := lo; v < hi; v++ {
		row := c.row(v)
		if len(row) < 2 {
			continue
		}
		for _, u := range row {
			marks[u] = 1
		}
		for _, u := range row {
			sum += sumMarks(c.row(int(u)), marks)
		}
		for _, u := range row {
			marks[u] = 0
		}
	}
	return sum
}

func sumMarks(row []uint32, marks []uint8) (sum int64) {
	for ; len(row) >= 4; row = row[4:] {
		sum += int64(marks[row[0]] + marks[row[1]] + marks[row[2]] + marks[row[3]])
	}
	for _, u := range row {
		sum += int64(marks[u])
	}
	return sum
}

// rankedLower renumbers c by falling degree, and keeps what is then below the
// diagonal. Its rows are not sorted.
func (r *Run) rankedLower(c csr) (csr, error) {
	n := len(c.offsets) - 1
	if err := r.reserve("the ranking by degree", 12*float64(n+1)+2*float64(len(c.indices))); err != nil {
		return csr{}, err
	}
	rank := c.rankByDegree()
	lower := csr{offsets: memory.Make[int64](n + 1)}
	err := r.eachRange(n, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			own, length := rank[v], 0
			for _, u := range c.row(v) {
				length += bit(rank[u] < own)
			}
			lower.offsets[own+1] = int64(length)
		}
	})
	if err != nil {
		return csr{}, err
	}
	for v := range n {
		lower.offsets[v+1] += lower.offsets[v]
	}
	lower.indices = memory.Make[uint32](int(lower.offsets[n]))
	return lower, r.eachRange(n, func(_, lo, hi int) {
		for v := lo; v < hi; v++ {
			own, row := rank[v], c.row(v)
			kept := lower.row(int(own))
			// An entry that is not kept is overwritten by the next, which spares a branch.
			for k, length := 0, 0; length < len(kept); k++ {
				kept[length] = rank[row[k]]
				length += bit(kept[length] < own)
			}
		}
	})
}

// rankByDegree gives each row its place in a counting sort by falling length.
func (c csr) rankByDegree() []uint32 {
	rank := memory.Make[uint32](len(c.offsets) - 1)
	var longest uint32
	for v := range rank {
		rank[v] = uint32(c.degree(uint32(v)))
		longest = max(longest, rank[v])
	}
	next := make([]uint32, longest+1)
	for _, degree := range rank {
		next[degree]++
	}
	var place uint32
	for degree := len(next) - 1; degree >= 0; degree-- {
		next[degree], place = place, place+next[degree]
	}
	for v, degree := range rank {
		rank[v] = next[degree]
		next[degree]++
	}
	return rank
}
