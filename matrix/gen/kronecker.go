package gen

import (
	"context"
	"sync"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// Kronecker returns the GAP suite's kron graph, which is Graph500's: 2^scale
// vertices in shuffled order and 16 edges for each, placed by choosing
// quadrants of the matrix with chances 0.57, 0.19, 0.19 and 0.05.
func Kronecker(ctx context.Context, scale int, seed uint64) (*matrix.Matrix, error) {
	return kronecker(ctx, scale, Options{Seed: seed})
}

func kronecker(ctx context.Context, scale int, o Options) (*matrix.Matrix, error) {
	if err := checkEdges("kron", scale, o); err != nil {
		return nil, err
	}
	start := newRandom(o.Seed)
	names, err := shuffled(ctx, 1<<scale, &start)
	if err != nil {
		return nil, err
	}
	cells, draws, last := cellTable(), (scale+cellLevels-1)/cellLevels, uint32(len(names)-1)
	return fromDrawnEdges(ctx, scale, o, func(first int, edges []matrix.Edge) {
		r := start.skip(first * draws)
		for k := range edges {
			var ends uint64
			for range draws {
				x := r.next()
				slot := &cells[x%cellCount]
				ends = ends<<cellLevels | slot.cells[(slot.threshold-x>>32-1)>>63]
			}
			edges[k] = matrix.Edge{From: uint32(ends>>32) & last, To: uint32(ends) & last}
		}
		for k, e := range edges { // a loop of its own overlaps the cache misses
			edges[k] = matrix.Edge{From: names[e.From], To: names[e.To]}
		}
	})
}

// shuffled returns 0 to n-1 in random order.
func shuffled(ctx context.Context, n int, r *random) ([]uint32, error) {
	names := memory.Make[uint32](n)
	for i := range names {
		if i%edgeGrain == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		j := r.below(i + 1)
		names[i] = names[j]
		names[j] = uint32(i)
	}
	return names, nil
}

// One draw makes cellLevels choices of quadrant, which select a cell.
const (
	cellLevels = 5
	cellCount  = 1 << (2 * cellLevels)
)

// aliasSlot gives cells[0] to a 32-bit draw under the threshold, and cells[1]
// to any other. A cell is its row<<32 | column.
type aliasSlot struct {
	threshold uint64
	cells     [2]uint64
}

// cellTable is Walker's alias table of the cells, worked out in integers so
// that it is the same on every platform.
var cellTable = sync.OnceValue(func() *[cellCount]aliasSlot {
	const full = 100 * 100 * 100 * 100 * 100 // a slot's share, with chances in hundredths
	percent := [4]int64{57, 19, 19, 5}
	var (
		table        [cellCount]aliasSlot
		weights      [cellCount]int64
		light, heavy []int
	)
	for c := range table {
		var cell uint64
		weights[c] = cellCount
		for level := range cellLevels {
			quadrant := uint64(c >> (2 * level) & 3)
			weights[c] *= percent[quadrant]
			cell |= (quadrant>>1<<32 | quadrant&1) << level
		}
		table[c] = aliasSlot{1 << 32, [2]uint64{cell, cell}}
		if weights[c] < full {
			light = append(light, c)
		} else {
			heavy = append(heavy, c)
		}
	}
	for ; len(light) > 0; light = light[1:] {
		c, donor := light[0], heavy[0]
		table[c].threshold = uint64(weights[c] << 22 / (full >> 10)) // weight·2^32/full
		table[c].cells[1] = table[donor].cells[0]
		if weights[donor] -= full - weights[c]; weights[donor] < full {
			light, heavy = append(light, donor), heavy[1:]
		}
	}
	return &table
})
