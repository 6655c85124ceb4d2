// Package nodelink reads JSON that lists nodes and links, as in
//
//	{"directed": true, "nodes": [{"id": "a"}], "links": [{"source": "a", "target": "a"}]}
//
// It takes the variants of NetworkX (also its adjacency form), D3, Cytoscape.js,
// Graphology, vis.js and the JSON Graph Format, and a bare array of links.
package nodelink

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

const otherJSON = "this JSON is not a node-link graph, which has \"nodes\", and \"links\" or \"edges\" with a \"source\" and a \"target\"; export the edges as CSV"

type parser struct {
	*decoder
	roster      *build.Roster
	name, label build.Labels

	order      []uint32 // the key of each node, as they are listed
	unnamed    bool     // nodes have no ids, so links give their places or their names
	numbered   bool     // some node's id is a number
	textualEnd bool     // some link's end is not
	hasLinks   bool
	stated     bool // the direction is
	undirected bool
}

// Read reads a graph. It is directed unless it says otherwise.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{decoder: newDecoder(t), roster: build.NewRoster(t.Source)}
	p.name.Attribute, p.label.Attribute = "name", "label"
	if err := p.value("", 0); err != nil {
		return nil, err
	}
	if !p.hasLinks {
		return nil, p.ErrorAt(0, otherJSON)
	}
	if _, err := p.json.Token(); err != io.EOF {
		return nil, cmp.Or(p.moved(err), p.Errorf("more JSON follows the graph"))
	}
	if !p.stated && !p.Undirected {
		p.NoticeAt(0, "the file does not say whether it is directed, so it is read as directed (change with Options.Undirected)")
	}
	p.roster.Symmetric = p.undirected
	return p.finish()
}

// value reads the value of a key in the objects that hold the graph.
func (p *parser) value(key string, depth int) error {
	const maxWrappers = 3
	token, err := p.token()
	if err != nil {
		return err
	}
	object, array := token == json.Delim('{'), token == json.Delim('[')
	switch {
	case object && depth < maxWrappers && (depth == 0 || key == "elements" || key == "options" || key == "graph" && !p.stated && p.order == nil):
		return p.members(func(key string) error { return p.value(key, depth+1) })
	case array && (depth == 0 || key == "links" || key == "edges"):
		p.hasLinks = true
		return p.elements(func() error { return p.withRecord(p.link) })
	case array && key == "nodes":
		return p.elements(func() error { return p.withRecord(p.node) })
	case object && key == "nodes":
		return p.members(p.keyedNode)
	case array && key == "elements":
		p.hasLinks = true
		return p.elements(func() error { return p.withRecord(p.nodeOrLink) })
	case array && key == "adjacency":
		p.hasLinks = true
		return p.adjacency()
	case key == "directed" && (token == true || token == false), key == "type" && (token == "directed" || token == "undirected"):
		p.stated, p.undirected = true, token == false || token == "undirected"
	}
	return p.skip(token)
}

func (p *parser) withRecord(use func(record) error) error {
	r, err := p.record()
	if err != nil {
		return err
	}
	return use(r)
}

func (p *parser) nodeOrLink(r record) error {
	if r["source"] != nil && r["target"] != nil {
		return p.link(r)
	}
	return p.node(r)
}

func (p *parser) keyedNode(id string) error {
	return p.withRecord(func(r record) error { return p.declare([]byte(id), r) })
}

func (p *parser) node(r record) error {
	id := r.first("id", "key", bare)
	if id == nil {
		p.unnamed = true
		id = r.first("name", "label")
		if id == nil {
			id = strconv.AppendInt(nil, int64(len(p.order)), 10)
		}
	}
	p.numbered = p.numbered || id[0]-'0' <= 9
	return p.declare(nameOf(id), r)
}

func (p *parser) declare(id []byte, r record) error {
	key, repeated, err := p.roster.Declare(id)
	if err != nil {
		return err
	}
	if repeated {
		p.Noticef("a second node is called %s, and both are one vertex", input.Show(id))
	}
	p.order = append(p.order, key)
	if len(p.order) == cap(p.order) {
		err = p.Afford(p.Line, "the nodes up to this line", 12*float64(len(p.order)))
	}
	return cmp.Or(err, p.name.Set(p.Source, key, nameOf(r.first("name"))), p.label.Set(p.Source, key, nameOf(r.first("label"))))
}

func (p *parser) link(r record) error {
	from, to := r.first("source"), r.first("target")
	for _, keys := range [][2]string{{"from", "to"}, {"src", "dst"}, {"Source", "Target"}} {
		if from == nil || to == nil {
			from, to = r.first(keys[0]), r.first(keys[1])
		}
	}
	if from == nil || to == nil {
		return p.Errorf(otherJSON)
	}
	from, to = idIn(from), idIn(to)
	p.textualEnd = p.textualEnd || from[0]-'0' > 9 || to[0]-'0' > 9
	direction := build.AsGraph
	if string(r["undirected"]) == "true" {
		direction = build.BothWays
	}
	return p.roster.Link(nameOf(from), nameOf(to), direction)
}

// idIn looks into the node that D3 puts in the place of a link's end.
func idIn(end json.RawMessage) json.RawMessage {
	var node record
	if end[0] == '{' && json.Unmarshal(end, &node) == nil && node.first("id", "name") != nil {
		return node.first("id", "name")
	}
	return end
}

// adjacency reads an array of neighbours for each node.
func (p *parser) adjacency() error {
	row := 0
	return p.elements(func() error {
		token, err := p.token()
		if err != nil || token != json.Delim('[') || row >= len(p.order) {
			return cmp.Or(err, p.Errorf("\"adjacency\" must follow \"nodes\", and have an array for each of them"))
		}
		from := p.order[row]
		row++
		return p.elements(func() error {
			return p.withRecord(func(r record) error {
				to, err := p.roster.Key(nameOf(r.first("id")))
				if err != nil {
					return err
				}
				return p.roster.Add(from, to)
			})
		})
	})
}

func (p *parser) finish() (*build.Graph, error) {
	stray, err := p.roster.Undeclared()
	if err != nil {
		return nil, err
	}
	// D3, and NetworkX before version 2, give a link's ends as places in the list of nodes.
	if stray != nil && len(p.order) > 0 && !p.textualEnd && (p.unnamed || !p.numbered) {
		return p.finishByPlaces()
	}
	if stray != nil && len(p.order) > 0 {
		return nil, p.ErrorAt(0, "a link ends at %s, which is no node's id", input.Show(stray))
	}
	return p.roster.FinishLabelled(input.JSON, false, &p.name, &p.label)
}

func (p *parser) finishByPlaces() (*build.Graph, error) {
	ids, names := p.roster.Words, naming.NewTextTable()
	for _, key := range p.order {
		names.Intern(ids.At(key), naming.Hash(ids.At(key)))
	}
	err := p.roster.Rewrite(func(key uint32) (uint32, error) {
		place, whole := numeral.Plain(ids.At(key))
		if !whole || place >= uint64(len(p.order)) {
			return 0, p.ErrorAt(0, "a link ends at %s, which is neither a node's id nor a place among the %d nodes", input.Show(ids.At(key)), len(p.order))
		}
		return uint32(place), nil
	})
	if err != nil {
		return nil, err
	}
	if names.Len() < len(p.order) {
		p.Notices = slices.DeleteFunc(p.Notices, func(notice string) bool { return strings.HasSuffix(notice, "both are one vertex") })
		p.NoticeAt(0, "vertices are named by their places from 0, as some have the same name")
		names = naming.NewTextTable()
		for place := range p.order {
			digits := strconv.AppendInt(nil, int64(place), 10)
			names.Intern(digits, naming.Hash(digits))
		}
	}
	return p.roster.FinishAs(input.JSON, names)
}
