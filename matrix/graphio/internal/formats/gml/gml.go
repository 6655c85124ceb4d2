// Package gml reads the Graph Modelling Language: nested lists of keys and
// values, as in
//
//	graph [ directed 1 node [ id 0 label "a" ] edge [ source 0 target 0 ] ]
package gml

import (
	"bytes"
	"cmp"
	"html"
	"strconv"
	"unicode/utf8"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

type parser struct {
	*lines.Tokens
	roster      *build.Roster
	name, label build.Labels
	depth       int
	fields      [3][]byte // of the node or the edge that is being read
	key         []byte
}

// Read reads the first graph of a file. It is undirected unless it says otherwise.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{Tokens: t.Tokens(measure), roster: build.NewRoster(t.Source)}
	p.name.Attribute, p.label.Attribute = "name", "label"
	// NetworkX keeps a vertex's name in its label, and igraph in its name.
	labels := []*build.Labels{&p.label, &p.name}
	graphs := 0
	err := p.pairs(func(key, value []byte) error {
		switch {
		case is(key, "creator") && bytes.Contains(value, []byte("igraph")):
			labels = []*build.Labels{&p.name, &p.label}
		case is(key, "graph") && isList(value):
			graphs++
			if graphs == 1 {
				return p.graph()
			}
			p.Noticef("another graph starts here, and only the first is read")
		}
		return p.skip(value)
	})
	if err != nil {
		return nil, err
	}
	switch stray, err := p.roster.Undeclared(); {
	case err != nil:
		return nil, err
	case graphs == 0:
		return nil, p.ErrorAt(0, "the file has no \"graph [ … ]\", as GML must")
	case stray != nil:
		return nil, p.ErrorAt(0, "an edge ends at %s, which is no node's id", input.Show(stray))
	}
	return p.roster.FinishLabelled(input.GML, true, labels...)
}

func measure(data []byte) int {
	switch c := data[0]; {
	case lines.IsSpace(c):
		return lines.Span(data, lines.IsSpace)
	case c == '[' || c == ']':
		return 1
	case c == '"':
		return lines.Until(data, 1, `"`)
	case c == '#':
		return bytes.IndexAny(data, "\r\n") + 1
	}
	return lines.Span(data, func(c byte) bool { return !lines.IsSpace(c) && c != '[' && c != ']' && c != '"' }) % len(data)
}

// next returns a word, a string or a bracket, or nil at the end.
func (p *parser) next() ([]byte, error) {
	for {
		piece, err := p.Next()
		if piece == nil || !lines.IsSpace(piece[0]) && piece[0] != '#' {
			return piece, err
		}
	}
}

func is(key []byte, name string) bool { return bytes.EqualFold(key, []byte(name)) }

func isList(value []byte) bool { return value[0] == '[' }

// pairs passes use each key of a list with the start of its value. Use must
// read a value that is a list, or skip it.
func (p *parser) pairs(use func(key, value []byte) error) error {
	p.depth++
	if p.depth > lines.MaxDepth {
		return p.Errorf("lists are nested more than %d deep", lines.MaxDepth)
	}
	for {
		key, err := p.next()
		switch {
		case err != nil:
			return err
		case key == nil && p.depth == 1, key != nil && key[0] == ']' && p.depth > 1:
			p.depth--
			return nil
		case key == nil:
			return p.Errorf("the file ends early, inside a list")
		case key[0]|0x20-'a' >= 26 && key[0] != '_' && key[0] < utf8.RuneSelf:
			return p.Errorf("expected a GML key, and found %s", input.Show(key))
		}
		p.key = append(p.key[:0], key...)
		value, err := p.next()
		if err == nil && (value == nil || value[0] == ']') {
			err = p.Errorf("the key %s has no value", input.Show(p.key))
		}
		if err == nil {
			err = use(p.key, value)
		}
		if err != nil {
			return err
		}
	}
}

func (p *parser) skip(value []byte) error {
	if !isList(value) {
		return nil
	}
	return p.pairs(func(_, inner []byte) error { return p.skip(inner) })
}

func (p *parser) graph() error {
	directed := false
	err := p.pairs(func(key, value []byte) (err error) {
		switch {
		case is(key, "node") && isList(value):
			return p.node()
		case is(key, "edge") && isList(value):
			return p.edge()
		case is(key, "directed"):
			directed, err = p.truth(bytes.Trim(value, `"`))
			return err
		}
		return p.skip(value)
	})
	p.roster.Symmetric = !directed
	return err
}

func (p *parser) truth(value []byte) (bool, error) {
	truth, err := strconv.ParseBool(string(value))
	if err != nil {
		return false, p.Errorf("directed is %s, and neither 0 nor 1", input.Show(value))
	}
	return truth, nil
}

// record reads a list, and keeps the first value of each of three keys in fields.
func (p *parser) record(keys [3]string) error {
	for k := range p.fields {
		p.fields[k] = p.fields[k][:0]
	}
	return p.pairs(func(key, value []byte) error {
		for k, wanted := range keys {
			if is(key, wanted) && !isList(value) && len(p.fields[k]) == 0 {
				p.fields[k] = appendValue(p.fields[k], value)
			}
		}
		return p.skip(value)
	})
}

// appendValue decodes a string, and writes a whole number in one way.
func appendValue(dst, value []byte) []byte {
	if value[0] != '"' {
		if n, whole := numeral.Whole(bytes.TrimPrefix(value, []byte("+"))); whole {
			return strconv.AppendUint(dst, n, 10)
		}
		return append(dst, value...)
	}
	text := value[1 : len(value)-1]
	if bytes.IndexByte(text, '&') < 0 || bytes.IndexByte(text, ';') < 0 {
		return append(dst, text...)
	}
	return append(dst, html.UnescapeString(string(text))...)
}

func (p *parser) node() error {
	if err := p.record([3]string{"id", "name", "label"}); err != nil {
		return err
	}
	id, name, label := p.fields[0], p.fields[1], p.fields[2]
	if len(id) == 0 {
		return p.Errorf("a node has no id")
	}
	key, repeated, err := p.roster.Declare(id)
	switch {
	case err != nil:
		return err
	case repeated:
		return p.Errorf("two nodes have the id %s", input.Show(id))
	}
	return cmp.Or(p.name.Set(p.Source, key, name), p.label.Set(p.Source, key, label))
}

func (p *parser) edge() error {
	if err := p.record([3]string{"source", "target", "directed"}); err != nil {
		return err
	}
	from, to, direction := p.fields[0], p.fields[1], build.AsGraph
	if len(from) == 0 || len(to) == 0 {
		return p.Errorf("an edge lacks its source or its target")
	}
	// Gephi marks each edge of a mixed graph.
	if directed, err := strconv.ParseBool(cmp.Or(string(p.fields[2]), "0")); len(p.fields[2]) > 0 && err == nil {
		direction = build.BothWays
		if directed {
			direction = build.OneWay
		}
	}
	return p.roster.Link(from, to, direction)
}
