package cuda

import (
	"context"
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/matrix"
)

// Reductions implements [backend.Reducer]. For each vertex the host holds a
// source's position and where its slots start.
func (l *loaded) Reductions() backend.Reductions {
	wanted := !l.options.NoFolding
	return backend.Reductions{Trees: wanted, Twins: wanted, Components: wanted, Nearby: wanted, VertexBytes: 12}
}

// LoadCore implements [backend.Reducer].
func (l *loaded) LoadCore(ctx context.Context, core, _ *matrix.Matrix) (backend.Core, error) {
	order, err := l.b.Order(ctx, core, backend.Hints{})
	if err != nil {
		return nil, err
	}
	space := backend.Space{Len: core.Rows(), Order: order}
	loadedCore, err := l.b.load(ctx, core, backend.Layout{Hints: l.layout.Hints, Rows: space, Cols: space}, l.options)
	if err != nil {
		return nil, err
	}
	return loadedCore, nil
}

// SumWeighted implements [backend.Core].
func (l *loaded) SumWeighted(ctx context.Context, s backend.WeightedSearches) error {
	if len(s.Sources) == 0 {
		return nil
	}
	r := batches{loaded: l, searches: s}
	return r.run(ctx, rising(len(s.Sources)))
}

// uploadWeights writes a batch's weights in binary: Weights in kernels/args.cuh.
func (r *batches) uploadWeights(s *driver.Session, batch []int) {
	weights, words := &r.args.weights, int(r.args.layout.words)
	if weights.planes == 0 {
		return
	}
	var planes []uint64
	weights.digits = 0
	for row, byPosition := range r.searches.Weights {
		var all uint32
		for _, position := range batch {
			all |= byPosition[position]
		}
		digits := bits.Len32(all)
		weights.digits |= uint32(digits) << (8 * row)
		for digit := range digits {
			plane := make([]uint64, words)
			for lane, position := range batch {
				plane[lane/64] |= uint64(byPosition[position]>>digit&1) << (lane % 64)
			}
			planes = append(planes, plane...)
		}
	}
	driver.Upload(s, weights.planes, planes)
}
