// Package metis reads the graph files of METIS and Chaco: a line of counts, and
// then a line of neighbours for each vertex.
package metis

import (
	"slices"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// header is the line "n m [fmt [ncon]]".
type header struct {
	n, m uint64
	lead int    // the numbers before a vertex's neighbours: its size and weights
	form uint64 // fmt
	step int    // the numbers for each neighbour: 2 with edge weights
}

func parseHeader(words [][]byte) (h header, ok bool) {
	const maxWeights = 1 << 20
	numbers := numeral.Wholes(words)
	if len(numbers) < 2 || len(numbers) > 4 {
		return h, false
	}
	numbers = append(numbers, 0, 0)
	form, weights := numbers[2], max(numbers[3], 1)
	if !slices.Contains([]uint64{0, 1, 10, 11, 100, 101, 110, 111}, form) || weights > maxWeights {
		return h, false
	}
	return header{n: numbers[0], m: numbers[1], form: form, lead: int(form/100 + form/10%10*weights), step: int(1 + form%10)}, true
}

// fits reports whether a vertex's line may have so many numbers.
func (h header) fits(count int) bool { return count >= h.lead && (count-h.lead)%h.step == 0 }

// parser parses a line for each vertex, in which an empty line counts.
type parser struct {
	header
	t        *lines.Reader
	edges    *build.Edges
	vertices lines.Count
	loops    int64
	words    [][]byte
	numbers  []uint64
}

// Read reads a graph, and requires it to be symmetric.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{t: t}
	if err := t.Preamble(p.readHeader); err != nil {
		return nil, err
	}
	if p.edges == nil {
		return nil, t.Errorf("the file ends before its line \"vertices edges\"")
	}
	if err := t.ParseBody(p); err != nil {
		return nil, err
	}
	if err := p.checkCounts(); err != nil {
		return nil, err
	}
	g, err := p.edges.Build(input.METIS, naming.Consecutive(1, int(p.n)))
	if err != nil {
		return nil, err
	}
	if !g.Matrix.Symmetric() {
		for i, j := range g.Matrix.All() {
			if !g.Matrix.Has(j, i) {
				return nil, t.ErrorAt(p.vertices.Line+int64(i)+1,
					"vertex %d lists %d, but not the reverse, as METIS requires (add the reverses with Options.Undirected)", i+1, j+1)
			}
		}
	}
	return g, nil
}

func (p *parser) readHeader(line []byte) (enough bool, err error) {
	p.words = lines.Words(p.words, line)
	if len(p.words) == 0 {
		return false, nil
	}
	if !numeral.Is(p.words[0]) && p.t.Line <= lines.MaxTitleLines {
		return false, p.t.SkipTitle(line)
	}
	var ok bool
	p.header, ok = parseHeader(p.words)
	if !ok {
		return false, p.t.Errorf("expected the METIS header \"vertices edges [fmt [ncon]]\", and found %s (for another format, give Options.Format)", input.Show(line))
	}
	p.vertices = lines.Count{What: "vertex lines", Line: p.t.Line, Want: p.n}
	p.edges = build.NewEdges(p.t.Source, false)
	if err := p.edges.Expect(p.n, 2*min(p.m, 1<<62)); err != nil {
		return false, err
	}
	const neighbourBytes, copies = 24, 16 // a line is also held as words and numbers
	p.t.MaxLine = max(p.t.MaxLine, int(min(neighbourBytes*min(p.n, p.m), uint64(p.t.MaxMemory)/copies, 1<<30)))
	return true, nil
}

func (p *parser) Scan(chunk []byte, b *lines.Batch) { lines.ScanRows(chunk, b) }

func (p *parser) Take(b *lines.Batch) (bool, error) {
	for numbers := b.Numbers; len(numbers) > 0; {
		end := slices.Index(numbers, lines.EndOfRow)
		p.t.Line++
		if err := p.row(numbers[:end]); err != nil {
			return false, err
		}
		numbers = numbers[end+1:]
	}
	return true, nil
}

func (p *parser) Line(line []byte) error {
	p.words = lines.Words(p.words, line)
	if len(p.words) == 0 && len(lines.Trim(line)) > 0 {
		return nil // a comment
	}
	p.numbers = p.numbers[:0]
	for k, word := range p.words {
		id, whole := numeral.Whole(word)
		if !whole && k >= p.lead && (k-p.lead)%p.step == 0 {
			return p.t.NotVertex(word, p.n)
		}
		if _, err := p.t.Value(word); err != nil {
			return err
		}
		p.numbers = append(p.numbers, id)
	}
	return p.row(p.numbers)
}

func (p *parser) row(numbers []uint64) error {
	from := uint32(p.vertices.Found)
	switch {
	case len(numbers) == 0 && (p.lead > 0 || p.vertices.Found == p.n):
		return nil // cannot be a vertex
	case !p.vertices.Admit(1):
		return p.t.Errorf("more than the %d vertex lines declared on line %d; in METIS an empty line is a vertex (for another format, give Options.Format)", p.n, p.vertices.Line)
	case !p.fits(len(numbers)):
		return p.t.Errorf("%d numbers, and the header calls for %d, then %d for each neighbour", len(numbers), p.lead, p.step)
	}
	for numbers = numbers[p.lead:]; len(numbers) > 0; {
		room, err := p.edges.Extend(len(numbers) / p.step)
		if err != nil {
			return err
		}
		for k := range room {
			id := numbers[k*p.step]
			if id-1 >= p.n {
				return p.t.CheckVertex(id, p.n)
			}
			room[k] = (matrix.Edge{From: from, To: uint32(id - 1)})
			if room[k].To == from {
				p.loops++
			}
		}
		numbers = numbers[len(room)*p.step:]
	}
	return nil
}

func (p *parser) checkCounts() error {
	listed := uint64(p.edges.Count)
	// Writers disagree on whether a loop counts as a half or a whole edge.
	complete := listed == 2*p.m || p.loops > 0 && (listed+uint64(p.loops) == 2*p.m || listed/2 == p.m) || p.t.Undirected && listed == p.m && p.vertices.Found == p.n
	// GAP reads fmt 100 as no weights, so files that are made for it have none.
	asNeighbours := listed + p.vertices.Found*uint64(p.lead)
	switch {
	case !complete && p.lead > 0 && (asNeighbours == 2*p.m || asNeighbours == p.m):
		return p.t.ErrorAt(p.vertices.Line, "fmt %d says that each line starts with a size or a weight, but the count of edges fits only if all numbers are neighbours (remove %d from this line)", p.form, p.form)
	case !complete && p.vertices.Found < p.n:
		return p.vertices.Shortfall(p.t)
	case !complete && listed == p.m:
		return p.t.ErrorAt(p.vertices.Line, "each of the %d edges is listed once, and METIS lists it at both ends (add the reverses with Options.Undirected)", p.m)
	case !complete:
		return p.t.ErrorAt(p.vertices.Line, "%d edges declared, which make %d neighbours, and %d found", p.m, 2*p.m, listed)
	case p.vertices.Found < p.n: // editors strip empty lines from the end
		p.t.Noticef("the file has all its edges but ends %d lines early: those vertices are isolated", p.n-p.vertices.Found)
	}
	return nil
}

// Recognise reports whether head starts with a METIS header, and with
// lines that agree with it and each other as an edge list's would not.
func Recognise(head []byte, whole bool) bool {
	const convincingPairs, convincingLines = 8, 100
	var (
		h              header
		line           []byte
		row            [][]byte
		vertex, listed uint64
		narrow, wide   = lines.MaxLineBytes, 0
		pairs          int
		awaited        = map[[2]uint64]bool{} // listed by the lower end only
	)
	for len(head) > 0 {
		line, head = lines.Cut(head)
		row = lines.Words(row, line)
		if len(row) == 0 && (h.step == 0 || h.lead > 0 || vertex == h.n || len(lines.Trim(line)) > 0) {
			continue
		}
		if h.step == 0 {
			var ok bool
			h, ok = parseHeader(row)
			if !ok {
				return false
			}
			continue
		}
		vertex++
		if vertex > h.n || !h.fits(len(row)) {
			return false
		}
		if len(row) > 0 {
			narrow, wide = min(narrow, len(row)), max(wide, len(row))
		}
		for k := h.lead; k < len(row); k += h.step {
			other, _ := numeral.Whole(row[k])
			listed++
			switch {
			case other == 0 || other > h.n || listed > 2*h.m, other < vertex && !awaited[[2]uint64{other, vertex}]:
				return false
			case other < vertex:
				pairs++
			default:
				awaited[[2]uint64{vertex, other}] = true
			}
		}
	}
	if whole && listed == 2*h.m && uint64(pairs) == h.m && pairs > 0 {
		return true
	}
	return pairs >= convincingPairs || narrow < wide && (pairs > 0 || vertex >= convincingLines)
}
