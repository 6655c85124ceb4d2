package graphio

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// companions are the .v and .properties files beside a Graphalytics .e file.
// They may come before or after it in an archive.
type companions struct {
	vertices *Names
	directed string // "true", "false" or unknown
	counts   struct{ vertices, edges uint64 }
	fault    error
}

func (s *source) namedGraphalytics() bool {
	return (s.Format == "" || s.Format == Graphalytics) && (s.ending() == ".e" || s.ending() == ".v")
}

func (s *source) readGraphalyticsFiles() (*Graph, error) {
	if _, err := os.Stat(s.name); err != nil {
		return nil, err
	}
	dir, file := filepath.Split(s.name)
	at := strings.LastIndex(file, s.ending())
	if !s.namedGraphalytics() || at < 0 { // an archive, or edges under another name
		return s.readFile()
	}
	sibling := func(ending string) *source {
		name := dir + file[:at] + ending
		if ending == s.ending() {
			name = s.name
		} else if packed := name + file[at+len(s.ending()):]; exists(packed) {
			name = packed
		}
		return s.other(name, name)
	}
	var c companions
	for _, ending := range []string{".v", ".properties"} {
		if other := sibling(ending); exists(other.name) {
			c.read(other, func(use func(io.Reader) error) error {
				f, err := os.Open(other.name)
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
	g, err := edges.readFile()
	if err != nil || g.Format != Graphalytics {
		return g, err
	}
	edges.Undirected = s.Undirected
	if g, err = c.apply(edges, g); errors.Is(err, errUnlisted) {
		again := sibling(".e") // a slow pass finds the line
		again.known, again.unscanned = c.vertices, true
		if _, located := again.readFile(); located != nil {
			err = located
		}
	}
	return g, err
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return !errors.Is(err, fs.ErrNotExist)
}

// read takes in a .v or .properties file. A fault matters only once the .e
// file beside it is read.
func (c *companions) read(s *source, open opener) {
	parse := c.readProperties
	if s.ending() == ".v" {
		parse = c.readVertices
	}
	err := open(func(r io.Reader) error {
		return s.unpack(r, func(in *input) error {
			t, err := s.newText(in)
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

func (c *companions) readVertices(t *text) error {
	var ids []uint64
	var row [][]byte
	err := t.preamble(func(line []byte) (bool, error) {
		if row = words(row, line); len(row) == 0 {
			return false, nil
		}
		id, ok := plainNumber(row[0])
		if !ok {
			return false, t.errorf("%s is not a vertex number", show(row[0]))
		}
		if ids = append(ids, id); len(ids) == cap(ids) {
			return false, t.afford(t.line, "the list of vertices up to this line", 20*float64(len(ids))) // growing holds it twice
		}
		return false, nil
	})
	if err != nil {
		return err
	}
	slices.Sort(ids)
	c.vertices = numberNames(slices.Compact(ids))
	return t.checkVertexCount(uint64(c.vertices.n))
}

func (c *companions) readProperties(t *text) error {
	return t.preamble(func(line []byte) (bool, error) {
		key, value, _ := strings.Cut(strings.ToLower(string(trim(line))), "=")
		switch key, value = strings.TrimSpace(key), strings.TrimSpace(value); {
		case !strings.HasPrefix(key, "graph."):
		case strings.HasSuffix(key, ".directed"):
			if c.directed = value; value != "true" && value != "false" {
				return false, t.errorf("%s is neither true nor false", show(value))
			}
		case strings.HasSuffix(key, ".meta.vertices"):
			c.counts.vertices, _ = wholeNumber([]byte(value))
		case strings.HasSuffix(key, ".meta.edges"):
			c.counts.edges, _ = wholeNumber([]byte(value))
		}
		return false, nil
	})
}

func (c *companions) undirected(edges *source) bool {
	return c.directed == "false" || c.directed == "" && strings.Contains(edges.base, "undirected")
}

var errUnlisted = errors.New("is not in the .v file")

func unlisted(s *source, line int64, name string) error {
	return s.errorAt(line, "vertex %s %w", name, errUnlisted)
}

// apply gives g, which was read from a .e file alone, its other vertices and
// its direction.
func (c *companions) apply(s *source, g *Graph) (*Graph, error) {
	switch {
	case c.fault != nil:
		return nil, c.fault
	case uint64(s.rows) < c.counts.edges:
		return nil, s.errorAt(0, "the file ends early: %d edges declared in the .properties file, %d found", c.counts.edges, s.rows)
	case c.vertices != nil && uint64(c.vertices.n) < c.counts.vertices:
		return nil, s.errorAt(0, "the .v file ends early: %d vertices declared in the .properties file, %d found", c.counts.vertices, c.vertices.n)
	}
	notice := func(text string) { g.Notices = append(g.Notices, place(s.name, 0)+text) }
	switch {
	case c.directed != "" || s.Undirected:
	case c.undirected(s):
		notice("no .properties file, so read as undirected, as its name says")
	default:
		notice("no .properties file, so read as directed (change with --undirected)")
	}
	names := c.vertices
	if names == nil {
		notice("no .v file, so isolated vertices are missing")
		names = g.Names
	}
	places := make([]uint32, g.Names.n)
	for i := range places {
		var ok bool
		if places[i], ok = names.indexOf(g.Names.id(uint32(i))); !ok {
			return nil, unlisted(s, 0, g.Names.Name(uint32(i)))
		}
	}
	return s.rebuild(g, names, places, c.undirected(s))
}

// rebuild moves vertex i to places[i] among names, and may add the reverse of
// each edge. It returns g itself if that changes nothing.
func (s *source) rebuild(g *Graph, names *Names, places []uint32, mirror bool) (*Graph, error) {
	if names.n == g.Names.n && (!mirror || g.Matrix.Symmetric()) {
		return g, nil
	}
	edges := &edgeStore{text: &text{source: s}, mirror: mirror}
	for i, j := range g.Matrix.All() {
		if places != nil {
			i, j = places[i], places[j]
		}
		if err := edges.add(i, j); err != nil {
			return nil, err
		}
	}
	g.Matrix = nil // lets the collector have it
	built, err := edges.build(g.Format, names)
	if err != nil {
		return nil, err
	}
	built.Notices = g.Notices
	return built, nil
}
