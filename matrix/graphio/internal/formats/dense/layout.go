package dense

import (
	"errors"
	"fmt"

	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Layout says where a matrix keeps its labels.
type Layout struct {
	Header    bool // the first row labels the columns
	Corner    bool // and starts with a cell above the rows' labels
	RowLabels bool // the first cell of a row labels it
	names     namesFrom
	Size      int // the number of columns of entries
}

// namesFrom says which labels name the vertices, where rows and columns have them.
type namesFrom int

const (
	byBoth    namesFrom = iota // a row is the column with its label
	byRows                     // row k is column k
	byColumns                  // the same
)

// Sample is the first rows of a table, without the empty cells at their ends.
type Sample struct {
	Rows  [][][]byte
	Whole bool // there are no more
}

const (
	// Below these sizes an edge list with weights is square by accident too often.
	unlikelySquare, impossibleSquare = 5, 6

	// wideRow is more numbers than a row of an edge list is likely to have.
	wideRow = 64
)

const listAdvice = "if it lists edges, give Options.SourceColumn and Options.TargetColumn"

// Guess returns the likeliest layout, if the sample is a matrix.
func (s Sample) Guess() Layout {
	width, first := 0, s.Rows[0]
	for _, row := range s.Rows {
		width = max(width, len(row))
	}
	body := s.Rows[1:]
	var l Layout
	l.RowLabels, l.Header = areLabels(s.firstCells()[1:]), areLabels(first[1:])
	switch short := len(first) == width-1; {
	case len(body) == 0:
	case !numeral.Is(first[0]) && s.labelsMatch(first[1:]) && !short:
		l = Layout{Header: true, Corner: true, RowLabels: true, names: s.betterNames(first[1:])}
	case short && s.labelsMatch(first) && (l.Header || width > 3):
		l = Layout{Header: true, RowLabels: true, names: s.betterNames(first)}
	case l.Header && (l.RowLabels || short || len(first[0]) == 0):
		l.RowLabels, l.Corner = true, !short
		l.names = s.betterNames(l.labels(first))
	case l.Header || l.RowLabels:
	case s.Whole && len(body) == width && distinctWholes(first):
		l.Header = true
	case s.Whole && len(s.Rows) == width-1 && distinctWholes(s.firstCells()):
		l.RowLabels = true
	case s.Whole && len(body) == 2 && width >= unlikelySquare && counts(first):
		l.Header = true
	case !s.Whole && width > wideRow:
		l.Header = counts(first) && isZero(body[0][0])
		l.RowLabels = len(body) > 1 && counts(s.firstCells()) && !counts(first)
	}
	l.Size = width
	if l.RowLabels {
		l.Size--
	}
	return l
}

// Recognise returns the layout of a sample that is an adjacency matrix. It
// returns an error for one that is neither that nor a list of edges.
func (s Sample) Recognise() (l Layout, ok bool, err error) {
	if len(s.Rows) == 0 {
		return l, false, nil
	}
	l = s.Guess()
	b, numbers := s.block(l)
	both := l.Header && l.RowLabels
	// A short table under pandas' numbers has matching labels by accident.
	matching := both && s.labelsMatch(l.labels(s.Rows[0])) && (l.Size >= unlikelySquare || !counts(s.firstCells()[1:]))
	switch {
	case matching && l.Size > 1 && (len(s.Rows) > 3 && s.mostlyEntries() || numbers && (b.rows > 1 || !s.Whole)):
		return l, true, nil
	case s.labelsElsewhere():
		return l, false, errors.New("this looks like an adjacency matrix whose rows' labels are not in the first column (move them there; " + listAdvice + ")")
	case !numbers:
		return l, false, nil
	}
	if _, sure, named := columns.NamedIn(s.Rows[0]); l.Header && named && (sure || !b.binary) && l.Size < unlikelySquare || l.Size < 3 {
		return l, false, nil
	}
	n := l.Size
	square := b.rows == n || !s.Whole && b.rows < n
	sparse := 2*b.zeros >= b.rows*n
	switch {
	case square && both && l.names == byBoth && (b.binary || sparse):
		return l, false, errors.New("this looks like a matrix whose rows and columns have different labels (to join each row's vertex to its columns' vertices, give Options.Format=matrix; " + listAdvice + ")")
	case square && both && l.names == byBoth:
	case square && (b.binary || sparse || b.zeroDiagonal && b.symmetric || b.leadingFractions && !l.RowLabels):
		return l, true, nil
	case square && n >= unlikelySquare && (b.zeroDiagonal || b.symmetric || 3*b.zeros >= b.rows*n):
		return l, true, nil
	case square && n >= impossibleSquare && !b.laterFractions:
		return l, true, nil
	case square && b.zeroDiagonal:
		return l, false, errors.New("this could be an adjacency matrix or a list of edges (for a matrix, give Options.Format=matrix; " + listAdvice + ")")
	case square:
	case b.rows >= 2 && (b.binary && n >= 4 && max(b.rows, n) >= unlikelySquare || b.rows >= 3 && 2*b.leadingZeros >= b.rows && sparse):
		return l, false, fmt.Errorf("this looks like a matrix that is not square, or is cut off: it has %d columns (if its rows and columns have labels, Options.Format=matrix joins them; %s)", n, listAdvice)
	case s.Whole && !b.leadingFractions && (b.rows == 2 && n >= unlikelySquare && !b.laterFractions || b.rows <= 3 && n >= 8) && (!l.Header || l.RowLabels || counts(s.Rows[0])):
		return l, false, fmt.Errorf("%d rows of %d numbers: the edges seem to run along the rows, as in an edge_index array (save its transpose; %s)", b.rows, n, listAdvice)
	}
	return l, false, nil
}

// MayBeMatrix reports whether the sample is n rows of n numbers.
func (s Sample) MayBeMatrix() bool {
	if !s.Whole || len(s.Rows) < 3 {
		return false
	}
	l := s.Guess()
	b, numbers := s.block(l)
	return numbers && b.rows == l.Size && l.Size >= 3
}
