package graphio

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"sync/atomic"

	"golang.org/x/text/unicode/norm"

	"github.com/boolblas/boolblas/matrix"
)

// missingValues are what tools write for an empty cell.
var missingValues = []string{"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None", `\N`, "-", "?"}

func isMissing(cell []byte) bool { return slices.Contains(missingValues, string(cell)) }

// integerValue parses 7, and also 7.0 and 7e+00 while a float holds them exactly.
func integerValue(name []byte) (uint64, bool) {
	if id, ok := plainNumber(name); ok || !bytes.ContainsAny(name, ".eE") || !isNumber(name) {
		return id, ok
	}
	value, err := strconv.ParseFloat(string(name), 64)
	_, fraction, _ := bytes.Cut(name, []byte("."))
	thousands := len(fraction) == 3 && !bytes.ContainsAny(name, "eE") // 1.000
	return uint64(value), err == nil && value >= 0 && value < 1<<53 && value == math.Trunc(value) && !thousands
}

// mergeFloats turns the words back into numbers if all are whole, and one is
// spelled in two ways: pandas makes floats of a column that once had a gap.
func (l *list) mergeFloats() {
	v := l.vertices
	var ids []uint64
	var twice []byte
	for key := range uint32(v.words.len()) {
		name := v.words.at(key)
		id, ok := integerValue(name)
		if !ok {
			return
		}
		if ids = append(ids, id); twice == nil {
			if other, found := v.words.find(strconv.AppendUint(nil, id, 10)); found && other != key {
				twice = name
			}
		}
	}
	if twice != nil {
		l.t.noticeAt(0, "whole numbers are spelled in several ways, so %s and the like are read by their value", show(twice))
		v.words, v.wide = nil, &idTable{ids: ids} // no more lookups follow
	}
}

// noticeOddNames points at names that are probably not what their author meant.
// They stay as written: any of them can be right.
func (l *list) noticeOddNames() error {
	const maxFolded = 1 << 16 // bounds the cost where every name has capitals
	words, folded := l.vertices.words, map[string]uint32{}
	for _, name := range missingValues {
		if _, found := words.find([]byte(name)); found {
			l.t.noticeAt(0, "%s is read as a vertex, though it may mark a missing value", show(name))
		}
	}
	for i := uint32(0); int(i) < words.len() && len(folded) < maxFolded; i++ {
		name := words.at(i)
		if bytes.Contains(name, []byte("E+")) && isNumber(name) {
			l.t.noticeAt(0, "%s is read as a name, though a spreadsheet may have rounded an id to it", show(name))
		}
		key := fold(name)
		if bytes.Equal(key, name) {
			continue
		}
		other, found := words.find(key)
		if !found {
			other, found = folded[string(key)]
		}
		if folded[string(key)] = i; found {
			l.t.noticeAt(0, "%s and %s are spelled differently, and so are two vertices", show(words.at(other)), show(name))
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
	name = bytes.TrimRight(bytes.ToLower(trim(norm.NFKC.Bytes(name))), ".")
	if id, ok := wholeNumber(bytes.TrimSuffix(bytes.TrimPrefix(name, []byte("+")), []byte(".0"))); ok {
		return strconv.AppendUint(nil, id, 10)
	}
	return name
}

// noticeLoneFirstRow points at a first row that may be a header of unknown names.
func (l *list) noticeLoneFirstRow() error {
	v := l.vertices
	if l.header.cells != nil || l.t.Header != "" || l.t.rows < 2 || v.words.len() < 2 || !isText(v.words.at(0)) || !isText(v.words.at(1)) {
		return nil
	}
	var uses atomic.Int64
	err := v.each(func(edges []matrix.Edge) {
		for _, e := range edges {
			if min(e.From, e.To) < 2 && uses.Add(1) > 1 {
				return
			}
		}
	})
	if uses.Load() == 1 {
		l.t.noticeAt(l.firstLine, "read as an edge from %s to %s, which occur nowhere else (if it is a header, give --header yes)", show(v.words.at(0)), show(v.words.at(1)))
	}
	return err
}
