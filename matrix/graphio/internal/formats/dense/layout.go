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

	// A row of an edge list seldom has the first of these counts of numbers, and hardly ever the second.
	longRow, wideRow = 8, 64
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
	case !numeral.Is(first[0]) && s.labelsMatch(first[1:]) && !short: // as pandas writes it
		l = Layout{Header: true, Corner: true, RowLabels: true, names: s.betterNames(first[1:])}
	case short && s.labelsMatch(first) && (l.Header || width > 3): // as R does, with no corner
		l = Layout{Header: true, RowLabels: true, names: s.betterNames(first)}
	case l.Header && (l.RowLabels || short || len(first[0]) == 0): // labels that differ
		l.RowLabels, l.Corner = true, !short
		l.names = s.betterNames(l.labels(first))
	case l.Header || l.RowLabels:
	// From here on any labels are numbers, and show in a row or a column too many.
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
	_, sure, named := columns.NamedIn(s.Rows[0])
	if l.Size < 3 || l.Header && named && (sure || !b.binary && l.Size < unlikelySquare) {
		return l, false, nil
	}
	if b.rows == l.Size || !s.Whole && b.rows < l.Size {
		ok, err = b.judgeSquare(l)
		return l, ok, err
	}
	return l, false, s.refuseOblong(l, b)
}

// judgeSquare tells a matrix from a list that is square by accident. The
// smaller it is, the more it must look like a matrix.
func (b block) judgeSquare(l Layout) (isMatrix bool, err error) {
	n := l.Size
	typical := b.binary || b.sparse(n)
	unlikeLabels := l.Header && l.RowLabels && l.names == byBoth
	switch {
	case unlikeLabels && typical:
		return false, errors.New("this looks like a matrix whose rows and columns have different labels (to join each row's vertex to its columns' vertices, give Options.Format=matrix; " + listAdvice + ")")
	case unlikeLabels:
		return false, nil
	case typical, b.zeroDiagonal && b.symmetric, b.leadingFractions && !l.RowLabels:
		return true, nil
	case n >= unlikelySquare && (b.zeroDiagonal || b.symmetric || 3*b.zeros >= b.rows*n):
		return true, nil
	case n >= impossibleSquare && !b.laterFractions:
		return true, nil
	case b.zeroDiagonal:
		return false, errors.New("this could be an adjacency matrix or a list of edges (for a matrix, give Options.Format=matrix; " + listAdvice + ")")
	}
	return false, nil
}

// refuseOblong returns an error for a block that is not square, and is no list either.
func (s Sample) refuseOblong(l Layout, b block) error {
	n := l.Size
	incidence := b.binary && b.rows >= 2 && n >= 4 && max(b.rows, n) >= unlikelySquare
	mostlyLoops := b.rows >= 3 && 2*b.leadingZeros >= b.rows && b.sparse(n) // at vertex 0, if it were a list
	if incidence || mostlyLoops {
		return fmt.Errorf("this looks like a matrix that is not square, or is cut off: it has %d columns (if its rows and columns have labels, Options.Format=matrix joins them; %s)", n, listAdvice)
	}
	twoRows := b.rows == 2 && n >= unlikelySquare && !b.laterFractions && 4*b.repeats <= n
	withWeights := b.rows <= 3 && n >= longRow
	wordsAbove := l.Header && !l.RowLabels && !counts(s.Rows[0])
	if s.Whole && (twoRows || withWeights) && !b.leadingFractions && !wordsAbove {
		return fmt.Errorf("%d rows of %d numbers: the edges seem to run along the rows, as in an edge_index array (save its transpose; %s)", b.rows, n, listAdvice)
	}
	return nil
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
