// Package mtx reads and writes Matrix Market files.
package mtx

import (
	"bytes"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// parser parses the coordinate form, and holds the header of either.
type parser struct {
	lines.PairSyntax
	t           *lines.Reader
	array       bool
	values      int // in each entry
	symmetry    string
	n           uint64
	entries     lines.Count
	edges       *build.Edges
	commented   []uint64 // a size line in the last comment
	commentLine int64
	held        []byte // the first entry, if the size was in a comment
	words       [][]byte
}

// cutBanner returns the words after %%MatrixMarket, in lower case.
func cutBanner(line []byte) (banner []string, ok bool) {
	line = lines.Trim(line)
	if len(line) == 0 || line[0] != '%' {
		return nil, false
	}
	banner = strings.FieldsFunc(strings.ToLower(string(bytes.TrimLeft(line, "%"))), lines.IsPadding)
	if len(banner) == 0 || banner[0] != "matrixmarket" {
		return nil, false
	}
	// With a single % it may be a comment that starts with the word.
	return banner[1:], line[1] == '%' || len(banner) > 1 && banner[1] == "matrix"
}

// Read reads the coordinate or the array form.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{t: t}
	if err := t.Preamble(p.header); err != nil {
		return nil, err
	}
	if p.edges == nil {
		return nil, t.Errorf("the file ends before its size line")
	}
	read := p.readCoordinates
	if p.array {
		read = p.readArray
	}
	if err := read(); err != nil {
		return nil, err
	}
	if err := p.entries.Shortfall(t); err != nil {
		return nil, err
	}
	return p.edges.Build(input.MatrixMarket, naming.Consecutive(1, int(p.n)))
}

func (p *parser) header(line []byte) (enough bool, err error) {
	if banner, ok := cutBanner(line); ok && p.symmetry == "" {
		return false, p.banner(banner)
	}
	p.words = lines.Words(p.words, line)
	switch {
	case len(p.words) == 0:
		if size := numeral.Wholes(bytes.Fields(bytes.TrimLeft(lines.Trim(line), "%"))); len(size) == 3 && size[0] == size[1] {
			p.commented, p.commentLine = size, p.t.Line
		}
		return false, nil
	case p.symmetry == "" && !numeral.Is(p.words[0]) || p.symmetry == "" && Recognise(p.t.Head):
		return false, p.t.SkipTitle(line)
	case p.symmetry == "":
		p.t.Noticef("no %%%%MatrixMarket line, so read as a general matrix (for a symmetric one, add Options.Undirected)")
		p.symmetry, p.values = "general", -1
	}
	return true, p.size(line)
}

func (p *parser) banner(banner []string) error {
	if len(banner) < 4 || banner[0] != "matrix" {
		return p.t.Errorf("expected \"%%%%MatrixMarket matrix FORM FIELD SYMMETRY\", and found %s after the first word", input.Show(strings.Join(banner, " ")))
	}
	form, field, symmetry := banner[1], banner[2], banner[3]
	p.array = form == "array"
	if !p.array && form != "coordinate" {
		return p.t.Errorf("the form %s is neither coordinate nor array", input.Show(form))
	}
	switch field {
	case "integer", "unsigned-integer", "real", "double":
		p.values = 1
	case "complex":
		p.values = 2
	case "pattern":
		if p.array {
			return p.t.Errorf("an array cannot be a pattern")
		}
	default:
		return p.t.Errorf("the field %s is not pattern, integer, real or complex", input.Show(field))
	}
	switch symmetry {
	case "general", "symmetric", "skew-symmetric", "hermitian":
		p.symmetry = symmetry
		return nil
	}
	return p.t.Errorf("the symmetry %s is not general, symmetric, skew-symmetric or hermitian", input.Show(symmetry))
}

func (p *parser) size(line []byte) error {
	size, want, shape := numeral.Wholes(p.words), 3, "rows columns entries"
	if p.array {
		want, shape = 2, "rows columns"
	}
	sizeLine := p.t.Line
	if p.sizeIsInComment(size) {
		p.t.NoticeAt(p.commentLine, "the size line is missing, so this comment is read as one")
		size, sizeLine, p.held = p.commented, p.commentLine, bytes.Clone(line)
	}
	if len(size) != want {
		return p.t.Errorf("expected the size line %q, and found %s (for another format, give Options.Format)", shape, input.Show(line))
	}
	if size[0] != size[1] {
		return p.t.Errorf("the matrix is %d×%d, and a graph needs a square one", size[0], size[1])
	}
	p.n, p.entries = size[0], lines.Count{What: "entries", Line: sizeLine}
	if !p.array {
		p.entries.Want = size[2]
	}
	p.edges = build.NewEdges(p.t.Source, p.symmetry != "general")
	return p.edges.Expect(p.n, p.entries.Want)
}

// sizeIsInComment reports whether the first line of numbers is an entry, and
// the size a comment, as in some files of Network Repository.
func (p *parser) sizeIsInComment(first []uint64) bool {
	if p.commented == nil || p.array || len(p.words) < 2 {
		return false
	}
	if len(first) != 3 || first[0] != first[1] {
		return true
	}
	// A loop with a weight looks like a size line, until the next entry does not fit it.
	line, _ := lines.Cut(p.t.Head)
	next := lines.Words(nil, line)
	ends := numeral.Wholes(next[:min(len(next), 2)])
	return len(ends) == 2 && slices.Max(ends) > first[0] && slices.Max(ends) <= p.commented[0]
}

func (p *parser) readCoordinates() error {
	// Collections hold patterns with weights and the reverse: the first entry decides.
	first := func(line []byte) (bool, error) {
		p.words = lines.Words(p.words, line)
		if len(p.words) == 0 {
			return false, nil
		}
		if found := len(p.words) - 2; found != p.values && found >= 0 && found <= 2 && p.entries.Want > 1 {
			if p.values >= 0 {
				p.t.Noticef("the entries have %d columns, and the banner implies %d", 2+found, 2+p.values)
			}
			p.values = found
		} else if p.values < 0 {
			p.values = min(max(found, 0), 2)
		}
		return true, p.Line(line)
	}
	var err error
	if p.held != nil {
		_, err = first(p.held)
	} else {
		err = p.t.Preamble(first)
	}
	if err != nil {
		return err
	}
	p.PairSyntax = lines.PairSyntax{Separator: lines.Blanks, Low: 1, High: p.n, Extra: p.values, Decimal: true, Nonzero: true}
	return p.t.ParseBody(p)
}

func (p *parser) Take(b *lines.Batch) (bool, error) {
	if !p.entries.Admit(b.Lines) {
		return false, nil
	}
	return true, p.edges.AddPairs(b.Numbers, 1)
}

func (p *parser) Line(line []byte) error {
	p.words = lines.Words(p.words, line)
	if len(p.words) == 0 {
		return nil
	}
	if !p.entries.Admit(1) {
		return p.entries.Excess(p.t)
	}
	if len(p.words) != 2+p.values {
		return p.t.Errorf("expected an entry of %d columns, and found %s", 2+p.values, input.Show(line))
	}
	from, to, zero, err := p.t.Edge(p.words, p.n)
	if err != nil {
		return err
	}
	return p.edges.AddValued(from, to, zero)
}

// readArray reads a dense matrix, column by column. Its nonzeros are the edges.
func (p *parser) readArray() error {
	n := p.n
	top := func(column uint64) uint64 { return column }
	p.entries.Want = n * (n + 1) / 2
	switch p.symmetry {
	case "general":
		top, p.entries.Want = func(uint64) uint64 { return 0 }, n*n
	case "skew-symmetric":
		top, p.entries.Want = func(column uint64) uint64 { return column + 1 }, n*(n+1)/2-n
	}
	row, column, parts, zero := top(0), uint64(0), 0, true
	return p.t.Preamble(func(line []byte) (bool, error) {
		p.words = lines.Words(p.words, line)
		for _, word := range p.words {
			if p.entries.Found == p.entries.Want {
				return false, p.entries.Excess(p.t)
			}
			partZero, err := p.t.Value(word)
			if err != nil {
				return false, err
			}
			parts, zero = parts+1, zero && partZero
			if parts < p.values {
				continue
			}
			if !zero {
				if err := p.edges.Add(uint32(row), uint32(column)); err != nil {
					return false, err
				}
			}
			p.entries.Found++
			row, parts, zero = row+1, 0, true
			if row == n {
				column++
				row = top(column)
			}
		}
		return false, nil
	})
}

// Recognise reports whether head has the %%MatrixMarket line.
func Recognise(head []byte) bool {
	return lines.FindHeader(head,
		func(line []byte) bool { _, ok := cutBanner(line); return ok },
		func(line []byte) bool { return len(lines.Words(nil, line)) == 0 })
}
