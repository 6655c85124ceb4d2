package list

import (
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// minSizedRows is the number of rows that must follow a size line before the
// fit of its numbers is more than chance.
const minSizedRows = 100

// firstRow is a list's first row, if that may be "n m" or "n n m".
type firstRow struct {
	line    int64
	numbers []uint64
	forced  bool // it is not an edge, whether it fits or not
}

// holdFirst keeps the first row back if it may be a size line.
func (l *parser) holdFirst(cells [][]byte) bool {
	if l.t.Header != "" || l.header.cells != nil || l.konect || l.format == input.Graphalytics || l.columns != [2]int{0, 1} || l.directionColumn >= 0 || l.weightColumn >= 0 || len(cells) > 3 {
		return false
	}
	numbers := make([]uint64, len(cells))
	for k, cell := range cells {
		var ok bool
		numbers[k], ok = numeral.Plain(cell)
		if !ok {
			return false
		}
	}
	l.first = &firstRow{line: l.t.Line, numbers: numbers}
	return true
}

// size returns the counts that the row declares, if it has the shape to.
func (r *firstRow) size() (vertices, edges uint64, ok bool) {
	if n := r.numbers; len(n) == 2 || len(n) == 3 && n[0] == n[1] {
		return n[0], n[len(n)-1], true
	}
	return 0, 0, false
}

// numbering returns the names from 0 or 1 of n vertices, if they include ids.
func numbering(ids []uint64, n uint64) *naming.Names {
	switch {
	case len(ids) == 0 || n > 1<<32:
		return nil
	case ids[0] == 0 && ids[len(ids)-1] < n:
		return naming.Consecutive(0, int(n))
	case ids[0] > 0 && ids[len(ids)-1] <= n:
		return naming.Consecutive(1, int(n))
	}
	return nil
}

// name settles the vertices, and leaves their indices in the edges.
func (l *parser) name() (*naming.Names, error) {
	v := l.vertices
	if v.Words != nil {
		l.mergeFloats()
	}
	if v.Words != nil {
		err := l.noticeOddNames()
		return naming.OfText(v.Words), err
	}
	ids, err := v.UsedIDs(l.bipartite)
	if err != nil {
		return nil, err
	}
	if l.bipartite {
		left, right := naming.OfNumbers(ids[0]), naming.OfNumbers(ids[1])
		l.t.NoticeAt(0, "bipartite, so the first column's vertices are named L1, L2, … and the second's R1, R2, …")
		return naming.Bipartite(left, right), v.Relabel(left, right, left.Len())
	}
	names, held := l.settleFirstRow(ids[0])
	if names == nil && l.konect && l.countLine != 0 && l.declaredEdges == uint64(l.t.Rows) {
		names = numbering(ids[0], l.declaredVertices)
	}
	if names == nil {
		for _, id := range held {
			if at, found := slices.BinarySearch(ids[0], id); !found {
				ids[0] = slices.Insert(ids[0], at, id)
			}
		}
		names = naming.OfNumbers(ids[0])
	}
	if err := v.Relabel(names, names, 0); err != nil || held == nil {
		return names, err
	}
	from, _ := names.IndexOf(held[0])
	to, _ := names.IndexOf(held[1])
	return names, v.Add(from, to)
}

// settleFirstRow returns the names that a size line declares, or else the edge
// that the first row is.
func (l *parser) settleFirstRow(ids []uint64) (names *naming.Names, edge []uint64) {
	first, rows := l.first, uint64(l.vertices.Count)
	if first == nil {
		return nil, nil
	}
	n, m, shaped := first.size()
	names = numbering(ids, n)
	room := shaped && len(ids) > 0 && (names != nil || uint64(len(ids)) == n)
	switch fits := room && (m == rows || 2*m == rows && uint64(len(ids)) == n); {
	case first.forced && fits:
		return names, nil
	case first.forced:
		if room && m > rows {
			l.t.NoticeAt(first.line, "%d edges declared, and only %d found: the file may be cut off", m, rows)
		}
		return nil, nil
	case fits && rows >= minSizedRows:
		l.t.NoticeAt(first.line, "skipped a size line: %d vertices and %d edges (read it as an edge with Options.Header=no)", n, m)
		return names, nil
	case fits:
		l.t.NoticeAt(first.line, "read as an edge, though it could be a size line (skip it with Options.Header=yes)")
	case room && m > rows && rows >= minSizedRows && m > ids[len(ids)-1] && n >= ids[len(ids)-1]:
		l.t.NoticeAt(first.line, "read as an edge; if it is a size line, the file is cut off, as only %d edges follow (skip it with Options.Header=yes)", rows)
	}
	return nil, first.numbers[:2]
}
