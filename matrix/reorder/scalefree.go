package reorder

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/boolblas/boolblas/matrix"
)

// ScaleFree reports whether the in- or the out-degrees are heavy-tailed, by
// BLEST's test. Either the top 1% and 10% of the vertices have at least 5% and
// 40% of the edges, or the histogram from degree 5 up fits a power law with an
// exponent from 1 to 5 and R² of at least 0.7. It is false for nil.
func ScaleFree(m *matrix.Matrix) bool {
	if m == nil || m.Count() == 0 {
		return false
	}
	if heavyTailed(outDegrees(m), m.Count()) {
		return true
	}
	if m.Symmetric() {
		return false
	}
	degrees := make([]uint32, m.Cols())
	_ = addInDegrees(context.Background(), degrees, m) // fails only when cancelled
	return heavyTailed(degrees, m.Count())
}

func heavyTailed(degrees []uint32, edges int64) bool {
	counts, n, total := histogram(degrees), float64(len(degrees)), float64(edges)
	return topEdges(counts, n/100) >= 0.05*total && topEdges(counts, n/10) >= 0.4*total || fitsPowerLaw(counts)
}

// topEdges sums the highest degrees. Vertices may be a fraction, so that small
// graphs are not judged by rounding.
func topEdges(counts []uint32, vertices float64) (edges float64) {
	for degree, n := range slices.Backward(counts) {
		taken := min(float64(n), vertices)
		edges, vertices = edges+taken*float64(degree), vertices-taken
	}
	return edges
}

func fitsPowerLaw(counts []uint32) bool {
	const minDegree, minPoints = 5, 3
	var x, y []float64
	for degree := minDegree; degree < len(counts); degree++ {
		if counts[degree] > 0 {
			x, y = append(x, math.Log(float64(degree))), append(y, math.Log(float64(counts[degree])))
		}
	}
	if len(x) < minPoints {
		return false
	}
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	return -slope >= 1 && -slope <= 5 && stat.RSquared(x, y, nil, intercept, slope) >= 0.7
}
