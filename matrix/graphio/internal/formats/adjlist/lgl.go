package adjlist

import (
	"bytes"
	"maps"
	"slices"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
	"github.com/boolblas/boolblas/matrix/graphio/internal/numeral"
)

// LooksLikeLGL reports whether head has lines "# vertex", each followed by lines
// "neighbour" or "neighbour weight". It is sure unless these could also be the
// sections of an edge list.
func LooksLikeLGL(head []byte) (likely, sure bool) {
	const enough = 5000
	heads, neighbours := map[string]bool{}, map[string]bool{}
	var lone, worded bool
	for row := 0; row < enough && len(head) > 0; row++ {
		var line []byte
		line, head = lines.Cut(head)
		switch words := bytes.Fields(line); {
		case len(words) == 0:
		case len(words) == 2 && string(words[0]) == "#":
			heads[string(words[1])] = true
		case len(heads) == 0 || len(words) > 2 || len(words) == 2 && !numeral.Is(words[1]) || words[0][0] == '#' || bytes.ContainsAny(words[0], ",;|"):
			return false, false
		default:
			neighbours[string(words[0])] = true
			lone, worded = lone || len(words) == 1, worded || lines.IsText(words[0])
		}
	}
	shared := slices.ContainsFunc(slices.Collect(maps.Keys(heads)), func(name string) bool { return neighbours[name] })
	likely = len(heads) > 1 && len(neighbours) > 0
	return likely, likely && (lone || shared && worded)
}

// ReadLGL reads the undirected format of the Large Graph Layout program, which
// igraph writes.
func ReadLGL(t *lines.Reader) (*build.Graph, error) {
	roster := build.NewRoster(t.Source)
	roster.Symmetric = true
	var vertex []byte
	lone := false // vertex has had no neighbour
	keepLone := func() (err error) {
		if lone {
			_, err = roster.Key(vertex)
		}
		return err
	}
	err := t.Preamble(func(line []byte) (bool, error) {
		rest, isHead := bytes.CutPrefix(lines.Trim(line), []byte("#"))
		switch words := bytes.Fields(rest); {
		case isHead && len(words) == 1:
			err := keepLone()
			vertex, lone = append(vertex[:0], words[0]...), true
			return false, err
		case !isHead && len(words) == 0:
			return false, nil
		case !isHead && vertex != nil && (len(words) == 1 || len(words) == 2 && !lines.IsText(words[1])):
			lone = false
			return false, roster.Link(vertex, words[0], build.AsGraph)
		}
		return false, t.Errorf("expected \"# vertex\" or \"neighbour [weight]\" as in LGL, and found %s", input.Show(line))
	})
	if err == nil {
		err = keepLone()
	}
	if err != nil {
		return nil, err
	}
	return roster.Finish(input.LGL)
}
