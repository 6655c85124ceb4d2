// Package pajek reads Pajek's .net files: a section *Vertices, and then any of
// *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix.
package pajek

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
	edges   *build.Edges
	labels  build.Labels
	section string
	counted bool   // *Vertices has been read
	n       uint64 // the vertices
	left    uint64 // those of the first mode, in a two-mode network
	cell    uint64 // of *Matrix
	words   [][]byte
}

// Read reads the first network of a file.
func Read(t *lines.Reader) (*build.Graph, error) {
	p := &parser{t: t, edges: build.NewEdges(t.Source, false), labels: build.Labels{Attribute: "label"}}
	if err := t.Preamble(p.line); err != nil {
		return nil, err
	}
	if err := p.checkMatrix(); err != nil {
		return nil, err
	}
	if !p.counted {
		return nil, t.Errorf("the file ends before its line \"*Vertices n\"")
	}
	if p.section == "*vertices" {
		t.Noticef("no section of edges follows the vertices: the file may be cut off")
	}
	if names := p.labels.Names(int(p.n)); names != nil {
		return p.edges.BuildNamed(input.Pajek, names)
	}
	p.labels.NoticeUnfit(t.Source, int(p.n))
	return p.edges.Build(input.Pajek, naming.Consecutive(1, int(p.n)))
}

func (p *parser) line(line []byte) (last bool, err error) {
	line = lines.Trim(line)
	p.words = lines.Words(p.words, line)
	if len(p.words) == 0 {
		return false, nil
	}
	if line[0] == '*' {
		return p.startSection(line)
	}
	switch p.section {
	case "*vertices":
		return false, p.vertex(line)
	case "*arcs", "*edges":
		if len(p.words) < 2 {
			return false, p.t.Errorf("expected two vertex numbers, and found %s", input.Show(line))
		}
		return false, p.link(p.words[0], p.words[1:2])
	case "*arcslist", "*edgeslist":
		return false, p.link(p.words[0], p.words[1:])
	case "*matrix":
		return false, p.matrixCells()
	}
	return false, p.t.SkipTitle(line)
}

func (p *parser) startSection(line []byte) (last bool, err error) {
	if err := p.checkMatrix(); err != nil {
		return false, err
	}
	switch name := strings.ToLower(string(p.words[0])); {
	case name == "*network" && !p.counted:
	case name == "*vertices" && !p.counted:
		counts := numeral.Wholes(p.words[1:])
		if len(counts) == 0 || len(counts) > 2 || counts[0] < counts[len(counts)-1] {
			return false, p.t.Errorf("expected \"*Vertices n\", and found %s", input.Show(line))
		}
		if len(counts) == 2 && counts[1] < counts[0] {
			p.left = counts[1]
		}
		p.section, p.counted, p.n = name, true, counts[0]
		return false, p.edges.Expect(p.n, 0)
	case !p.counted:
		return false, p.t.Errorf("expected \"*Vertices n\", and found %s", input.Show(line))
	case slices.Contains([]string{"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}, name):
		p.section, p.cell = name, 0
	case slices.Contains([]string{"*network", "*vertices", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy"}, name):
		p.t.Noticef("the first network ends here, and the rest of the file is not read")
		return true, nil
	default:
		return false, p.t.Errorf("the Pajek section %s is not known", input.Show(p.words[0]))
	}
	return false, nil
}

// vertex reads a number and a label, and ignores the place and the style after them.
func (p *parser) vertex(line []byte) error {
	key, err := p.t.Vertex(p.words[0], p.n)
	if err != nil {
		return err
	}
	label := lines.Trim(line[len(p.words[0]):])
	if !bytes.HasPrefix(label, []byte(`"`)) {
		if end := bytes.IndexAny(label, " \t"); end >= 0 {
			label = label[:end]
		}
		return p.labels.Set(p.t.Source, key, label)
	}
	end := 1
	for end < len(label) && (label[end] != '"' || end+1 < len(label) && !lines.IsSpace(label[end+1])) {
		end++
	}
	if end == len(label) {
		return p.t.Errorf("a quote is not closed in %s", input.Show(line))
	}
	return p.labels.Set(p.t.Source, key, bytes.ReplaceAll(label[1:end], []byte("&#34;"), []byte(`"`)))
}

func (p *parser) link(source []byte, targets [][]byte) error {
	from, err := p.t.Vertex(source, p.n)
	for k := 0; k < len(targets) && err == nil; k++ {
		target := targets[k]
		if strings.HasSuffix(p.section, "list") {
			target = bytes.TrimPrefix(target, []byte("-")) // marks a negative tie
		}
		var to uint32
		if to, err = p.t.Vertex(target, p.n); err == nil {
			err = p.add(from, to, strings.HasPrefix(p.section, "*edges"))
		}
	}
	return err
}

func (p *parser) add(from, to uint32, bothWays bool) error {
	if err := p.edges.Add(from, to); err != nil || !bothWays {
		return err
	}
	return p.edges.Add(to, from)
}

// matrixSize returns the shape of *Matrix. In a two-mode network its rows are
// the first mode, and its columns the second; its edges run both ways.
func (p *parser) matrixSize() (rows, columns uint64) {
	if p.left > 0 {
		return p.left, p.n - p.left
	}
	return p.n, p.n
}

func (p *parser) matrixCells() error {
	rows, width := p.matrixSize()
	for _, word := range p.words {
		if p.cell == rows*width {
			return p.t.Errorf("more than the %d×%d entries of the matrix", rows, width)
		}
		zero, err := p.t.Value(word)
		if err == nil && !zero {
			err = p.add(uint32(p.cell/width), uint32(p.left+p.cell%width), p.left > 0)
		}
		if err != nil {
			return err
		}
		p.cell++
	}
	return nil
}

func (p *parser) checkMatrix() error {
	if rows, width := p.matrixSize(); p.section == "*matrix" && p.cell < rows*width {
		return p.t.Errorf("the matrix ends early: it is %d×%d, and has %d entries", rows, width, p.cell)
	}
	return nil
}
