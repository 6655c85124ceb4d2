package lines

import (
	"bytes"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Value parses a matrix entry or a weight.
func (t *Reader) Value(word []byte) (zero bool, err error) {
	if length, zero := numeral.ScanDecimal(word); length == len(word) {
		return zero, nil
	}
	switch strings.ToLower(string(bytes.TrimLeft(word, "+-"))) {
	case "inf", "infinity", "nan":
		return false, nil
	}
	return false, t.Errorf("%s is not a number", input.Show(word))
}

// Vertex parses one of n vertices that are numbered from 1, and returns its index.
func (t *Reader) Vertex(word []byte, n uint64) (uint32, error) {
	id, ok := numeral.Whole(word)
	if !ok {
		return 0, t.NotVertex(word, n)
	}
	return uint32(id - 1), t.CheckVertex(id, n)
}

// NotVertex returns the error for a word that should be a vertex number.
func (t *Reader) NotVertex(word []byte, n uint64) error {
	return t.Errorf("%s is not a vertex number from 1 to %d", input.Show(word), n)
}

// CheckVertex refuses a number outside 1 to n.
func (t *Reader) CheckVertex(id, n uint64) error {
	if id == 0 || id > n {
		return t.Errorf("vertex %d is outside 1 to %d", id, n)
	}
	return nil
}

// Edge parses two of n vertices and any values, and reports whether there are
// values and all are zero.
func (t *Reader) Edge(words [][]byte, n uint64) (from, to uint32, zero bool, err error) {
	if from, err = t.Vertex(words[0], n); err != nil {
		return 0, 0, false, err
	}
	if to, err = t.Vertex(words[1], n); err != nil {
		return 0, 0, false, err
	}
	zero = len(words) > 2
	for _, word := range words[2:] {
		partZero, err := t.Value(word)
		if err != nil {
			return 0, 0, false, err
		}
		zero = zero && partZero
	}
	return from, to, zero, nil
}
