// Package dimacs reads the graph files of the DIMACS and PACE challenges.
package dimacs

import (
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// parser parses the formats of the DIMACS challenges: "p sp" with arcs
// "a u v w", "p edge" with edges "e u v", and PACE's "p tw" with bare pairs.
type parser struct {
	lines.PairSyntax
	t     *lines.Reader
	n     uint64
	count lines.Count
	edges *build.Edges
	words [][]byte
}

// cutProblem parses the words "p KIND n m".
func cutProblem(words [][]byte) (kind string, size []uint64, ok bool) {
	if len(words) != 4 || letter(words[0]) != 'p' || numeral.Is(words[1]) {
		return "", nil, false
	}
	size = numeral.Wholes(words[2:])
	return strings.ToLower(string(words[1])), size, size != nil
}

// letter returns a word of one letter in lower case, and otherwise 0.
func letter(word []byte) byte {
	if c := word[0] | 0x20; len(word) == 1 && 'a' <= c && c <= 'z' {
		return c
	}
	return 0
}

func isComment(words [][]byte) bool { return len(words) == 0 || words[0][0]|0x20 == 'c' }

// Read reads a graph of any of the problems that have one.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{t: t}
	if err := t.Preamble(p.header); err != nil {
		return nil, err
	}
	if p.edges == nil {
		return nil, t.Errorf("the file ends before its line \"p sp vertices arcs\"")
	}
	if err := t.ParseBody(p); err != nil {
		return nil, err
	}
	if err := p.count.Shortfall(t); err != nil {
		return nil, err
	}
	return p.edges.Build(input.DIMACS, naming.Consecutive(1, int(p.n)))
}

func (p *parser) header(line []byte) (enough bool, err error) {
	p.words = lines.Words(p.words, line)
	if isComment(p.words) {
		return false, nil
	}
	kind, size, ok := cutProblem(p.words)
	if !ok && !Recognise(p.t.Head) {
		return false, p.t.Errorf("expected \"p sp vertices arcs\", and found %s (for another format, give Options.Format)", input.Show(line))
	}
	if !ok {
		return false, p.t.SkipTitle(line)
	}
	p.n, p.count = size[0], lines.Count{What: "edges", Line: p.t.Line, Want: size[1]}
	p.PairSyntax = lines.PairSyntax{Separator: lines.Blanks, Low: 1, High: p.n, Decimal: true}
	switch kind {
	case "sp", "max", "min", "asn":
		p.Tag, p.Extra, p.count.What = 'a', 1, "arcs"
	case "edge", "edges", "col":
		p.Tag = 'e'
	case "tw", "td", "tdp", "cep", "ds", "tww":
	default:
		return false, p.t.Errorf("the problem %s is not a graph that can be read: expected sp, max, min, edge or tw", input.Show(kind))
	}
	p.edges = build.NewEdges(p.t.Source, p.Tag != 'a')
	return true, p.edges.Expect(p.n, p.count.Want)
}

func (p *parser) Take(b *lines.Batch) (bool, error) {
	if !p.count.Admit(b.Lines) {
		return false, nil
	}
	return true, p.edges.AddPairs(b.Numbers, 1)
}

func (p *parser) Line(line []byte) error {
	p.words = lines.Words(p.words, line)
	if isComment(p.words) || letter(p.words[0]) == 'n' {
		return nil // n describes a vertex of a flow problem
	}
	entry, shape := p.words, "from to"
	if p.Tag != 0 {
		entry, shape = entry[1:], string(p.Tag)+" from to"
	}
	if letter(p.words[0]) != p.Tag || len(entry) < 2 {
		return p.t.Errorf("expected %q, and found %s", shape, input.Show(line))
	}
	if !p.count.Admit(1) {
		return p.count.Excess(p.t)
	}
	from, to, _, err := p.t.Edge(entry, p.n)
	if err != nil {
		return err
	}
	return p.edges.Add(from, to)
}

// Recognise reports whether head has the line "p KIND n m".
func Recognise(head []byte) bool {
	return lines.FindHeader(head,
		func(line []byte) bool { kind, _, ok := cutProblem(lines.Words(nil, line)); return ok && len(kind) > 1 },
		func(line []byte) bool { row := lines.Words(nil, line); return len(row) == 0 || letter(row[0]) == 'c' })
}
