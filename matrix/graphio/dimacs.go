package graphio

import "strings"

// dimacs parses the formats of the DIMACS challenges: "p sp" with arcs
// "a u v w", "p edge" with edges "e u v", and PACE's "p tw" with bare pairs.
type dimacs struct {
	pairSyntax
	t     *text
	n     uint64
	count declared
	edges *edgeStore
	words [][]byte
}

// cutProblem parses the words "p KIND n m".
func cutProblem(words [][]byte) (kind string, size []uint64, ok bool) {
	if len(words) != 4 || letter(words[0]) != 'p' || isNumber(words[1]) {
		return "", nil, false
	}
	size = wholeNumbers(words[2:])
	return strings.ToLower(string(words[1])), size, size != nil
}

// letter returns a word of one letter in lower case, and otherwise 0.
func letter(word []byte) byte {
	if c := word[0] | 0x20; len(word) == 1 && 'a' <= c && c <= 'z' {
		return c
	}
	return 0
}

func isDIMACSComment(words [][]byte) bool { return len(words) == 0 || words[0][0]|0x20 == 'c' }

func readDIMACS(t *text) (*Graph, error) {
	p := &dimacs{t: t}
	if err := t.preamble(p.header); err != nil {
		return nil, err
	}
	if p.edges == nil {
		return nil, t.errorf("the file ends before its line \"p sp vertices arcs\"")
	}
	if err := t.parseBody(p); err != nil {
		return nil, err
	}
	if err := p.count.shortfall(t); err != nil {
		return nil, err
	}
	return p.edges.build(DIMACS, Numbered(1, int(p.n)))
}

func (p *dimacs) header(line []byte) (enough bool, err error) {
	if p.words = words(p.words, line); isDIMACSComment(p.words) {
		return false, nil
	}
	kind, size, ok := cutProblem(p.words)
	if !ok && !hasProblem(p.t.head) {
		return false, p.t.errorf("expected \"p sp vertices arcs\", and found %s (for another format, give --format)", show(line))
	}
	if !ok {
		return false, p.t.skipTitle(line)
	}
	p.n, p.count = size[0], declared{what: "edges", line: p.t.line, want: size[1]}
	p.pairSyntax = pairSyntax{separator: blanks, low: 1, high: p.n, decimal: true}
	switch kind {
	case "sp", "max", "min", "asn":
		p.tag, p.extra, p.count.what = 'a', 1, "arcs"
	case "edge", "edges", "col":
		p.tag = 'e'
	case "tw", "td", "tdp", "cep", "ds", "tww":
	default:
		return false, p.t.errorf("the problem %s is not a graph that can be read: expected sp, max, min, edge or tw", show(kind))
	}
	p.edges = newEdgeStore(p.t, p.tag != 'a')
	return true, p.edges.expect(p.n, p.count.want)
}

func (p *dimacs) take(b *batch) (bool, error) {
	if !p.count.admit(b.lines) {
		return false, nil
	}
	return true, p.edges.addPairs(b.numbers, 1)
}

func (p *dimacs) line(line []byte) error {
	if p.words = words(p.words, line); isDIMACSComment(p.words) || letter(p.words[0]) == 'n' {
		return nil // n describes a vertex of a flow problem
	}
	entry, shape := p.words, "from to"
	if p.tag != 0 {
		entry, shape = entry[1:], string(p.tag)+" from to"
	}
	if letter(p.words[0]) != p.tag || len(entry) < 2 {
		return p.t.errorf("expected %q, and found %s", shape, show(line))
	}
	if !p.count.admit(1) {
		return p.count.excess(p.t)
	}
	from, to, _, err := p.t.edge(entry, p.n)
	if err != nil {
		return err
	}
	return p.edges.add(from, to)
}
