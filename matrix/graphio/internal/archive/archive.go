// Package archive finds the graph among the members of a tar or zip archive.
package archive

import (
	"archive/tar"
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/graphalytics"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// IsTar reports whether a file starts as a tar archive does.
func IsTar(magic string) bool {
	const at = 257
	return len(magic) > at && (strings.HasPrefix(magic[at:], "ustar\x00") || strings.HasPrefix(magic[at:], "ustar  \x00"))
}

// IsZip reports whether a file starts as a zip archive does.
func IsZip(magic string) bool {
	return strings.HasPrefix(magic, "PK\x03\x04") || strings.HasPrefix(magic, "PK\x05\x06")
}

// ReadFunc reads a member, whatever its format.
type ReadFunc func(*input.Source, io.Reader) (*build.Graph, error)

// archive finds the graph among members that go by once, as a tar stream's do.
// It reads each member that looks likelier than all before it.
type archive struct {
	*input.Source
	read     ReadFunc
	members  []string
	best     []string // the members of the highest rank
	rank     int
	eligible int

	chosen     *input.Source
	graph      *build.Graph
	fault      error
	companions map[string]*graphalytics.Companions // by the member's path without its ending
}

// ReadTar reads the likeliest member of a tar archive.
func ReadTar(s *input.Source, in *input.Stream, read ReadFunc) (*build.Graph, error) {
	a := archive{Source: s, read: read}
	for r := tar.NewReader(in); ; {
		h, err := r.Next()
		if err == io.EOF {
			return a.result()
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // nothing is extracted
			var known *input.Damage
			if errors.As(a.fault, &known) {
				return nil, a.fault // it has the member and the line
			}
			return nil, s.ErrorAt(0, "%w", input.Damaged("tar", err))
		}
		if h.FileInfo().Mode().IsRegular() && h.Typeflag != tar.TypeLink && h.Typeflag != tar.TypeXGlobalHeader {
			a.visit(h.Name, 0, func(use func(io.Reader) error) error { return use(input.Blaming("tar", r)) })
		}
	}
}

// OpenZip reads the directory of a zip file.
func OpenZip(s *input.Source, in *input.Stream) (*zip.Reader, error) {
	file, err := s.Whole(in, "a zip archive")
	if err != nil {
		return nil, err
	}
	r, err := zip.NewReader(file, file.Size())
	if errors.Is(err, zip.ErrFormat) {
		return nil, s.ErrorAt(0, "the zip data is cut off or damaged: it has no valid directory")
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, s.ErrorAt(0, "%w", input.Damaged("zip", err))
	}
	return r, nil
}

// CheckInflation refuses a member that is larger than the budget, and so tightly
// packed that it cannot be a graph. Reading it would take long, and fail.
func CheckInflation(s *input.Source, f *zip.File) error {
	const maxRatio = 200 // text graphs reach about 30, and deflate 1,030
	if f.UncompressedSize64/maxRatio <= f.CompressedSize64 {
		return nil
	}
	what := fmt.Sprintf("%s, which inflates from %s,", input.Show(f.Name), memory.Format(float64(f.CompressedSize64)))
	return s.Afford(0, what, float64(f.UncompressedSize64))
}

// ReadZip reads the likeliest member of a zip archive.
func ReadZip(s *input.Source, r *zip.Reader, read ReadFunc) (*build.Graph, error) {
	a, highest := archive{Source: s, read: read}, 0
	for _, f := range r.File {
		if f.Mode().IsRegular() {
			highest = max(highest, a.rankOf(memberName(f.Name)))
		}
	}
	for _, f := range r.File {
		if f.Mode().IsRegular() {
			a.visit(f.Name, highest, zipOpener(s, f))
		}
	}
	return a.result()
}

func zipOpener(s *input.Source, f *zip.File) input.Opener {
	return func(use func(io.Reader) error) error {
		const encrypted = 1
		if err := CheckInflation(s, f); err != nil {
			return err
		}
		r, err := f.Open()
		if errors.Is(err, zip.ErrAlgorithm) || f.Flags&encrypted != 0 {
			return s.ErrorAt(0, "%s is encrypted, or packed by a method other than deflate; unpack it first", input.Show(f.Name))
		}
		if err != nil {
			return s.ErrorAt(0, "%w", input.Damaged("zip", err))
		}
		defer r.Close()
		return s.Verified("zip", r, use)
	}
}

func memberName(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

// visit reads a member if it may be needed. Members below the rank floor are not.
func (a *archive) visit(name string, floor int, open input.Opener) {
	name = memberName(name)
	a.members = append(a.members, name)
	m := a.Other(a.Name+"("+strings.Trim(input.Show(name), `"`)+")", name)
	m.Member = ""
	rank := a.rankOf(name)
	if ending := m.Ending(); rank == 0 && (ending == ".v" || ending == ".properties") {
		if a.Member == "" || input.Stem(input.BaseName(a.Member)) == input.Stem(m.Base) {
			a.companionsOf(name).Read(m, open)
		}
	}
	if rank == 0 {
		return
	}
	if rank > rankJSON {
		a.eligible++
	}
	switch {
	case rank == a.rank:
		a.best = append(a.best, name)
	case rank > a.rank && rank >= floor:
		a.best, a.rank, a.chosen, a.graph = []string{name}, rank, m, nil
		m.Undirected = m.Undirected || graphalytics.Named(m) && a.companionsOf(name).Directed == "false"
		a.fault = open(func(r io.Reader) (err error) {
			a.graph, err = a.read(m, r)
			return err
		})
	}
}

func (a *archive) companionsOf(member string) *graphalytics.Companions {
	key := path.Join(path.Dir(member), input.Stem(input.BaseName(member)))
	if a.companions == nil {
		a.companions = map[string]*graphalytics.Companions{}
	}
	if a.companions[key] == nil {
		a.companions[key] = new(graphalytics.Companions)
	}
	return a.companions[key]
}

// The ranks of members, least likely to be the graph first.
const (
	rankJSON = 1 + iota // most often a description
	rankUnknown
	rankTable
	rankDocument // GraphML and the like, which may be a drawing of a part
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
	base := input.BaseName(name)
	first, _, _ := strings.Cut(base, ".")
	switch first {
	case "", "readme", "license", "licence", "copying", "meta", "ent", "rel":
		return 0
	}
	rank := rankUnknown
	switch ending := path.Ext(base); ending {
	case ".v", ".properties", ".md", ".html", ".pdf", ".png", ".bib":
		return 0
	case ".json":
		return rankJSON
	case ".graphml", ".gexf", ".gml", ".dot", ".gv", ".net", ".sif", ".lgl", ".adjlist":
		rank = rankDocument
	case ".txt", ".csv", ".tsv":
		rank = rankTable
		if strings.Contains(base, "edge") {
			rank = rankEdgeTable
		}
	default:
		if input.FormatOfEnding(ending) != "" || first == "out" {
			rank = rankGraph
		}
	}
	if own := input.Stem(base); own == a.Base || base == a.Base || own == strings.ToLower(path.Base(path.Dir(name))) {
		rank += rankNamesake
	}
	return rank
}

func (a *archive) result() (*build.Graph, error) {
	switch {
	case len(a.best) == 0 && a.Member != "":
		return nil, a.ErrorAt(0, "the archive has no member %s (Options.Member); it holds %s", input.Show(a.Member), input.ShowAll(a.members))
	case len(a.best) == 0:
		return nil, a.ErrorAt(0, "no member looks like a graph; the archive holds %s (choose with Options.Member)", input.ShowAll(a.members))
	case len(a.best) > 1:
		return nil, a.ErrorAt(0, "several members could be the graph: %s (choose with Options.Member)", input.ShowAll(a.best))
	case a.fault != nil:
		return nil, a.fault
	}
	if a.eligible > 1 && a.rank <= rankNamesake {
		a.NoticeAt(0, "read %s, one of %d members (choose with Options.Member)", input.Show(a.best[0]), len(a.members))
	}
	if a.graph.Format == input.Graphalytics && graphalytics.Named(a.chosen) {
		return a.companionsOf(a.best[0]).Apply(a.chosen, a.graph)
	}
	return a.graph, nil
}
