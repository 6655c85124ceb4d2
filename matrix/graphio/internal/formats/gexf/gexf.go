// Package gexf reads GEXF, the format of Gephi, in versions 1.0 to 1.3.
//
// It streams the file. gonum's gexf12 would hold all of it, and knows one version.
package gexf

import (
	"bytes"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/xmlscan"
)

type parser struct {
	*xmlscan.Scanner
	s      *input.Source
	roster *build.Roster
	labels build.Labels
}

// Read reads a graph, with the nodes that are nested in others.
func Read(t *lines.Reader) (*build.Graph, error) {
	scanner, err := xmlscan.Open(t, "gexf")
	if err != nil {
		return nil, err
	}
	p := &parser{Scanner: scanner, s: t.Source, roster: build.NewRoster(t.Source), labels: build.Labels{Attribute: "label"}}
	graphs := 0
	for p.Child(1) {
		if !p.Is("graph") {
			continue
		}
		graphs++
		if graphs == 1 {
			p.graph()
		} else {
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
	return p.roster.FinishLabelled(input.GEXF, false, &p.labels)
}

func (p *parser) graph() {
	// The format's default is undirected.
	p.roster.Symmetric = p.direction("defaultedgetype") != build.OneWay
	for depth := p.Depth(); p.Descendant(depth); {
		switch string(p.Name()) {
		case "node":
			p.checkTime()
			p.node()
		case "edge":
			p.checkTime()
			p.edge()
		case "spell", "slice":
			p.checkTime()
		}
	}
}

// checkTime refuses a vertex or an edge that exists only for a time: tools
// disagree on whether such a file means its first state or all states together.
func (p *parser) checkTime() {
	bounds := []string{"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
	switch {
	case !slices.ContainsFunc(bounds, func(name string) bool { return p.Attribute(name) != nil }):
	case p.s.Format == input.GEXF:
		p.s.Noticef("a dynamic graph, read with every vertex and edge that it ever has")
	default:
		p.Failf("a dynamic graph, whose vertices or edges come and go (to read all that it ever has, give Options.Format=gexf)")
	}
}

func (p *parser) direction(attribute string) build.Direction {
	word := p.Attribute(attribute)
	switch {
	case len(word) == 0:
		return build.AsGraph
	case bytes.EqualFold(word, []byte("directed")):
		return build.OneWay
	case !bytes.EqualFold(word, []byte("undirected")) && !bytes.EqualFold(word, []byte("mutual")):
		p.Failf("the %s %s is not directed, undirected or mutual", attribute, input.Show(word))
	}
	return build.BothWays
}

func (p *parser) node() {
	key, repeated, err := p.roster.Declare(p.Attribute("id"))
	if err != nil {
		p.Fail(err)
		return
	}
	if repeated {
		p.s.Noticef("a second node has the id %s, and both are one vertex", input.Show(p.Attribute("id")))
	}
	p.Fail(p.labels.Set(p.s, key, p.Attribute("label")))
}

func (p *parser) edge() {
	from, to := p.Attribute("source"), p.Attribute("target")
	if from == nil || to == nil {
		p.Failf("an edge lacks its source or its target")
	}
	p.Fail(p.roster.Link(from, to, p.direction("type")))
}
