package build

import (
	"bytes"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Labels collects one attribute of the vertices, which may serve as their names.
type Labels struct {
	Attribute string // for notices

	table  *naming.TextTable
	places []uint32 // by key: the place in table, plus one
	count  int      // of the vertices with a label
}

// Set gives a vertex its label, unless it has one, or the label is empty.
func (l *Labels) Set(s *input.Source, key uint32, label []byte) error {
	if len(label) == 0 || int(key) < len(l.places) && l.places[key] != 0 {
		return nil
	}
	label, err := checkName(s, label)
	if err != nil {
		return err
	}
	if l.table == nil {
		l.table = naming.NewTextTable()
	}
	size := l.table.Size()
	if missing := int(key) + 1 - len(l.places); missing > 0 {
		l.places = append(l.places, make([]uint32, missing)...)
	}
	l.places[key] = l.table.Intern(label, naming.Hash(label)) + 1
	l.count++
	if l.table.Size() == size {
		return nil
	}
	const copies = 4 // while it grows, and beside the table of ids
	return s.Afford(s.Line, "the labels up to this line", copies*float64(l.table.Size()))
}

// Names returns the labels of n vertices by key, or nil unless each has its own.
func (l *Labels) Names(n int) *naming.TextTable {
	if l.count == 0 || l.count != n || l.table.Len() != n {
		return nil
	}
	if slices.IsSorted(l.places) {
		return l.table
	}
	names := naming.NewTextTable()
	for _, place := range l.places {
		label := l.table.At(place - 1)
		names.Intern(label, naming.Hash(label))
	}
	return names
}

// NoticeUnfit says why labels that some vertices have do not name them.
func (l *Labels) NoticeUnfit(s *input.Source, n int) {
	switch {
	case l.count == 0:
	case l.count < n:
		s.NoticeAt(0, "vertices are named by their ids, as only %d of %d have a %s", l.count, n, l.Attribute)
	default:
		s.NoticeAt(0, "vertices are named by their ids, as some have the same %s", l.Attribute)
	}
}

// FinishLabelled makes the graph. Where the ids only count the vertices, or
// always is set, the first of labels that can name them does.
func (r *Roster) FinishLabelled(format input.Format, always bool, labels ...*Labels) (*Graph, error) {
	if err := r.flush(); err != nil {
		return nil, err
	}
	n := r.Words.Len()
	prefix, counted := r.counters()
	if !always && !counted {
		return r.Finish(format)
	}
	for _, l := range labels {
		names := l.Names(n)
		if names == nil {
			continue
		}
		// Bare numbers may be the ids that the user knows.
		if !always && prefix == "" && !sameStrings(names, r.Words) {
			r.NoticeAt(0, "vertices are named by their %s, as their ids only count them", l.Attribute)
		}
		return r.FinishAs(format, names)
	}
	for _, l := range labels {
		if always || prefix != "" {
			l.NoticeUnfit(r.Source, n)
		}
	}
	return r.Finish(format)
}

// counters reports whether the ids are 0, 1, 2, … or n0, n1, n2, … in any
// order, from 0 or from 1.
func (r *Roster) counters() (prefix string, ok bool) {
	n := uint64(r.Words.Len())
	if n > 0 && r.Words.At(0)[0] == 'n' {
		prefix = "n"
	}
	low, high := n, uint64(0)
	for key := range uint32(n) {
		digits, prefixed := bytes.CutPrefix(r.Words.At(key), []byte(prefix))
		id, plain := numeral.Plain(digits)
		if !prefixed || !plain {
			return "", false
		}
		low, high = min(low, id), max(high, id)
	}
	return prefix, low <= 1 && high-low+1 == n
}

func sameStrings(a, b *naming.TextTable) bool {
	textA, endsA := a.Arrays()
	textB, endsB := b.Arrays()
	return bytes.Equal(textA, textB) && slices.Equal(endsA, endsB)
}

// NoticeUndeclared says if an edge ends at a vertex that the file does not list.
func (r *Roster) NoticeUndeclared() error {
	id, err := r.Undeclared()
	if id != nil && r.declared.Any() {
		r.NoticeAt(0, "an edge ends at %s, which is not listed as a node; such ends are vertices too", input.Show(id))
	}
	return err
}
