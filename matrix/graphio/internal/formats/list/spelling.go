package list

import (
	"bytes"
	"slices"
	"strconv"
	"sync/atomic"

	"golang.org/x/text/unicode/norm"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// mergeFloats turns the words back into numbers if all are whole, and one is
// spelled in two ways: pandas makes floats of a column that once had a gap.
// So it does if one has an exponent, as NumPy and R write whole numbers.
func (l *parser) mergeFloats() {
	v := l.vertices
	var ids []uint64
	var twice, exponent []byte
	for key := range uint32(v.Words.Len()) {
		name := v.Words.At(key)
		id, ok := numeral.Integer(name)
		if !ok {
			return
		}
		if exponent == nil && bytes.Contains(name, []byte("e+")) {
			exponent = name
		}
		ids = append(ids, id)
		if twice == nil {
			if other, found := v.Words.Find(strconv.AppendUint(nil, id, 10)); found && other != key {
				twice = name
			}
		}
	}
	switch {
	case twice != nil:
		l.t.NoticeAt(0, "whole numbers are spelled in several ways, so %s and the like are read by their value", input.Show(twice))
	case exponent != nil:
		l.t.NoticeAt(0, "all names are whole numbers, so %s and the like are read by their value", input.Show(exponent))
	default:
		return
	}
	v.Words, v.Wide = nil, &naming.IDTable{IDs: ids} // no more lookups follow
}

// noticeOddNames points at names that are probably not what their author meant.
// They stay as written: any of them can be right.
func (l *parser) noticeOddNames() error {
	const maxFolded = 1 << 16 // bounds the cost where every name has capitals
	words, folded := l.vertices.Words, map[string]uint32{}
	for _, name := range columns.Missing {
		if _, found := words.Find([]byte(name)); found {
			l.t.NoticeAt(0, "%s is read as a vertex, though it may mark a missing value", input.Show(name))
		}
	}
	for i := uint32(0); int(i) < words.Len() && len(folded) < maxFolded; i++ {
		name := words.At(i)
		if bytes.Contains(name, []byte("E+")) && numeral.Is(name) {
			l.t.NoticeAt(0, "%s is read as a name, though a spreadsheet may have rounded an id to it", input.Show(name))
		}
		if bytes.ContainsAny(name, "([{") && len(name) > 2 && !bytes.ContainsAny(name, ")]}") {
			l.t.NoticeAt(0, "%s is read as a name, though it looks like a part of one that holds the separator (choose with Options.Separator)", input.Show(name))
		}
		key := fold(name)
		if bytes.Equal(key, name) {
			continue
		}
		other, found := words.Find(key)
		if !found {
			other, found = folded[string(key)]
		}
		folded[string(key)] = i
		if found {
			l.t.NoticeAt(0, "%s and %s are spelled differently, and so are two vertices", input.Show(words.At(other)), input.Show(name))
			break
		}
	}
	return l.noticeLoneFirstRow()
}

// fold removes the differences that people overlook.
func fold(name []byte) []byte {
	if !slices.ContainsFunc(name, func(c byte) bool { return c-'a' >= 26 && c-'0' > 9 && c != '_' }) && name[0] != '0' {
		return name
	}
	name = bytes.TrimRight(bytes.ToLower(lines.Trim(norm.NFKC.Bytes(name))), ".")
	if id, ok := numeral.Whole(bytes.TrimSuffix(bytes.TrimPrefix(name, []byte("+")), []byte(".0"))); ok {
		return strconv.AppendUint(nil, id, 10)
	}
	return name
}

// noticeLoneFirstRow points at a first row that may be a header of unknown names.
func (l *parser) noticeLoneFirstRow() error {
	v := l.vertices
	if l.header.cells != nil || l.t.Header != "" || l.t.Rows < 2 || v.Words.Len() < 2 || !lines.IsText(v.Words.At(0)) || !lines.IsText(v.Words.At(1)) {
		return nil
	}
	var uses atomic.Int64
	err := v.Each(func(edges []matrix.Edge) {
		for _, e := range edges {
			if min(e.From, e.To) < 2 && uses.Add(1) > 1 {
				return
			}
		}
	})
	if uses.Load() == 1 {
		l.t.NoticeAt(l.firstLine, "read as an edge from %s to %s, which occur nowhere else (if it is a header, give Options.Header=yes)", input.Show(v.Words.At(0)), input.Show(v.Words.At(1)))
	}
	return err
}
