package adjlist

import (
	"bytes"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/columns"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// sifSeparator follows Cytoscape: with a tab in the file, names may hold spaces.
func sifSeparator(head []byte) byte {
	if bytes.IndexByte(head, '\t') >= 0 {
		return '\t'
	}
	return lines.Blanks
}

// LooksLikeSIF reports whether the second word of each line is one of
// Cytoscape's usual relations, and none of those is a vertex.
func LooksLikeSIF(head []byte) bool {
	const enough = 100
	relations := []string{"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}
	cut, edges := lines.Splitter{Separator: sifSeparator(head)}, 0
	for row := 0; row < enough && len(head) > 0; row++ {
		var line []byte
		line, head = lines.Cut(head)
		if lines.CommentKindOf(line) == lines.Comment || !cut.Split(line) {
			continue
		}
		if cells := lines.Filled(cut.Cells); len(cells) > 1 {
			if len(cells) == 2 || !slices.Contains(relations, string(cells[1])) || slices.Contains(relations, string(cells[0])) || !lines.IsText(cells[len(cells)-1]) && lines.IsText(cells[0]) {
				return false
			}
			edges++
		}
	}
	return edges > 0
}

// ReadSIF reads lines "source relation target…", and lone vertices.
func ReadSIF(t *lines.Reader) (*build.Graph, error) {
	cut, roster := lines.Splitter{Separator: sifSeparator(t.Head)}, build.NewRoster(t.Source)
	if separator, given := lines.SeparatorNamed(t.Separator); given {
		cut.Separator = separator
	}
	roster.Symmetric = true
	allowHubs(t)
	began := false
	err := t.Preamble(func(line []byte) (bool, error) {
		if lines.CommentKindOf(line) == lines.Comment {
			return false, nil
		}
		closed := cut.Split(line)
		cells := lines.Filled(cut.Cells)
		switch {
		case !closed || len(cells) == 2:
			return false, t.Errorf("expected \"source relation target\" separated by %s, and found %s", lines.DescribeSeparator(cut.Separator), input.Show(line))
		case len(cells) == 0:
			return false, nil
		case !began && (t.Header == input.HeaderPresent || t.Header == "" && isSIFHeader(cells)):
			began = true
			t.Noticef("skipped the header %s (keep it with Options.Header=no)", input.Show(line))
			return false, nil
		}
		var err error
		began = true
		if len(cells) == 1 {
			_, err = roster.Key(cells[0])
		}
		for k := 2; k < len(cells) && err == nil; k++ {
			err = roster.Link(cells[0], cells[k], build.AsGraph)
		}
		return false, err
	})
	if err != nil {
		return nil, err
	}
	if !t.Undirected {
		t.NoticeAt(0, "read as SIF, in which each edge runs both ways (for arcs, give Options.SourceColumn=1 Options.TargetColumn=3)")
	}
	return roster.Finish(input.SIF)
}

func isSIFHeader(cells [][]byte) bool {
	ends, sure, named := columns.NamedIn(cells)
	return named && ends == columns.Ends{0, 2} && (sure || columns.IsAttribute(cells[1]) || bytes.HasSuffix(bytes.ToLower(cells[1]), []byte("type")))
}
