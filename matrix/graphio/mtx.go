package graphio

import (
	"bytes"
	"strings"
)

// matrixMarket parses the coordinate form, and holds the header of either.
type matrixMarket struct {
	pairSyntax
	t         *text
	array     bool
	values    int // in each entry
	symmetry  string
	n         uint64
	entries   declared
	edges     *edgeStore
	zeros     int64
	firstZero int64 // a line
	words     [][]byte
}

// cutBanner returns the words after %%MatrixMarket, in lower case.
func cutBanner(line []byte) (banner []string, ok bool) {
	line = trim(line)
	if len(line) == 0 || line[0] != '%' {
		return nil, false
	}
	banner = strings.FieldsFunc(strings.ToLower(string(bytes.TrimLeft(line, "%"))), isPadding)
	if len(banner) == 0 || banner[0] != "matrixmarket" {
		return nil, false
	}
	// With a single % it may be a comment that starts with the word.
	return banner[1:], line[1] == '%' || len(banner) > 1 && banner[1] == "matrix"
}

func readMatrixMarket(t *text) (*Graph, error) {
	p := &matrixMarket{t: t}
	if err := t.preamble(p.header); err != nil {
		return nil, err
	}
	if p.edges == nil {
		return nil, t.errorf("the file ends before its size line")
	}
	read := p.readCoordinates
	if p.array {
		read = p.readArray
	}
	if err := read(); err != nil {
		return nil, err
	}
	if err := p.entries.shortfall(t); err != nil {
		return nil, err
	}
	switch {
	case p.zeros > 0 && t.DropZeros:
		t.noticeAt(p.firstZero, "left out the entries that store a zero: %d, from this line on", p.zeros)
	case p.zeros > 0:
		t.noticeAt(p.firstZero, "entries that store a zero are edges: %d, from this line on (leave them out with --drop-zeros)", p.zeros)
	}
	return p.edges.build(MatrixMarket, Numbered(1, int(p.n)))
}

func (p *matrixMarket) header(line []byte) (enough bool, err error) {
	if banner, ok := cutBanner(line); ok && p.symmetry == "" {
		return false, p.banner(banner)
	}
	p.words = words(p.words, line)
	switch {
	case len(p.words) == 0:
		return false, nil
	case p.symmetry == "" && !isNumber(p.words[0]) || p.symmetry == "" && hasBanner(p.t.head):
		return false, p.t.skipTitle(line)
	case p.symmetry == "":
		p.t.noticef("no %%%%MatrixMarket line, so read as a general matrix (for a symmetric one, add --undirected)")
		p.symmetry, p.values = "general", -1
	}
	return true, p.size(line)
}

func (p *matrixMarket) banner(banner []string) error {
	if len(banner) < 4 || banner[0] != "matrix" {
		return p.t.errorf("expected \"%%%%MatrixMarket matrix FORM FIELD SYMMETRY\", and found %s after the first word", show(strings.Join(banner, " ")))
	}
	form, field, symmetry := banner[1], banner[2], banner[3]
	if p.array = form == "array"; !p.array && form != "coordinate" {
		return p.t.errorf("the form %s is neither coordinate nor array", show(form))
	}
	switch field {
	case "integer", "unsigned-integer", "real", "double":
		p.values = 1
	case "complex":
		p.values = 2
	case "pattern":
		if p.array {
			return p.t.errorf("an array cannot be a pattern")
		}
	default:
		return p.t.errorf("the field %s is not pattern, integer, real or complex", show(field))
	}
	switch symmetry {
	case "general", "symmetric", "skew-symmetric", "hermitian":
		p.symmetry = symmetry
		return nil
	}
	return p.t.errorf("the symmetry %s is not general, symmetric, skew-symmetric or hermitian", show(symmetry))
}

func (p *matrixMarket) size(line []byte) error {
	size, want, shape := wholeNumbers(p.words), 3, "rows columns entries"
	if p.array {
		want, shape = 2, "rows columns"
	}
	if len(size) != want {
		return p.t.errorf("expected the size line %q, and found %s (for another format, give --format)", shape, show(line))
	}
	if size[0] != size[1] {
		return p.t.errorf("the matrix is %d×%d, and a graph needs a square one", size[0], size[1])
	}
	p.n, p.entries = size[0], declared{what: "entries", line: p.t.line}
	if !p.array {
		p.entries.want = size[2]
	}
	p.edges = newEdgeStore(p.t, p.symmetry != "general")
	return p.edges.expect(p.n, p.entries.want)
}

func (p *matrixMarket) readCoordinates() error {
	// Collections hold patterns with weights and the reverse: the first entry decides.
	err := p.t.preamble(func(line []byte) (bool, error) {
		if p.words = words(p.words, line); len(p.words) == 0 {
			return false, nil
		}
		if found := len(p.words) - 2; found != p.values && found >= 0 && found <= 2 && p.entries.want > 1 {
			if p.values >= 0 {
				p.t.noticef("the entries have %d columns, and the banner implies %d", 2+found, 2+p.values)
			}
			p.values = found
		} else if p.values < 0 {
			p.values = min(max(found, 0), 2)
		}
		return true, p.line(line)
	})
	if err != nil {
		return err
	}
	p.pairSyntax = pairSyntax{separator: blanks, low: 1, high: p.n, extra: p.values, decimal: true, nonzero: true}
	return p.t.parseBody(p)
}

func (p *matrixMarket) take(b *batch) (bool, error) {
	if !p.entries.admit(b.lines) {
		return false, nil
	}
	return true, p.edges.addPairs(b.numbers, 1)
}

func (p *matrixMarket) line(line []byte) error {
	if p.words = words(p.words, line); len(p.words) == 0 {
		return nil
	}
	if !p.entries.admit(1) {
		return p.entries.excess(p.t)
	}
	if len(p.words) != 2+p.values {
		return p.t.errorf("expected an entry of %d columns, and found %s", 2+p.values, show(line))
	}
	from, to, zero, err := p.t.edge(p.words, p.n)
	if err != nil {
		return err
	}
	if zero {
		if p.zeros++; p.zeros == 1 {
			p.firstZero = p.t.line
		}
		if p.t.DropZeros {
			return nil
		}
	}
	return p.edges.add(from, to)
}

// edge parses two of n vertices and any values, and reports whether there are
// values and all are zero.
func (t *text) edge(words [][]byte, n uint64) (from, to uint32, zero bool, err error) {
	if from, err = t.vertex(words[0], n); err != nil {
		return 0, 0, false, err
	}
	if to, err = t.vertex(words[1], n); err != nil {
		return 0, 0, false, err
	}
	zero = len(words) > 2
	for _, word := range words[2:] {
		partZero, err := t.value(word)
		if err != nil {
			return 0, 0, false, err
		}
		zero = zero && partZero
	}
	return from, to, zero, nil
}

// readArray reads a dense matrix, column by column. Its nonzeros are the edges.
func (p *matrixMarket) readArray() error {
	n := p.n
	top := func(column uint64) uint64 { return column }
	p.entries.want = n * (n + 1) / 2
	switch p.symmetry {
	case "general":
		top, p.entries.want = func(uint64) uint64 { return 0 }, n*n
	case "skew-symmetric":
		top, p.entries.want = func(column uint64) uint64 { return column + 1 }, n*(n+1)/2-n
	}
	row, column, parts, zero := top(0), uint64(0), 0, true
	return p.t.preamble(func(line []byte) (bool, error) {
		p.words = words(p.words, line)
		for _, word := range p.words {
			if p.entries.found == p.entries.want {
				return false, p.entries.excess(p.t)
			}
			partZero, err := p.t.value(word)
			if err != nil {
				return false, err
			}
			if parts, zero = parts+1, zero && partZero; parts < p.values {
				continue
			}
			if !zero {
				if err := p.edges.add(uint32(row), uint32(column)); err != nil {
					return false, err
				}
			}
			p.entries.found++
			if row, parts, zero = row+1, 0, true; row == n {
				column++
				row = top(column)
			}
		}
		return false, nil
	})
}
