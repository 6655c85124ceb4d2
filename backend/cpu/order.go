package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/reorder"
)

// Order implements [backend.Orderer].
//
// A graph with hubs is numbered by falling degree, so that pulls meet the hubs
// first and their bits share cache lines. If its numbers are local already, as
// those of a web crawl are, it keeps them. A road network or a mesh is numbered in
// clusters. No order helps a random graph, so it gets none.
func (b *Backend) Order(ctx context.Context, m *matrix.Matrix, hints backend.Hints) (*matrix.Order, error) {
	if b.err != nil || m.Count() == 0 || !repays(hints, reorderSearches) {
		return nil, b.err
	}
	if hasHubs(m) || hasHubs(m.Transpose()) {
		if hostscan.Local(hostscan.RowsOf(m)) {
			return nil, nil
		}
		return reorder.Degree(ctx, m)
	}
	sides := hostscan.GraphOf(m).BothWays()
	if !hostscan.Deep(sides...) && !hasSmallHalos(sides) {
		return nil, nil
	}
	return clusterOrder(ctx, sides)
}

// SearchesBeforeOrder returns about how many searches of a whole graph repay a vertex order.
// By default, package semiring puts the order off until then.
func (b *Backend) SearchesBeforeOrder() int {
	if b.storage == BVSS { // slice sets are built by Load, and would be built twice
		return 0
	}
	return int(b.costs.patience * reorderSearches)
}

// hasHubs reports whether rows that are far longer than the mean hold a good
// share of the edges.
func hasHubs(m *matrix.Matrix) bool {
	offsets, _ := m.CSR()
	var nonEmpty, held int64
	for v, end := range offsets[1:] {
		nonEmpty += min(end-offsets[v], 1)
	}
	for v, end := range offsets[1:] {
		degree := end - offsets[v]
		if degree*nonEmpty >= hubFactor*m.Count() {
			held += degree
		}
	}
	return hubShare*held >= m.Count()
}

// hasSmallHalos reports whether few edges leave most of some sample clusters. That
// is true of a mesh even if a few long edges keep it from being deep.
func hasSmallHalos(sides []hostscan.Rows) bool {
	out := sides[0]
	longRow := hubFactor * int64(len(out.Indices)/out.Len()+1)
	ball, small := hostscan.NewBFS(sides...), 0
	for k := range int64(clusterSamples) {
		ball.Add(out.Indices[(2*k+1)*int64(len(out.Indices))/(2*clusterSamples)])
		var edges int64
		for expanded := 0; expanded < 64 && len(ball.Frontier()) > 0; expanded++ {
			degree, listed := out.Degree(ball.Frontier()[0]), len(ball.Queue)
			if int64(len(ball.Expand())) > longRow {
				ball.Rewind(listed) // a rare hub is near every sample, but spoils only one cluster
			} else {
				edges += degree
			}
		}
		if float64(len(ball.Frontier())) <= clusterHaloPerEdge*float64(edges) {
			small++
		}
		ball.Rewind(0)
	}
	return 2*small > clusterSamples
}
