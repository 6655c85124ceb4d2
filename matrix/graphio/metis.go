package graphio

import (
	"slices"

	"github.com/boolblas/boolblas/matrix"
)

// metisHeader is the line "n m [fmt [ncon]]".
type metisHeader struct {
	n, m uint64
	lead int // the numbers before a vertex's neighbours: its size and weights
	step int // the numbers for each neighbour: 2 with edge weights
}

func parseMETISHeader(words [][]byte) (h metisHeader, ok bool) {
	const maxWeights = 1 << 20
	numbers := wholeNumbers(words)
	if len(numbers) < 2 || len(numbers) > 4 {
		return h, false
	}
	numbers = append(numbers, 0, 0)
	form, weights := numbers[2], max(numbers[3], 1)
	if !slices.Contains([]uint64{0, 1, 10, 11, 100, 101, 110, 111}, form) || weights > maxWeights {
		return h, false
	}
	return metisHeader{n: numbers[0], m: numbers[1], lead: int(form/100 + form/10%10*weights), step: int(1 + form%10)}, true
}

// fits reports whether a vertex's line may have so many numbers.
func (h metisHeader) fits(count int) bool { return count >= h.lead && (count-h.lead)%h.step == 0 }

// metis parses a line for each vertex, in which an empty line counts.
type metis struct {
	metisHeader
	t        *text
	edges    *edgeStore
	vertices declared
	loops    int64
	words    [][]byte
	numbers  []uint64
}

func readMETIS(t *text) (*Graph, error) {
	p := &metis{t: t}
	if err := t.preamble(p.header); err != nil {
		return nil, err
	}
	if p.edges == nil {
		return nil, t.errorf("the file ends before its line \"vertices edges\"")
	}
	if err := t.parseBody(p); err != nil {
		return nil, err
	}
	if err := p.checkCounts(); err != nil {
		return nil, err
	}
	g, err := p.edges.build(METIS, Numbered(1, int(p.n)))
	if err != nil {
		return nil, err
	}
	if !g.Matrix.Symmetric() {
		for i, j := range g.Matrix.All() {
			if !g.Matrix.Has(j, i) {
				return nil, t.errorAt(p.vertices.line+int64(i)+1,
					"vertex %d lists %d, but not the reverse, as METIS requires (add the reverses with --undirected)", i+1, j+1)
			}
		}
	}
	return g, nil
}

func (p *metis) header(line []byte) (enough bool, err error) {
	if p.words = words(p.words, line); len(p.words) == 0 {
		return false, nil
	}
	if !isNumber(p.words[0]) && p.t.line <= maxTitleLines {
		return false, p.t.skipTitle(line)
	}
	var ok bool
	if p.metisHeader, ok = parseMETISHeader(p.words); !ok {
		return false, p.t.errorf("expected the METIS header \"vertices edges [fmt [ncon]]\", and found %s (for another format, give --format)", show(line))
	}
	p.vertices = declared{what: "vertex lines", line: p.t.line, want: p.n}
	p.edges = newEdgeStore(p.t, false)
	if err := p.edges.expect(p.n, 2*min(p.m, 1<<62)); err != nil {
		return false, err
	}
	const neighbourBytes, copies = 24, 16 // a line is also held as words and numbers
	p.t.maxLine = max(p.t.maxLine, int(min(neighbourBytes*min(p.n, p.m), uint64(p.t.MaxMemory)/copies, 1<<30)))
	return true, nil
}

func (p *metis) scan(chunk []byte, b *batch) { scanRows(chunk, b) }

func (p *metis) take(b *batch) (bool, error) {
	for numbers := b.numbers; len(numbers) > 0; {
		end := slices.Index(numbers, endOfRow)
		p.t.line++
		if err := p.row(numbers[:end]); err != nil {
			return false, err
		}
		numbers = numbers[end+1:]
	}
	return true, nil
}

func (p *metis) line(line []byte) error {
	if p.words = words(p.words, line); len(p.words) == 0 && len(trim(line)) > 0 {
		return nil // a comment
	}
	p.numbers = p.numbers[:0]
	for k, word := range p.words {
		id, whole := wholeNumber(word)
		if !whole && k >= p.lead && (k-p.lead)%p.step == 0 {
			return p.t.notVertex(word, p.n)
		}
		if _, err := p.t.value(word); err != nil {
			return err
		}
		p.numbers = append(p.numbers, id)
	}
	return p.row(p.numbers)
}

func (p *metis) row(numbers []uint64) error {
	from := uint32(p.vertices.found)
	switch {
	case len(numbers) == 0 && (p.lead > 0 || p.vertices.found == p.n):
		return nil // cannot be a vertex
	case !p.vertices.admit(1):
		return p.t.errorf("more than the %d vertex lines declared on line %d; in METIS an empty line is a vertex (for another format, give --format)", p.n, p.vertices.line)
	case !p.fits(len(numbers)):
		return p.t.errorf("%d numbers, and the header calls for %d, then %d for each neighbour", len(numbers), p.lead, p.step)
	}
	for numbers = numbers[p.lead:]; len(numbers) > 0; {
		room, err := p.edges.extend(len(numbers) / p.step)
		if err != nil {
			return err
		}
		for k := range room {
			id := numbers[k*p.step]
			if id-1 >= p.n {
				return p.t.checkVertex(id, p.n)
			}
			if room[k] = (matrix.Edge{From: from, To: uint32(id - 1)}); room[k].To == from {
				p.loops++
			}
		}
		numbers = numbers[len(room)*p.step:]
	}
	return nil
}

func (p *metis) checkCounts() error {
	listed := uint64(p.edges.count)
	// Writers disagree on whether a loop counts as a half or a whole edge.
	complete := listed == 2*p.m || p.loops > 0 && (listed+uint64(p.loops) == 2*p.m || listed/2 == p.m) || p.t.Undirected && listed == p.m && p.vertices.found == p.n
	switch {
	case !complete && p.vertices.found < p.n:
		return p.vertices.shortfall(p.t)
	case !complete && listed == p.m:
		return p.t.errorAt(p.vertices.line, "each of the %d edges is listed once, and METIS lists it at both ends (add the reverses with --undirected)", p.m)
	case !complete:
		return p.t.errorAt(p.vertices.line, "%d edges declared, which make %d neighbours, and %d found", p.m, 2*p.m, listed)
	case p.vertices.found < p.n: // editors strip empty lines from the end
		p.t.noticef("the file has all its edges but ends %d lines early: those vertices are isolated", p.n-p.vertices.found)
	}
	return nil
}

// looksLikeMETIS reports whether head starts with a METIS header, and with
// lines that agree with it and each other as an edge list's would not.
func looksLikeMETIS(head []byte, whole bool) bool {
	const convincingPairs, convincingLines = 8, 100
	var (
		h              metisHeader
		line           []byte
		row            [][]byte
		vertex, listed uint64
		narrow, wide   = maxLineBytes, 0
		pairs          int
		awaited        = map[[2]uint64]bool{} // listed by the lower end only
	)
	for len(head) > 0 {
		line, head = cutLine(head)
		if row = words(row, line); len(row) == 0 && (h.step == 0 || h.lead > 0 || vertex == h.n || len(trim(line)) > 0) {
			continue
		}
		if h.step == 0 {
			var ok bool
			if h, ok = parseMETISHeader(row); !ok {
				return false
			}
			continue
		}
		if vertex++; vertex > h.n || !h.fits(len(row)) {
			return false
		}
		if len(row) > 0 {
			narrow, wide = min(narrow, len(row)), max(wide, len(row))
		}
		for k := h.lead; k < len(row); k += h.step {
			other, _ := wholeNumber(row[k])
			switch listed++; {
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
