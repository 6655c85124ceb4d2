// Package dl reads UCINET's DL files of one square matrix, in the formats
// fullmatrix, edgelist1 and nodelist1.
package dl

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

type parser struct {
	t       *lines.Reader
	roster  *build.Roster
	lowered *naming.TextTable // the labels, by the roster's keys

	n        uint64
	format   string
	embedded bool // the data names the vertices
	labelled bool // a list of labels does
	inLabels bool
	key      string // the word of the header that awaits its value

	words  [][]byte
	cell   uint64   // of a full matrix, with its labels
	from   uint32   // the row that is being read
	across []uint32 // the vertex of each column, if labels are embedded
}

// Read reads a directed graph.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{t: t, roster: build.NewRoster(t.Source), lowered: naming.NewTextTable(), format: "fullmatrix"}
	inData := false
	err := t.Preamble(func(line []byte) (_ bool, err error) {
		p.words = split(p.words[:0], line, !inData && !p.inLabels)
		for !inData && len(p.words) > 0 && err == nil {
			inData, err = p.header()
		}
		if err != nil || len(p.words) == 0 {
			return false, err
		}
		return false, p.data()
	})
	switch {
	case err != nil:
		return nil, err
	case !inData:
		return nil, t.Errorf("the file ends before its line \"data:\"")
	case p.format == "fullmatrix" && p.cell < p.cells():
		return nil, t.Errorf("the file ends early: the matrix needs %d words, and has %d", p.cells(), p.cell)
	case !p.embedded && !p.labelled:
		return p.roster.Build(input.DL, naming.Consecutive(1, int(p.n)))
	case uint64(p.roster.Words.Len()) < p.n:
		t.NoticeAt(0, "%d vertices are declared, and only the %d that have names are read", p.n, p.roster.Words.Len())
	}
	return p.roster.Finish(input.DL)
}

// split cuts a line at blanks and commas, and in the header at "=" too.
func split(words [][]byte, line []byte, header bool) [][]byte {
	parts := func(r rune) bool { return lines.IsPadding(r) || r == ',' || header && r == '=' }
	for line = bytes.TrimLeftFunc(line, parts); len(line) > 0; line = bytes.TrimLeftFunc(line, parts) {
		if quoted, rest, closed := bytes.Cut(line[1:], []byte(`"`)); line[0] == '"' && closed {
			words, line = append(words, quoted), rest
			continue
		}
		end := bytes.IndexFunc(line, parts)
		if end < 0 {
			end = len(line)
		}
		words, line = append(words, line[:end]), line[end:]
	}
	return words
}

// header takes one word, and reports whether the data follows it.
func (p *parser) header() (last bool, err error) {
	word := p.words[0]
	lower, key := strings.ToLower(string(word)), p.key
	p.words, p.key = p.words[1:], ""
	bare := strings.TrimSuffix(lower, ":")
	switch {
	case key != "":
		return false, p.set(key, lower)
	case lower == "data:" || lower == "data" && !p.inLabels:
		return true, p.checkHeader()
	case bare == "labels" && len(p.words) > 0 && strings.HasPrefix(strings.ToLower(string(p.words[0])), "embedded"):
		p.words, p.embedded, p.inLabels = p.words[1:], true, false
	case lower == "labels:":
		p.labelled, p.inLabels = true, true
	case p.inLabels && uint64(p.roster.Words.Len()) < p.n:
		before := p.roster.Words.Len()
		_, err := p.named(word)
		if err == nil && p.roster.Words.Len() == before {
			err = p.t.Errorf("the label %s is there twice", input.Show(word))
		}
		return false, err
	case slices.Contains([]string{"n", "nm", "format", "diagonal"}, lower):
		p.key = lower
	case lower != "dl" && lower != "=" && lower != ":":
		return false, p.t.Errorf("%s is not known in a DL header: only one square matrix can be read; export the edges as CSV", input.Show(word))
	}
	return false, nil
}

func (p *parser) set(key, value string) error {
	n, whole := numeral.Whole([]byte(value))
	formats := map[string]string{"fullmatrix": "fullmatrix", "fm": "fullmatrix", "edgelist1": "edgelist1", "el1": "edgelist1", "nodelist1": "nodelist1", "nl1": "nodelist1"}
	switch {
	case key == "n" && whole:
		p.n = n
		return p.roster.Expect(n, 0)
	case key == "format" && formats[value] != "":
		p.format = formats[value]
	case key == "nm" && n == 1, key == "diagonal" && value == "present":
	default:
		return p.t.Errorf("a DL file with %s = %s cannot be read; export the edges as CSV", key, input.Show(value))
	}
	return nil
}

func (p *parser) checkHeader() error {
	if found := uint64(p.roster.Words.Len()); p.n == 0 || p.labelled && found != p.n {
		return p.t.Errorf("the header declares %d vertices, and has %d labels", p.n, found)
	}
	return nil
}

// cells returns the number of words in a full matrix.
func (p *parser) cells() uint64 {
	if p.embedded {
		return p.n * (p.n + 2)
	}
	return p.n * p.n
}

func (p *parser) vertex(word []byte) (uint32, error) {
	if !p.embedded {
		return p.t.Vertex(word, p.n)
	}
	return p.named(word)
}

func (p *parser) named(word []byte) (uint32, error) {
	// UCINET's labels have no case.
	lower := bytes.ToLower(lines.AsUTF8(word))
	key := p.lowered.Intern(lower, naming.Hash(lower))
	if int(key) < p.roster.Words.Len() {
		return key, nil
	}
	if uint64(key) >= p.n {
		return 0, p.t.Errorf("%s is one more than the %d vertices declared", input.Show(word), p.n)
	}
	return p.roster.Key(word)
}

func (p *parser) data() error {
	if p.format == "fullmatrix" {
		for _, word := range p.words {
			if err := p.matrixCell(word); err != nil {
				return err
			}
		}
		return nil
	}
	from, err := p.vertex(p.words[0])
	targets, zero := p.words[1:], false
	if p.format == "edgelist1" && len(targets) > 1 && err == nil {
		zero, err = p.t.Value(targets[1])
		if len(targets) > 2 {
			err = p.t.Errorf("%d words, and an edge has two vertices and a weight", len(p.words))
		}
		targets = targets[:1]
	}
	for k := 0; k < len(targets) && err == nil; k++ {
		var to uint32
		if to, err = p.vertex(targets[k]); err == nil {
			err = p.roster.AddValued(from, to, zero)
		}
	}
	return err
}

// matrixCell takes the next word of a matrix, whose rows may run over several lines.
func (p *parser) matrixCell(word []byte) (err error) {
	at := p.cell
	p.cell++
	if at >= p.cells() {
		return p.t.Errorf("more than the %d words of a matrix of %d vertices", p.cells(), p.n)
	}
	to := uint32(at % p.n)
	switch {
	case !p.embedded:
		p.from = uint32(at / p.n)
	case at < p.n:
		to, err = p.vertex(word)
		p.across = append(p.across, to)
		return err
	case (at-p.n)%(p.n+1) == 0:
		p.from, err = p.vertex(word)
		return err
	default:
		to = p.across[(at-p.n)%(p.n+1)-1]
	}
	zero, err := p.t.Value(word)
	if zero || err != nil {
		return err
	}
	return p.roster.Add(p.from, to)
}
