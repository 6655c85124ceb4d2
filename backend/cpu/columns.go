package cpu

import (
	"context"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// column holds the k-th neighbour of each row, as in the ELLPACK format. A pull
// tests the first few neighbours of many rows at once, without fetching the rows.
// In degree order they are the likeliest to be in the frontier.
type column struct {
	neighbours []uint32 // up to the word of the last row that has one
	more       []uint64 // a bit for each row that has a further one
}

// under returns the neighbours under a range of words, as far as c has any.
func (c *column) under(lo, hi int) []uint32 {
	return c.neighbours[64*min(lo, len(c.more)) : 64*min(hi, len(c.more))]
}

func (a *adjacency) makeColumns() []column {
	count := min(max(int(a.meanDegree()/edgesPerColumn), fewestColumns), mostColumns)
	columns := make([]column, min(count, a.maxDegree))
	end := a.rows()
	for k := range columns {
		for a.degree(uint32(end-1)) <= k {
			end--
		}
		words := wordsFor(end)
		columns[k] = column{memory.Make[uint32](64 * words), memory.Make[uint64](words)}
	}
	const grain = 256 // words
	_ = parallel.Ranges(context.Background(), parallel.Workers(), len(a.nonEmpty), grain, func(_, lo, hi int) {
		for w := lo; w < hi; w++ {
			a.fillColumns(columns, w)
		}
	})
	return columns
}

// fillColumns fills in the rows under word w. It goes column by column and has no
// branch on a degree, so that the cache misses of all 64 rows overlap.
func (a *adjacency) fillColumns(columns []column, w int) {
	offsets, indices := a.offsets[64*w:min(64*w+64, a.rows())+1], a.indices
	last := int64(len(indices) - 1)
	for k, c := range columns {
		if w >= len(c.more) {
			return
		}
		neighbours := c.neighbours[64*w:][:len(offsets)-1]
		var more uint64
		for i := range neighbours {
			// A row that is too short gets some other vertex, which is never tested.
			p := offsets[i] + int64(k)
			neighbours[i] = indices[min(p, last)]
			more |= uint64(p+1-offsets[i+1]) >> 63 << (i % 64)
		}
		c.more[w] = more
		if more == 0 {
			return
		}
	}
}
