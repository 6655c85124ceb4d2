package graphio

import "slices"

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
func (l *list) holdFirst(cells [][]byte) bool {
	if l.t.Header != "" || l.header.cells != nil || l.konect || l.format == Graphalytics || l.columns != [2]int{0, 1} || l.typeColumn >= 0 || len(cells) > 3 {
		return false
	}
	numbers := make([]uint64, len(cells))
	for k, cell := range cells {
		var ok bool
		if numbers[k], ok = plainNumber(cell); !ok {
			return false
		}
	}
	l.first = &firstRow{line: l.t.line, numbers: numbers}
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
func numbering(ids []uint64, n uint64) *Names {
	switch {
	case len(ids) == 0 || n > 1<<32:
		return nil
	case ids[0] == 0 && ids[len(ids)-1] < n:
		return Numbered(0, int(n))
	case ids[0] > 0 && ids[len(ids)-1] <= n:
		return Numbered(1, int(n))
	}
	return nil
}

// name settles the vertices, and leaves their indices in the edges.
func (l *list) name() (*Names, error) {
	v := l.vertices
	if v.words != nil {
		l.mergeFloats()
	}
	if v.words != nil {
		err := l.noticeOddNames()
		return textNames(v.words), err
	}
	ids, err := v.usedIDs(l.bipartite)
	if err != nil {
		return nil, err
	}
	if l.bipartite {
		left, right := numberNames(ids[0]), numberNames(ids[1])
		l.t.noticeAt(0, "bipartite, so the first column's vertices are named L1, L2, … and the second's R1, R2, …")
		return &Names{n: left.n + right.n, sides: []*Names{left, right}}, v.relabel(left, right, left.n)
	}
	names, held := l.settleFirstRow(ids[0])
	if names == nil && l.konect && l.countLine != 0 && l.declaredEdges == uint64(l.t.rows) {
		names = numbering(ids[0], l.declaredVertices)
	}
	if names == nil {
		for _, id := range held {
			if at, found := slices.BinarySearch(ids[0], id); !found {
				ids[0] = slices.Insert(ids[0], at, id)
			}
		}
		names = numberNames(ids[0])
	}
	if err := v.relabel(names, names, 0); err != nil || held == nil {
		return names, err
	}
	from, _ := names.indexOf(held[0])
	to, _ := names.indexOf(held[1])
	return names, v.add(from, to)
}

// settleFirstRow returns the names that a size line declares, or else the edge
// that the first row is.
func (l *list) settleFirstRow(ids []uint64) (names *Names, edge []uint64) {
	first, rows := l.first, uint64(l.vertices.count)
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
			l.t.noticeAt(first.line, "%d edges declared, and only %d found: the file may be cut off", m, rows)
		}
		return nil, nil
	case fits && rows >= minSizedRows:
		l.t.noticeAt(first.line, "skipped a size line: %d vertices and %d edges (read it as an edge with --header no)", n, m)
		return names, nil
	case fits:
		l.t.noticeAt(first.line, "read as an edge, though it could be a size line (skip it with --header yes)")
	case room && m > rows && rows >= minSizedRows && m > ids[len(ids)-1] && n >= ids[len(ids)-1]:
		l.t.noticeAt(first.line, "read as an edge; if it is a size line, the file is cut off, as only %d edges follow (skip it with --header yes)", rows)
	}
	return nil, first.numbers[:2]
}
