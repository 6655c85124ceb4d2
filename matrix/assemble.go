package matrix

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// edgeStream is a list of edges that can be read twice, a chunk at a time.
type edgeStream struct {
	rows, cols        int
	arcs              int64 // an upper bound
	mirror, dropLoops bool
	chunks            int
	chunk             func(k int, buffer *[]Edge) []Edge
}

const (
	blockArcs = 1 << 15 // a block of this size sorts within the L2 cache
	maxBlocks = 1 << 11 // more open write streams than this miss the cache
)

// blocked holds arcs grouped by blocks of 1<<shift rows, in six bytes each.
type blocked struct {
	shift   uint
	starts  []int64
	rowLow  []uint16
	columns []uint32
}

// assemble groups the edges by blocks of rows and then sorts each block in
// cache, which avoids a cache miss and an atomic for each edge.
func (s edgeStream) assemble(ctx context.Context) (*Matrix, error) {
	b, err := s.group(ctx)
	if err != nil {
		return nil, err
	}
	m := &Matrix{rows: s.rows, cols: s.cols, offsets: memory.Make[int64](s.rows + 1)}
	kept := make([]int64, len(b.starts)-1)
	sorters := make([]sorter, parallel.Workers())
	err = parallel.For(ctx, len(sorters), len(kept), func(worker, block int) {
		first, lo, hi := block<<b.shift, b.starts[block], b.starts[block+1]
		degrees := m.offsets[first+1 : min(first+1<<b.shift, s.rows)+1]
		keys := sorters[worker].reset(int(hi - lo))
		rowLow, columns := b.rowLow[lo:hi], b.columns[lo:hi]
		for p := range keys {
			keys[p] = uint64(rowLow[p])<<32 | uint64(columns[p])
		}
		n, last := 0, ^uint64(0)
		for _, key := range sorters[worker].sort(len(degrees), s.cols) {
			if key != last {
				columns[n] = uint32(key)
				degrees[key>>32]++
				n, last = n+1, key
			}
		}
		kept[block] = int64(n)
	})
	if err != nil {
		return nil, err
	}
	var end int64
	for block, n := range kept {
		if start := b.starts[block]; start != end {
			copy(b.columns[end:], b.columns[start:start+n])
		}
		end += n
	}
	m.indices = b.columns[:end:end]
	if end < int64(len(b.columns))/2 { // do not pin the room that repeats took
		m.indices = append(memory.Make[uint32](int(end))[:0], m.indices...)
	}
	for i := range s.rows {
		m.offsets[i+1] += m.offsets[i]
	}
	return m, nil
}

func (s edgeStream) group(ctx context.Context) (*blocked, error) {
	wanted := min(max(s.arcs/blockArcs, 1), maxBlocks)
	b := &blocked{shift: uint(min(bits.Len64(uint64(int64(s.rows)/wanted)), 16))}
	blocks := s.rows>>b.shift + 1
	parts := max(1, min(parallel.Workers(), s.chunks))
	cursors, faults := make([][]int64, parts), make([]error, parts)
	// Each part keeps to its own run of chunks, so a block keeps their order.
	eachChunk := func(do func(part int, edges []Edge)) error {
		return parallel.For(ctx, parts, parts, func(_, part int) {
			var buffer []Edge
			for k := part * s.chunks / parts; k < (part+1)*s.chunks/parts && faults[part] == nil && ctx.Err() == nil; k++ {
				do(part, s.chunk(k, &buffer))
			}
		})
	}
	for part := range cursors {
		cursors[part] = memory.Make[int64](blocks)
	}
	if err := eachChunk(func(part int, edges []Edge) { faults[part] = s.count(edges, b.shift, cursors[part]) }); err != nil {
		return nil, err
	}
	for _, fault := range faults {
		if fault != nil {
			return nil, fault
		}
	}
	b.starts = make([]int64, blocks+1)
	var total int64
	for block := range blocks {
		for _, cursor := range cursors {
			cursor[block], total = total, total+cursor[block]
		}
		b.starts[block+1] = total
	}
	b.rowLow, b.columns = memory.Make[uint16](int(total)), memory.Make[uint32](int(total))
	return b, eachChunk(func(part int, edges []Edge) { s.scatter(edges, b, cursors[part]) })
}

func (s edgeStream) count(edges []Edge, shift uint, counts []int64) error {
	shift &= 31
	for _, e := range edges {
		if e.From >= uint32(s.rows) || e.To >= uint32(s.cols) {
			return fmt.Errorf("%w: entry (%d, %d) of a %d×%d matrix", ErrIndex, e.From, e.To, s.rows, s.cols)
		}
		if s.dropLoops && e.From == e.To {
			continue
		}
		counts[e.From>>shift]++
		if s.mirror {
			counts[e.To>>shift]++
		}
	}
	return nil
}

func (s edgeStream) scatter(edges []Edge, b *blocked, cursor []int64) {
	shift, rowLow, columns := b.shift&31, b.rowLow, b.columns
	low := uint32(1)<<shift - 1
	for _, e := range edges {
		if s.dropLoops && e.From == e.To {
			continue
		}
		p := cursor[e.From>>shift]
		cursor[e.From>>shift]++
		rowLow[p], columns[p] = uint16(e.From&low), e.To
		if s.mirror {
			p := cursor[e.To>>shift]
			cursor[e.To>>shift]++
			rowLow[p], columns[p] = uint16(e.To&low), e.From
		}
	}
}
