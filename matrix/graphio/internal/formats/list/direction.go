package list

import (
	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// direction says which way a row's edge runs.
type direction int

const (
	unknown direction = iota // read as forward
	forward
	backward
	bothWays
)

// arrows stand between two names.
var arrows = map[string]direction{
	"->": forward, "-->": forward, "=>": forward, "→": forward, ">": forward,
	"<-": backward, "<--": backward, "←": backward,
	"--": bothWays, "---": bothWays, "-": bothWays, "<->": bothWays, "<-->": bothWays, "↔": bothWays,
}

// edgeTypes are the values of Gephi's Type column, which it writes in the
// user's language.
var edgeTypes = map[string]direction{
	"directed": forward, "orienté": forward, "dirigé": forward, "dirigido": forward, "dirigida": forward, "gerichtet": forward,
	"undirected": bothWays, "mutual": bothWays, "non orienté": bothWays, "non-orienté": bothWays, "non dirigé": bothWays,
	"no dirigido": bothWays, "no dirigida": bothWays, "não dirigido": bothWays, "não direcionado": bothWays,
	"ungerichtet": bothWays, "无向": bothWays, "无向的": bothWays, "無向": bothWays,
}

// directedFlags are the values of a column that is headed "directed".
var directedFlags = map[string]direction{"true": forward, "false": bothWays, "1": forward, "0": bothWays}

// arrowColumn returns the first column that holds an arrow in most rows, or -1.
func (s sample) arrowColumn() int {
	const farthest = 8
	for k := 1; k < farthest; k++ {
		found := s.count(func(r row) bool { return k+1 < len(r.cells) && arrows[string(r.cells[k])] != unknown })
		dashes := s.count(func(r row) bool { return k < len(r.cells) && string(r.cells[k]) == "-" })
		if 2*found > len(s.rows) && (k == 1 || dashes == 0) {
			return k
		}
	}
	return -1
}

// findDirection looks in the header for a column that gives each edge's direction.
func (l *parser) findDirection(table *columns.Table) {
	l.directions = arrows
	for k, cell := range table.Header {
		if l.directionColumn >= 0 || k == l.columns[0] || k == l.columns[1] {
			continue
		}
		switch columns.Key(cell) {
		case "type", "typ", "tipo", "direction":
			l.directionColumn, l.directions = k, edgeTypes
			l.noticeUnknownType(table)
		case "directed":
			l.directionColumn, l.directions = k, directedFlags
		}
	}
}

// noticeUnknownType speaks up only under Gephi's own header: elsewhere a
// column of types seldom holds directions.
func (l *parser) noticeUnknownType(table *columns.Table) {
	k := l.directionColumn
	if string(table.Header[k]) != "Type" || string(table.Header[min(l.columns[0], len(table.Header)-1)]) != "Source" || l.t.Undirected {
		return
	}
	for _, row := range table.Rows {
		if k < len(row) && len(row[k]) > 0 && l.directionOf(row) == unknown {
			l.t.NoticeAt(l.header.line, "the Type %s is not known, so its edges are directed (change with Options.Undirected)", input.Show(row[k]))
			return
		}
	}
}

func (l *parser) directionOf(cells [][]byte) direction {
	const longestWord = 32
	k := l.directionColumn
	if k < 0 || k >= len(cells) || len(cells[k]) > longestWord {
		return unknown
	}
	var lower [longestWord]byte
	for at, c := range cells[k] {
		lower[at] = c
		if 'A' <= c && c <= 'Z' {
			lower[at] |= 0x20
		}
	}
	return l.directions[string(lower[:len(cells[k])])]
}
