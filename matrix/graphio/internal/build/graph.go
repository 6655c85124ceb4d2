// Package build turns what a reader finds into a [Graph], within the memory
// budget. [Edges] serves the formats that number their vertices, and [Namer]
// those that name them.
package build

import (
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// Graph holds the fields of graphio.Graph, which describes them.
type Graph struct {
	Matrix  *matrix.Matrix
	Names   *naming.Names
	Order   *matrix.Order
	Slices  *bvss.Matrix
	Format  input.Format
	Notices []string
}

// Rebuild moves vertex i to places[i] among names, and may add the reverse of
// each edge. It returns g itself if that changes nothing.
func Rebuild(s *input.Source, g *Graph, names *naming.Names, places []uint32, mirror bool) (*Graph, error) {
	if names.Len() == g.Names.Len() && (!mirror || g.Matrix.Symmetric()) {
		return g, nil
	}
	edges := &Edges{Source: s, Mirror: mirror}
	for i, j := range g.Matrix.All() {
		if places != nil {
			i, j = places[i], places[j]
		}
		if err := edges.Add(i, j); err != nil {
			return nil, err
		}
	}
	g.Matrix = nil // lets the collector have it
	built, err := edges.Build(g.Format, names)
	if err != nil {
		return nil, err
	}
	built.Notices = g.Notices
	return built, nil
}
