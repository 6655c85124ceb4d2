package dense

import (
	"bytes"

	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// block describes the entries of a sample.
type block struct {
	rows, zeros  int
	repeats      int // the entries of the second row that equal the one above
	leadingZeros int // the rows that start with two zeros

	binary, zeroDiagonal, symmetric bool

	leadingFractions bool // in both of the first two columns
	laterFractions   bool // in neither of those, but in others
}

// block returns false unless the layout leaves only numbers, or one fault among zeros and ones.
func (s Sample) block(l Layout) (b block, ok bool) {
	rows, skip := s.Rows, 0
	if l.Header {
		rows = rows[1:]
	}
	if l.RowLabels {
		skip = 1
	}
	at := func(i, j int) []byte {
		if j+skip < len(rows[i]) {
			return rows[i][j+skip]
		}
		return nil
	}
	b = block{rows: len(rows), binary: true, zeroDiagonal: true, symmetric: true}
	var fractions [3]bool // in the first column, the second, and the rest
	filled, faults := 0, 0
	for i, row := range rows {
		for j, cell := range row[skip:] {
			edge, _, isEntry := entry(cell)
			if !isEntry {
				faults++
				if faults > 1 {
					return b, false
				}
			}
			n, whole := numeral.Integer(cell)
			number := numeral.Is(cell)
			if edge {
				filled++
				b.binary = b.binary && (whole && n == 1 || !number)
				b.zeroDiagonal = b.zeroDiagonal && i != j
				fractions[min(j, 2)] = fractions[min(j, 2)] || number && !whole && bytes.ContainsAny(cell, ".,")
			}
			if i == 1 && bytes.Equal(cell, at(0, j)) {
				b.repeats++
			}
			b.symmetric = b.symmetric && (j >= len(rows) || bytes.Equal(cell, at(j, i)))
		}
		if isZero(at(i, 0)) && isZero(at(i, 1)) {
			b.leadingZeros++
		}
	}
	b.zeros = b.rows*l.Size - filled
	b.leadingFractions = fractions[0] && fractions[1]
	b.laterFractions = fractions == [3]bool{2: true}
	return b, b.rows > 0 && (faults == 0 || b.binary && min(b.rows, l.Size) > 3)
}

// sparse reports whether at least half of the entries, in so many columns, are zero.
func (b block) sparse(width int) bool { return 2*b.zeros >= b.rows*width }
