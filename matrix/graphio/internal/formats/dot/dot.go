// Package dot reads the DOT language of Graphviz.
//
// It streams the file. gonum's parser would hold its whole syntax tree, and has
// no bound on nesting.
package dot

import (
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// span is a range of parser.mentions.
type span struct{ lo, hi int }

// operand is what stands at one end of an edge operator.
type operand struct {
	keys  []uint32 // a list of vertices
	spans []span   // or a subgraph

	// Or one vertex that has not been looked up: the roster does that faster for many edges at once.
	name []byte
	lazy bool
}

type parser struct {
	lexer
	roster      *build.Roster
	name, label build.Labels
	edgeKind    kind

	// An edge may end at a subgraph, and then ends at each vertex in it. So
	// the vertices that are mentioned inside subgraphs are kept, in order.
	mentions  []uint32
	subgraphs map[string][]span // by name; one may be opened many times
	nameBytes int               // that subgraphs holds
	visited   int64             // the mentions that edges have gone through, which bounds their time
	depth     int

	scratch, value []byte
	ends           [2]operand // for the statements outside subgraphs
}

// Read reads the first graph of a file.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{lexer: lexer{Tokens: t.Tokens(measure)}, roster: build.NewRoster(t.Source), subgraphs: map[string][]span{}}
	p.name.Attribute, p.label.Attribute = "name", "label"
	p.advance()
	if p.isKeyword("strict") {
		p.advance()
	}
	switch {
	case p.isKeyword("graph"):
		p.edgeKind, p.roster.Symmetric = line, true
	case p.isKeyword("digraph"):
		p.edgeKind = arrow
	default:
		p.unexpected("graph or digraph")
	}
	p.advance()
	if p.isID() {
		p.scratch = p.id(p.scratch)
	}
	p.block()
	p.accept(';')
	if p.isKeyword("graph") || p.isKeyword("digraph") || p.isKeyword("strict") {
		p.Noticef("another graph starts here, and only the first is read")
	} else if p.kind != end {
		p.unexpected("the end of the file")
	}
	if p.err != nil {
		return nil, p.err
	}
	return p.roster.FinishLabelled(input.DOT, false, &p.name, &p.label)
}

func (p *parser) block() {
	if !p.accept('{') {
		p.unexpected("{")
	}
	for p.err == nil && !p.accept('}') {
		if !p.accept(';') {
			p.statement()
		}
	}
}

func (p *parser) statement() {
	if p.isKeyword("graph") || p.isKeyword("node") || p.isKeyword("edge") {
		p.advance()
		p.attributes(nil)
		return
	}
	ends := &p.ends
	if p.depth > 0 {
		ends = new([2]operand)
	}
	from, to := &ends[0], &ends[1]
	p.operand(from, from)
	if p.kind != arrow && p.kind != line {
		p.lookUp(from)
		p.attributes(from.keys)
		return
	}
	for p.kind == arrow || p.kind == line {
		if p.kind != p.edgeKind {
			p.fail(p.Errorf("%s in a graph of the other kind: a digraph has ->, and a graph has --", input.Show(p.text)))
		}
		p.advance()
		p.operand(to, from)
		if from.lazy && to.lazy {
			p.fail(p.roster.Link(from.name, to.name, build.AsGraph))
		} else {
			p.join(p.members(from), p.members(to))
		}
		from, to = to, from
	}
	p.attributes(nil)
}

func (p *parser) join(from, to []uint32) {
	if len(from) > 1 && len(to) > 1 {
		p.fail(p.roster.Expect(uint64(p.roster.Words.Len()), uint64(p.roster.Count)+uint64(len(from))*uint64(len(to))))
	}
	for _, i := range from {
		for k := 0; k < len(to) && p.err == nil; k++ {
			p.fail(p.roster.Add(i, to[k]))
		}
	}
}

// operand reads vertices or a subgraph into o. It also reads the statement
// "name = value", which gives neither. The operand before it is looked up first,
// so that vertices keep the order of the file.
func (p *parser) operand(o, before *operand) {
	o.keys, o.spans, o.lazy = o.keys[:0], nil, false
	if p.kind == '{' || p.isKeyword("subgraph") {
		p.lookUp(before)
		o.spans = p.subgraph()
		return
	}
	for more := true; more && p.err == nil; {
		o.name = p.id(o.name)
		if p.accept('=') {
			p.value = p.id(p.value)
			return
		}
		for p.accept(':') { // a port
			p.value = p.id(p.value)
		}
		o.lazy, more = true, p.accept(',')
		if more || len(o.keys) > 0 || p.depth > 0 {
			p.lookUp(before)
			p.lookUp(o)
		}
	}
}

func (p *parser) lookUp(o *operand) {
	if !o.lazy {
		return
	}
	key, err := p.roster.Key(o.name)
	p.fail(err)
	o.keys, o.lazy = p.remember(o.keys, key), false
	if p.depth > 0 {
		p.mentions = p.remember(p.mentions, key)
	}
}

// remember is append within the budget.
func (p *parser) remember(keys []uint32, key uint32) []uint32 {
	if len(keys) == cap(keys) && len(keys) > 1<<10 {
		const bytesPerKey = 32 // in several growing lists
		p.fail(p.Afford(p.Line, "the subgraphs up to this line", bytesPerKey*float64(len(keys))))
	}
	return append(keys, key)
}

func (p *parser) subgraph() []span {
	name := ""
	if p.accept(word) && p.isID() {
		name = string(p.id(nil))
	}
	p.depth++
	if p.depth > lines.MaxDepth {
		p.fail(p.Errorf("subgraphs are nested more than %d deep", lines.MaxDepth))
	}
	own := span{lo: len(p.mentions)}
	p.block()
	p.depth--
	own.hi = len(p.mentions)
	if name == "" {
		return []span{own}
	}
	if own.lo < own.hi {
		const overhead = 128
		p.subgraphs[name] = append(p.subgraphs[name], own)
		p.nameBytes += len(name) + overhead
		p.fail(p.Afford(p.Line, "the subgraphs up to this line", float64(p.nameBytes)))
	}
	return p.subgraphs[name]
}

// members returns the vertices of an operand; those of a subgraph once each.
func (p *parser) members(o *operand) []uint32 {
	p.lookUp(o)
	if len(o.spans) == 0 {
		return o.keys
	}
	keys := o.keys
	const slack, usesEach = 1 << 24, 64
	for _, s := range o.spans {
		p.visited += int64(s.hi - s.lo)
		if p.visited > slack+usesEach*(int64(len(p.mentions))+p.roster.Count) {
			p.fail(p.Errorf("subgraphs that repeat their vertices are the ends of too many edges"))
			return keys
		}
		for _, key := range p.mentions[s.lo:s.hi] {
			if p.err == nil {
				keys = p.remember(keys, key)
			}
		}
	}
	slices.Sort(keys)
	o.keys, o.spans = slices.Compact(keys), nil
	return o.keys
}

// attributes reads any lists "[name = value, …]", which describe vertices if there are any.
func (p *parser) attributes(vertices []uint32) {
	for p.accept('[') {
		for p.err == nil && !p.accept(']') {
			if p.kind == end {
				p.unexpected("]")
			}
			if !p.isID() { // a comma, or a part of a value such as 1e-5 that Graphviz would want in quotes
				p.advance()
				continue
			}
			p.scratch = p.id(p.scratch)
			if p.accept('=') && p.isID() {
				p.value = p.id(p.value)
				p.attribute(vertices)
			}
		}
	}
}

func (p *parser) attribute(vertices []uint32) {
	labels := &p.label
	switch string(p.scratch) {
	case "dir":
		if usual := map[kind]string{arrow: "forward", line: "none"}; string(p.value) != usual[p.edgeKind] {
			p.Noticef("dir=%s only changes how an edge is drawn, and is ignored", input.Show(p.value))
		}
		return
	case "name":
		labels = &p.name
	case "label":
	default:
		return
	}
	for _, key := range vertices {
		p.fail(labels.Set(p.Source, key, p.value))
	}
}
