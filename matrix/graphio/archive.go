package graphio

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"strings"
)

func isTar(magic string) bool {
	const at = 257
	return len(magic) > at && (strings.HasPrefix(magic[at:], "ustar\x00") || strings.HasPrefix(magic[at:], "ustar  \x00"))
}

func isZip(magic string) bool {
	return strings.HasPrefix(magic, "PK\x03\x04") || strings.HasPrefix(magic, "PK\x05\x06")
}

// archive finds the graph among members that go by once, as a tar stream's do.
// It reads each member that looks likelier than all before it.
type archive struct {
	*source
	members  []string
	best     []string // the members of the highest rank
	rank     int
	eligible int

	chosen     *source
	graph      *Graph
	fault      error
	companions map[string]*companions // by the member's path without its ending
}

// opener passes a member's bytes to use.
type opener func(use func(io.Reader) error) error

func (s *source) readTar(in *input) (*Graph, error) {
	a := archive{source: s}
	for r := tar.NewReader(in); ; {
		h, err := r.Next()
		if err == io.EOF {
			return a.result()
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // nothing is extracted
			var known *damage
			if errors.As(a.fault, &known) {
				return nil, a.fault // it has the member and the line
			}
			return nil, s.errorAt(0, "%w", damaged("tar", err))
		}
		if h.FileInfo().Mode().IsRegular() && h.Typeflag != tar.TypeLink && h.Typeflag != tar.TypeXGlobalHeader {
			a.visit(h.Name, 0, func(use func(io.Reader) error) error { return use(damageReader{"tar", r}) })
		}
	}
}

func (s *source) readZip(in *input) (*Graph, error) {
	if in.random == nil { // the directory is at the end
		data, err := io.ReadAll(io.LimitReader(in, s.MaxMemory/4+1))
		if err != nil {
			return nil, s.errorAt(0, "%w", err)
		}
		if err := s.afford(0, "reading a zip archive from a stream", 4*float64(len(data))); err != nil {
			return nil, err
		}
		in.random = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	r, err := zip.NewReader(in.random, in.random.Size())
	if errors.Is(err, zip.ErrFormat) {
		return nil, s.errorAt(0, "the zip data is cut off or damaged: it has no valid directory")
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, s.errorAt(0, "%w", damaged("zip", err))
	}
	a, highest := archive{source: s}, 0
	for _, f := range r.File {
		if f.Name == "[Content_Types].xml" || f.Name == "META-INF/manifest.xml" {
			return nil, s.errorAt(0, "this is a spreadsheet or office document; save the edges as CSV")
		}
		if f.Mode().IsRegular() {
			highest = max(highest, a.rankOf(memberName(f.Name)))
		}
	}
	for _, f := range r.File {
		if f.Mode().IsRegular() {
			a.visit(f.Name, highest, s.zipOpener(f))
		}
	}
	return a.result()
}

func (s *source) zipOpener(f *zip.File) opener {
	return func(use func(io.Reader) error) error {
		const encrypted = 1
		r, err := f.Open()
		if errors.Is(err, zip.ErrAlgorithm) || f.Flags&encrypted != 0 {
			return s.errorAt(0, "%s is encrypted, or packed by a method other than deflate; unpack it first", show(f.Name))
		}
		if err != nil {
			return s.errorAt(0, "%w", damaged("zip", err))
		}
		defer r.Close()
		return s.verified("zip", r, use)
	}
}

func memberName(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

// visit reads a member if it may be needed. Members below the rank floor are not.
func (a *archive) visit(name string, floor int, open opener) {
	name = memberName(name)
	a.members = append(a.members, name)
	m := a.other(a.name+"("+strings.Trim(show(name), `"`)+")", name)
	m.Member = ""
	rank := a.rankOf(name)
	if ending := m.ending(); rank == 0 && (ending == ".v" || ending == ".properties") {
		if a.Member == "" || stem(baseName(a.Member)) == stem(m.base) {
			a.companionsOf(name).read(m, open)
		}
	}
	if rank == 0 {
		return
	}
	a.eligible++
	switch {
	case rank == a.rank:
		a.best = append(a.best, name)
	case rank > a.rank && rank >= floor:
		a.best, a.rank, a.chosen, a.graph = []string{name}, rank, m, nil
		m.Undirected = m.Undirected || m.namedGraphalytics() && a.companionsOf(name).directed == "false"
		a.fault = open(func(r io.Reader) (err error) {
			a.graph, err = m.read(r)
			return err
		})
	}
}

func (a *archive) companionsOf(member string) *companions {
	key := path.Join(path.Dir(member), stem(baseName(member)))
	if a.companions == nil {
		a.companions = map[string]*companions{}
	}
	if a.companions[key] == nil {
		a.companions[key] = new(companions)
	}
	return a.companions[key]
}

// The ranks of members, least likely to be the graph first.
const (
	rankUnknown = 1 + iota
	rankTable
	rankEdgeTable
	rankGraph
	rankNamesake = rankGraph // added for a member named like the archive or its folder
)

func (a *archive) rankOf(name string) int {
	if a.Member != "" {
		switch wanted := memberName(a.Member); {
		case name == wanted:
			return rankGraph + rankNamesake + 1
		case strings.HasSuffix(name, "/"+wanted):
			return rankGraph + rankNamesake
		}
		return 0
	}
	base := baseName(name)
	first, _, _ := strings.Cut(base, ".")
	switch first {
	case "", "readme", "license", "licence", "copying", "meta", "ent", "rel":
		return 0
	}
	rank := rankUnknown
	switch ending := path.Ext(base); ending {
	case ".v", ".properties", ".md", ".html", ".pdf", ".png", ".json", ".bib":
		return 0
	case ".txt", ".csv", ".tsv":
		if rank = rankTable; strings.Contains(base, "edge") {
			rank = rankEdgeTable
		}
	default:
		if formatOfEnding(ending) != "" || first == "out" {
			rank = rankGraph
		}
	}
	if own := stem(base); own == a.base || base == a.base || own == strings.ToLower(path.Base(path.Dir(name))) {
		rank += rankNamesake
	}
	return rank
}

func (a *archive) result() (*Graph, error) {
	switch {
	case len(a.best) == 0 && a.Member != "":
		return nil, a.errorAt(0, "the archive has no member %s (--member); it holds %s", show(a.Member), showAll(a.members))
	case len(a.best) == 0:
		return nil, a.errorAt(0, "no member looks like a graph; the archive holds %s (choose with --member)", showAll(a.members))
	case len(a.best) > 1:
		return nil, a.errorAt(0, "several members could be the graph: %s (choose with --member)", showAll(a.best))
	case a.fault != nil:
		return nil, a.fault
	}
	if a.eligible > 1 && a.rank <= rankNamesake {
		a.noticeAt(0, "read %s, one of %d members (choose with --member)", show(a.best[0]), len(a.members))
	}
	if a.graph.Format == Graphalytics && a.chosen.namedGraphalytics() {
		return a.companionsOf(a.best[0]).apply(a.chosen, a.graph)
	}
	return a.graph, nil
}

func showAll(names []string) string {
	const limit = 10
	if len(names) == 0 {
		return "nothing"
	}
	var shown []string
	for _, name := range names[:min(len(names), limit)] {
		shown = append(shown, show(name))
	}
	if len(names) > limit {
		shown = append(shown, "…")
	}
	return strings.Join(shown, ", ")
}
