// Package adjlist reads the formats that list a vertex and then its neighbours:
// plain adjacency lists, Cytoscape's SIF, and LGL.
package adjlist

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// FromNetworkX reports whether head has the comments that NetworkX writes above
// an adjacency list.
func FromNetworkX(head []byte) bool {
	first, rest := lines.Cut(head)
	return bytes.HasPrefix(first, []byte("#")) && bytes.HasPrefix(rest, []byte("# GMT "))
}

type parser struct {
	lines.Splitter
	t      *lines.Reader
	roster *build.Roster

	// NetworkX's multiline form has a line "vertex count", and then so many
	// lines "neighbour {attributes}".
	multiline bool
	vertex    []byte
	awaited   uint64
}

// Read reads lines of a vertex and the vertices that it has an edge to.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{t: t, roster: build.NewRoster(t.Source)}
	p.Separator, p.multiline = dialect(t)
	complete := FromNetworkX(t.Head)
	allowHubs(t)
	if err := t.Preamble(func(line []byte) (bool, error) { return false, p.line(line) }); err != nil {
		return nil, err
	}
	if p.awaited > 0 {
		return nil, t.Errorf("the file ends early: %d neighbours of %s are missing", p.awaited, input.Show(p.vertex))
	}
	stray, err := p.roster.Undeclared()
	switch {
	case err != nil:
		return nil, err
	case complete && stray != nil:
		return nil, t.ErrorAt(0, "%s has no line of its own, which NetworkX gives each vertex: the file is cut off, or names hold the separator (write it with another delimiter)", input.Show(stray))
	case p.roster.Words.Len() == 0 && !complete:
		return nil, t.ErrorAt(0, "the file holds no vertices")
	}
	return p.roster.Finish(input.AdjacencyList)
}

// allowHubs lets a line be as long as the budget allows its cells to be.
func allowHubs(t *lines.Reader) {
	const bytesPerByte = 64 // a cell of two bytes takes 24, in a slice that grows
	t.MaxLine = max(t.MaxLine, int(min(t.MaxMemory/bytesPerByte, 1<<30)))
}

// dialect looks for a separator outside quotes, tuples and attributes.
func dialect(t *lines.Reader) (separator byte, multiline bool) {
	separator, _ = lines.SeparatorNamed(t.Separator)
	found := map[byte]bool{}
	for head := t.Head; len(head) > 0; {
		var line []byte
		line, head = lines.Cut(head)
		if lines.CommentKindOf(line) != lines.NotComment {
			continue
		}
		if at := bytes.IndexByte(line, '{'); at > 0 && lines.IsDict(line[at:]) {
			line, multiline = line[:at], true
		}
		depth, quoted := 0, false
		for _, c := range lines.Trim(line) {
			switch {
			case c == '"':
				quoted = !quoted
			case c == '(':
				depth++
			case c == ')':
				depth--
			case depth <= 0 && !quoted:
				found[c] = true
			}
		}
	}
	for _, c := range []byte("\t;,|") {
		if separator == 0 && found[c] {
			separator = c
		}
	}
	return cmp.Or(separator, lines.Blanks), multiline
}

func (p *parser) line(line []byte) error {
	if lines.CommentKindOf(line) != lines.NotComment {
		return nil
	}
	if p.awaited > 0 {
		line = withoutDict(line)
	}
	if !p.Split(line) {
		return p.t.Errorf("a quote is not closed in %s", input.Show(line))
	}
	cells := slices.DeleteFunc(p.Cells, func(cell []byte) bool { return len(cell) == 0 })
	switch {
	case len(cells) == 0:
		return nil
	case p.multiline:
		return p.multilineRow(cells, line)
	}
	cells = withoutMark(cells, p.Separator)
	if err := p.declare(cells[0]); err != nil {
		return err
	}
	for _, neighbour := range cells[1:] {
		if err := p.roster.Link(cells[0], neighbour, build.AsGraph); err != nil {
			return err
		}
	}
	return nil
}

func withoutDict(line []byte) []byte {
	if at := bytes.IndexByte(line, '{'); at > 0 && lines.IsDict(line[at:]) {
		return line[:at]
	}
	return line
}

// withoutMark drops what may stand after the first vertex, as in "1: 2 3",
// "1: 2, 3" and "1 -> 2 3".
func withoutMark(cells [][]byte, separator byte) [][]byte {
	for _, mark := range []string{":", "->"} {
		if len(cells) > 1 && string(cells[1]) == mark {
			return slices.Delete(cells, 1, 2)
		}
		if vertex, found := bytes.CutSuffix(cells[0], []byte(mark)); found && len(lines.Trim(vertex)) > 0 {
			cells[0] = lines.Trim(vertex)
			return cells
		}
		if vertex, first, found := bytes.Cut(cells[0], []byte(mark+" ")); found && separator == ',' {
			return slices.Replace(cells, 0, 1, lines.Trim(vertex), lines.Trim(first))
		}
	}
	return cells
}

func (p *parser) declare(vertex []byte) error {
	_, repeated, err := p.roster.Declare(vertex)
	if repeated {
		p.t.Noticef("%s starts a second line; if names hold the separator, the graph is wrong (choose with Options.Separator)", input.Show(vertex))
	}
	return err
}

func (p *parser) multilineRow(cells [][]byte, line []byte) error {
	if p.awaited > 0 && len(cells) == 1 {
		p.awaited--
		return p.roster.Link(p.vertex, cells[0], build.AsGraph)
	}
	count, whole := numeral.Whole(cells[len(cells)-1])
	if p.awaited > 0 || len(cells) != 2 || !whole {
		return p.t.Errorf("%s does not fit a multiline adjacency list: does a name hold %s?", input.Show(line), lines.DescribeSeparator(p.Separator))
	}
	p.vertex, p.awaited = append(p.vertex[:0], cells[0]...), count
	return p.declare(p.vertex)
}
