// Package graphalytics joins the three files of an LDBC Graphalytics graph: the
// edges (.e), the vertices (.v) and the .properties.
package graphalytics

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/list"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// Companions are the .v and .properties files beside a Graphalytics .e file.
// They may come before or after it in an archive.
type Companions struct {
	vertices *naming.Names
	Directed string // "true", "false" or unknown
	counts   struct{ vertices, edges uint64 }
	fault    error
}

// Named reports whether s is a .e or .v file.
func Named(s *input.Source) bool {
	return (s.Format == "" || s.Format == input.Graphalytics) && (s.Ending() == ".e" || s.Ending() == ".v")
}

// ReadFiles reads the files beside s, and the edges with readFile.
func ReadFiles(s *input.Source, readFile func(*input.Source) (*build.Graph, error)) (*build.Graph, error) {
	if _, err := os.Stat(s.Name); err != nil {
		return nil, err
	}
	dir, file := filepath.Split(s.Name)
	at := strings.LastIndex(file, s.Ending())
	if !Named(s) || at < 0 { // an archive, or edges under another name
		return readFile(s)
	}
	sibling := func(ending string) *input.Source {
		name := dir + file[:at] + ending
		if ending == s.Ending() {
			name = s.Name
		} else if packed := name + file[at+len(s.Ending()):]; exists(packed) {
			name = packed
		}
		return s.Other(name, name)
	}
	var c Companions
	for _, ending := range []string{".v", ".properties"} {
		if other := sibling(ending); exists(other.Name) {
			c.Read(other, func(use func(io.Reader) error) error {
				f, err := os.Open(other.Name)
				if err != nil {
					return err
				}
				defer f.Close()
				return use(f)
			})
		}
	}
	if c.fault != nil {
		return nil, c.fault
	}
	edges := sibling(".e")
	edges.Undirected = edges.Undirected || c.undirected(edges)
	g, err := readFile(edges)
	if err != nil || g.Format != input.Graphalytics {
		return g, err
	}
	edges.Undirected = s.Undirected
	g, err = c.Apply(edges, g)
	if errors.Is(err, list.ErrUnlisted) {
		again := sibling(".e") // a slow pass finds the line
		again.Known, again.Unscanned = c.vertices, true
		if _, located := readFile(again); located != nil {
			err = located
		}
	}
	return g, err
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return !errors.Is(err, fs.ErrNotExist)
}

// Read takes in a .v or .properties file. A fault matters only once the .e
// file beside it is read.
func (c *Companions) Read(s *input.Source, open input.Opener) {
	parse := c.readProperties
	if s.Ending() == ".v" {
		parse = c.readVertices
	}
	err := open(func(r io.Reader) error {
		return s.Unpack(r, func(in *input.Stream) error {
			t, err := lines.Open(s, in)
			if err != nil {
				return err
			}
			return parse(t)
		})
	})
	if c.fault == nil {
		c.fault = err
	}
}

func (c *Companions) readVertices(t *lines.Reader) error {
	var ids []uint64
	var row [][]byte
	err := t.Preamble(func(line []byte) (bool, error) {
		row = lines.Words(row, line)
		if len(row) == 0 {
			return false, nil
		}
		id, ok := numeral.Plain(row[0])
		if !ok {
			return false, t.Errorf("%s is not a vertex number", input.Show(row[0]))
		}
		ids = append(ids, id)
		if len(ids) == cap(ids) {
			return false, t.Afford(t.Line, "the list of vertices up to this line", 20*float64(len(ids))) // growing holds it twice
		}
		return false, nil
	})
	if err != nil {
		return err
	}
	slices.Sort(ids)
	c.vertices = naming.OfNumbers(slices.Compact(ids))
	return t.CheckVertexCount(uint64(c.vertices.Len()))
}

func (c *Companions) undirected(edges *input.Source) bool {
	return c.Directed == "false" || c.Directed == "" && strings.Contains(edges.Base, "undirected")
}

// Apply gives g, which was read from a .e file alone, its other vertices and
// its direction.
func (c *Companions) Apply(s *input.Source, g *build.Graph) (*build.Graph, error) {
	switch {
	case c.fault != nil:
		return nil, c.fault
	case uint64(s.Rows) < c.counts.edges:
		return nil, s.ErrorAt(0, "the file ends early: %d edges declared in the .properties file, %d found", c.counts.edges, s.Rows)
	case c.vertices != nil && uint64(c.vertices.Len()) < c.counts.vertices:
		return nil, s.ErrorAt(0, "the .v file ends early: %d vertices declared in the .properties file, %d found", c.counts.vertices, c.vertices.Len())
	}
	notice := func(text string) { g.Notices = append(g.Notices, input.Place(s.Name, 0)+text) }
	switch {
	case c.Directed != "" || s.Undirected:
	case c.undirected(s):
		notice("no .properties file, so read as undirected, as its name says")
	default:
		notice("no .properties file, so read as directed (change with Options.Undirected)")
	}
	names := c.vertices
	if names == nil {
		notice("no .v file, so isolated vertices are missing")
		names = g.Names
	}
	places := make([]uint32, g.Names.Len())
	for i := range places {
		var ok bool
		places[i], ok = names.IndexOf(g.Names.ID(uint32(i)))
		if !ok {
			return nil, list.Unlisted(s, 0, g.Names.Name(uint32(i)))
		}
	}
	return build.Rebuild(s, g, names, places, c.undirected(s))
}
