package graphio

import (
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
)

// Graph is what a file holds.
type Graph struct {
	// Matrix is square, and has entry (i, j) for each edge from i to j.
	Matrix *matrix.Matrix
	// Names tells what the file calls each vertex. Readers always set it;
	// writers take nil for numbers from 0.
	Names *Names
	// Order is the numbering that a .bbm file was prepared with, or nil.
	// Matrix and Names are not permuted: pass it to semiring.WithOrder.
	Order *matrix.Order
	// Slices is the BVSS form of Matrix under Order, or nil. A reader sets it
	// if Options.Slices asks and a .bbm file has it: pass it to
	// semiring.WithSlices.
	Slices *bvss.Matrix
	// Format is the format that was read. Writers ignore it.
	Format Format
	// Notices has a sentence for each guess that the reader made, such as a
	// line taken for a header. Show them to the user.
	Notices []string

	_ struct{}
}

func exportGraph(g *build.Graph) *Graph {
	return &Graph{Matrix: g.Matrix, Names: (*Names)(g.Names), Order: g.Order, Slices: g.Slices, Format: Format(g.Format), Notices: g.Notices}
}
