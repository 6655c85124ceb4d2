package build

import (
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Direction is what a file says of one edge.
type Direction int

// The directions. AsGraph follows Roster.Symmetric.
const (
	AsGraph Direction = iota
	OneWay
	BothWays
)

// Roster collects a graph whose file lists its vertices by id, and so can have
// isolated ones. A vertex's key is its place in the order of first appearance.
type Roster struct {
	Namer
	// Symmetric says that edges run both ways unless they are OneWay. It may
	// be set after they are added.
	Symmetric bool

	declared bitset.BitSet // by key
	oneWay   bitset.BitSet // by the edge's place
	pending  lines.Batch   // edges whose lookups are made together, for speed
}

// NewRoster returns an empty roster.
func NewRoster(s *input.Source) *Roster {
	return &Roster{Namer: Namer{Edges: NewEdges(s, false), Words: naming.NewTextTable()}}
}

// checkName returns an id or a label as UTF-8.
func checkName(s *input.Source, name []byte) ([]byte, error) {
	if len(name) == 0 {
		return nil, s.Errorf("a vertex has an empty name")
	}
	return lines.Decode(s, name)
}

// Key returns the key of an id, which becomes a vertex if it is new.
func (r *Roster) Key(id []byte) (uint32, error) {
	id, err := checkName(r.Source, id)
	if err != nil {
		return 0, err
	}
	if err := r.flush(); err != nil {
		return 0, err
	}
	return r.word(id, naming.Hash(id))
}

// Declare is Key for the place where a file lists the vertex itself.
func (r *Roster) Declare(id []byte) (key uint32, repeated bool, err error) {
	if key, err = r.Key(id); err != nil {
		return 0, false, err
	}
	repeated = r.declared.Test(uint(key))
	r.declared.Set(uint(key))
	return key, repeated, nil
}

// Link adds an edge between two ids.
func (r *Roster) Link(from, to []byte, d Direction) (err error) {
	if from, err = checkName(r.Source, from); err != nil {
		return err
	}
	if to, err = checkName(r.Source, to); err != nil {
		return err
	}
	if d == OneWay {
		r.oneWay.Set(uint(r.Count) + uint(len(r.pending.Numbers)/2))
	}
	r.pending.AddWords(from, to)
	if d == BothWays && !r.Symmetric {
		r.pending.AddWords(to, from)
	}
	if len(r.pending.Numbers) < naming.WarmGroup && len(r.pending.Text) < lines.ChunkBytes {
		return nil
	}
	return r.flush()
}

func (r *Roster) flush() error {
	if len(r.pending.Numbers) == 0 {
		return nil
	}
	err := r.AddWords(&r.pending)
	r.pending.Reset()
	return err
}

// Undeclared returns an id that only edges have, or nil.
func (r *Roster) Undeclared() ([]byte, error) {
	if err := r.flush(); err != nil {
		return nil, err
	}
	for key := range r.Words.Len() {
		if !r.declared.Test(uint(key)) {
			return r.Words.At(uint32(key)), nil
		}
	}
	return nil, nil
}

// Finish makes the graph, with the ids as names.
func (r *Roster) Finish(format input.Format) (*Graph, error) { return r.FinishAs(format, r.Words) }

// FinishAs makes the graph, and names each key by its string in names.
func (r *Roster) FinishAs(format input.Format, names *naming.TextTable) (*Graph, error) {
	if err := r.flush(); err != nil {
		return nil, err
	}
	if r.Symmetric && r.oneWay.Any() && !r.Mirror {
		for place, e := range r.All() {
			if r.oneWay.Test(place) {
				continue
			}
			if err := r.Add(e.To, e.From); err != nil {
				return nil, err
			}
		}
	} else if r.Symmetric {
		r.Mirror = true
	}
	return r.BuildNamed(format, names)
}

// BuildNamed is Build for edges that hold places in a table. If all its strings
// are plain numbers, the vertices are put in their order.
func (e *Edges) BuildNamed(format input.Format, table *naming.TextTable) (*Graph, error) {
	var ids []uint64
	for key := range uint32(table.Len()) {
		id, ok := numeral.Plain(table.At(key))
		if !ok {
			return e.Build(format, naming.OfText(table))
		}
		ids = append(ids, id)
	}
	if slices.IsSorted(ids) {
		return e.Build(format, naming.OfNumbers(ids))
	}
	names := naming.OfNumbers(slices.Sorted(slices.Values(ids)))
	v := Namer{Edges: e, Wide: &naming.IDTable{IDs: ids}}
	if err := v.Relabel(names, names, 0); err != nil {
		return nil, err
	}
	return e.Build(format, names)
}
