// Package graphml reads and writes GraphML.
package graphml

import (
	"bytes"
	"cmp"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/xmlscan"
)

type parser struct {
	*xmlscan.Scanner
	s           *input.Source
	roster      *build.Roster
	name, label build.Labels
	keys        map[string]*build.Labels // by the id of a <key>; nil for yEd's drawings
}

// Read reads the first graph of a document, with any graphs nested in it.
func Read(t *lines.Reader) (*build.Graph, error) {
	scanner, err := xmlscan.Open(t, "graphml")
	if err != nil {
		return nil, err
	}
	p := &parser{Scanner: scanner, s: t.Source, roster: build.NewRoster(t.Source), keys: map[string]*build.Labels{}}
	p.name.Attribute, p.label.Attribute = "name", "label"
	graphs := 0
	for p.Child(1) {
		switch {
		case p.Is("key"):
			p.key()
		case p.Is("graph") && graphs == 0:
			graphs++
			p.topGraph()
		case p.Is("graph"):
			t.Noticef("another graph starts here, and only the first is read")
		}
	}
	if graphs == 0 {
		p.Failf("the file has no <graph>")
	}
	if err := p.Finish(); err != nil {
		return nil, err
	}
	if err := p.roster.NoticeUndeclared(); err != nil {
		return nil, err
	}
	return p.roster.FinishLabelled(input.GraphML, false, &p.name, &p.label)
}

// key notes the attributes that may name the vertices.
func (p *parser) key() {
	const maxKeys, maxKeyBytes = 64, 1 << 10
	id, owner := string(p.Attribute("id")), string(p.Attribute("for"))
	if owner != "node" && owner != "all" && owner != "" || len(p.keys) == maxKeys || len(id) > maxKeyBytes {
		return
	}
	switch strings.ToLower(cmp.Or(string(p.Attribute("attr.name")), id)) {
	case "name":
		p.keys[id] = &p.name
	case "label":
		p.keys[id] = &p.label
	}
	if string(p.Attribute("yfiles.type")) == "nodegraphics" {
		p.keys[id] = nil
	}
}

func (p *parser) topGraph() {
	if p.Attribute("edgedefault") == nil && !p.s.Undirected {
		p.s.Noticef("the graph has no edgedefault, so it is read as directed (change with Options.Undirected)")
	}
	p.roster.Symmetric = string(p.Attribute("edgedefault")) == "undirected"
	p.graph(build.AsGraph)
}

// graph reads a graph. Its edges run as those around it do, unless it says otherwise.
func (p *parser) graph(direction build.Direction) {
	switch word := p.Attribute("edgedefault"); string(word) {
	case "directed":
		direction = build.OneWay
	case "undirected":
		direction = build.BothWays
	case "":
	default:
		p.Failf("the edgedefault %s is neither directed nor undirected", input.Show(word))
	}
	for depth := p.Depth(); p.Child(depth); {
		switch string(p.Name()) {
		case "node":
			p.node(direction)
		case "edge":
			p.edge(direction)
		case "hyperedge":
			p.Failf("a hyperedge cannot be read: write it as a vertex with an edge to each of its ends")
		case "locator":
			p.Failf("the graph is kept in another file, which is not opened")
		}
	}
}

func (p *parser) node(direction build.Direction) {
	key, repeated, err := p.roster.Declare(p.Attribute("id"))
	p.Fail(err)
	if repeated {
		p.s.Noticef("a second node has the id %s, and both are one vertex", input.Show(p.Attribute("id")))
	}
	for depth := p.Depth(); p.Child(depth); {
		if p.Is("graph") {
			p.graph(direction)
		} else if p.Is("data") {
			p.data(key)
		}
	}
}

func (p *parser) data(vertex uint32) {
	labels, known := p.keys[string(p.Attribute("key"))]
	if labels != nil {
		p.Fail(labels.Set(p.s, vertex, p.Text()))
		return
	}
	for depth := p.Depth(); known && p.Descendant(depth); {
		if p.Is("NodeLabel") {
			p.Fail(p.label.Set(p.s, vertex, bytes.TrimSpace(p.Text())))
		}
	}
}

func (p *parser) edge(inherited build.Direction) {
	direction := inherited
	switch word := p.Attribute("directed"); string(word) {
	case "":
	case "true", "1", "True":
		direction = build.OneWay
	case "false", "0", "False":
		direction = build.BothWays
	default:
		p.Failf("an edge's directed is %s, and neither true nor false", input.Show(word))
	}
	from, to := p.Attribute("source"), p.Attribute("target")
	if from == nil || to == nil {
		p.Failf("an edge lacks its source or its target")
	}
	p.Fail(p.roster.Link(from, to, direction))
	for depth := p.Depth(); p.Child(depth); {
		if p.Is("graph") {
			p.graph(inherited)
		}
	}
}
