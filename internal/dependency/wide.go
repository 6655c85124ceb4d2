package dependency

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/matrix"
)

// The range in which a float64 counts paths. A count starts at OnePath, not at 1,
// which doubles the range. Both ends leave room for a weight to be divided by a count.
const (
	OnePath   = 0x1p-900
	MostPaths = 0x1p+1000
)

// wide is the number scaled·2^(wideStep·steps), which no count of paths outgrows.
type wide struct {
	scaled float64
	steps  int32
}

const (
	wideStep  = 256
	wideLimit = 1 << wideStep
)

// at returns the value that x has in the unit of another number of steps.
func (x wide) at(steps int32) float64 {
	if x.steps == steps {
		return x.scaled
	}
	return math.Ldexp(x.scaled, wideStep*int(x.steps-steps))
}

func (x wide) plus(y wide) wide {
	steps := max(x.steps, y.steps)
	return wide{x.at(steps) + y.at(steps), steps}
}

// times keeps the result's float below wideLimit.
func (x wide) times(factor float64) wide {
	if x.scaled*factor >= wideLimit {
		return wide{x.scaled * factor / wideLimit, x.steps + 1}
	}
	return wide{x.scaled * factor, x.steps}
}

// Wide runs Brandes's algorithm for one source at a time, with counts of unlimited
// range. It serves the sources whose counts pass MostPaths.
type Wide struct {
	graph    *matrix.Matrix
	vertices []wideVertex
	queue    []uint32
}

type wideVertex struct {
	paths wide
	// share is c(v), in the inverse of the unit of paths.
	share float64
	// level counts from 1, so that 0 is unreached.
	level int
}

// WideBytes is the memory of a [Wide] for each vertex.
const WideBytes = 32 + 4

// NewWide returns a searcher for the square matrix m.
func NewWide(m *matrix.Matrix) *Wide {
	return &Wide{graph: m, vertices: make([]wideVertex, m.Rows()), queue: make([]uint32, 0, m.Rows())}
}

// Add runs the search from d.Sources[k], and feeds the sinks of d but Progress.
// After an error, w cannot be used again.
func (w *Wide) Add(ctx context.Context, d *fastpath.Dependencies, k int) error {
	reached, err := w.countPaths(ctx, d, d.Sources[k])
	if err != nil {
		return err
	}
	for _, v := range slices.Backward(reached[1:]) {
		from, dependency := &w.vertices[v], 0.0
		for _, u := range w.graph.Row(v) {
			if to := &w.vertices[u]; to.level == from.level+1 {
				dependency += from.paths.at(to.paths.steps) * to.share
			}
		}
		dependency *= d.Copies[v]
		from.share = (d.Targets[v] + dependency) / from.paths.scaled
		d.Sums[v] += d.Weights[k] * dependency
		d.Arrivals[v] += d.Weights[k]
		d.Reach[k] += d.Targets[v]
	}
	for _, v := range reached {
		w.vertices[v].level = 0
	}
	return nil
}

// countPaths returns the vertices that source reaches, by level.
func (w *Wide) countPaths(ctx context.Context, d *fastpath.Dependencies, source uint32) ([]uint32, error) {
	const checkEvery = 1 << 16
	w.queue = append(w.queue[:0], source)
	w.vertices[source] = wideVertex{paths: wide{scaled: 1}, level: 1}
	for k := 0; k < len(w.queue) && w.vertices[w.queue[k]].level <= d.MaxDepth; k++ {
		if k%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		v := w.queue[k]
		paths, below := w.vertices[v].paths, w.vertices[v].level+1
		if v != source {
			paths = paths.times(d.Copies[v])
		}
		for _, u := range w.graph.Row(v) {
			switch to := &w.vertices[u]; to.level {
			case 0:
				*to = wideVertex{paths: paths, level: below}
				w.queue = append(w.queue, u)
			case below:
				to.paths = to.paths.plus(paths)
			}
		}
	}
	return w.queue, ctx.Err()
}
