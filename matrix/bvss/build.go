package bvss

import (
	"context"
	"fmt"
	"math"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// setGrain is the number of slice sets in one task of a parallel pass.
const setGrain = 64

// Options are the options of [Build].
type Options struct {
	// MaxMemory bounds the bytes that Build allocates. Zero means three quarters
	// of the machine's or container's memory.
	MaxMemory int64

	_ [0]func()
}

// Build returns m in BVSS form, on GOMAXPROCS threads. An order renumbers both
// rows and columns, and so needs a square matrix; nil keeps the numbering.
func Build(ctx context.Context, m *matrix.Matrix, order *matrix.Order, o Options) (*Matrix, error) {
	if m == nil {
		return nil, fmt.Errorf("%w: the matrix is nil", matrix.ErrArgument)
	}
	sets, what := sliceSets(m.Rows()), "the BVSS form of a "+m.String()
	scratch := 4 * int64(sets)
	if order != nil {
		scratch += 8*int64(m.Rows()) + 4*m.Count()
	}
	if err := memory.Check(what, float64(scratch+arrayBytes(sets, 0, m.Count()/Sigma)), o.MaxMemory); err != nil {
		return nil, err
	}
	source := m
	m, err := m.Permute(ctx, order, order)
	if err != nil {
		return nil, err
	}
	sizes := memory.Make[uint32](sets)
	if err := eachSet(ctx, m, func(set int, slices []uint64) { sizes[set] = uint32(len(slices)) }); err != nil {
		return nil, err
	}
	b := &Matrix{rows: m.Rows(), cols: m.Cols(), order: order, count: m.Count()}
	var virtual, padded int64
	for _, size := range sizes {
		b.slices += int64(size)
		virtual += (int64(size) + Tau - 1) / Tau
		padded += pad(size)
	}
	if err := memory.Check(what, float64(scratch+arrayBytes(sets, virtual, padded)), o.MaxMemory); err != nil {
		return nil, err
	}
	if virtual > math.MaxUint32 {
		return nil, fmt.Errorf("%w: %s has %d virtual slice sets, too many to number in 32 bits", matrix.ErrSize, what, virtual)
	}
	b.arrays = layOut(sizes, int(virtual), int(padded))
	if err := eachSet(ctx, m, b.arrays.store); err != nil {
		return nil, err
	}
	b.remember(source)
	return b, nil
}

func pad(size uint32) int64 { return (int64(size) + theta - 1) / theta * theta }

// layOut returns arrays with room for slice sets of the given sizes.
func layOut(sizes []uint32, virtual, padded int) Arrays {
	a := Arrays{
		RealPtrs:      memory.Make[uint32](len(sizes) + 1),
		VirtualToReal: memory.Make[uint32](virtual),
		Offsets:       memory.Make[int64](virtual + 1),
		RowIDs:        memory.Make[uint32](padded),
		Masks:         memory.Make[uint8](padded),
	}
	v := 0
	for set, size := range sizes {
		for left := pad(size); left > 0; left -= Tau {
			a.VirtualToReal[v], a.Offsets[v+1] = uint32(set), a.Offsets[v]+min(left, Tau)
			v++
		}
		a.RealPtrs[set+1] = uint32(v)
	}
	return a
}

func (a *Arrays) store(set int, slices []uint64) {
	for v := a.RealPtrs[set]; v < a.RealPtrs[set+1]; v++ {
		ids, masks := a.RowIDs[a.Offsets[v]:a.Offsets[v+1]], a.Masks[a.Offsets[v]:a.Offsets[v+1]]
		n := min(len(slices), Tau)
		for k, slice := range slices[:n] {
			p := place(k, len(ids))
			ids[p], masks[p] = uint32(slice>>Sigma), uint8(slice)
		}
		slices = slices[n:]
	}
}

// eachSet passes do the slices of each set, as target<<8 | mask in rising order.
func eachSet(ctx context.Context, m *matrix.Matrix, do func(set int, slices []uint64)) error {
	mergers := make([]*merger, parallel.Workers())
	return parallel.Ranges(ctx, len(mergers), sliceSets(m.Rows()), setGrain, func(worker, lo, hi int) {
		if mergers[worker] == nil {
			mergers[worker] = new(merger)
		}
		for set := lo; set < hi; set++ {
			do(set, mergers[worker].slices(m, set))
		}
	})
}

// merger holds a tournament of lists: the rows are the leaves, from Sigma on,
// and list k is the union of lists 2k and 2k+1.
type merger [2 * Sigma][]uint64

func (lists *merger) slices(m *matrix.Matrix, set int) []uint64 {
	for i := range Sigma {
		leaf := lists[Sigma+i][:0]
		for _, target := range m.Row(uint32(set*Sigma + i)) {
			leaf = append(leaf, uint64(target)<<Sigma|1<<i)
		}
		lists[Sigma+i] = leaf
	}
	for k := Sigma - 1; k > 0; k-- {
		lists[k] = appendUnion(lists[k][:0], lists[2*k], lists[2*k+1])
	}
	return lists[1]
}

// appendUnion merges without branches, which would be unpredictable.
func appendUnion(union, a, b []uint64) []uint64 {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		gap := int64(a[i]>>Sigma) - int64(b[j]>>Sigma)
		takeA, takeB := (gap-1)>>63, (-gap-1)>>63 // all ones or none
		union = append(union, a[i]&uint64(takeA)|b[j]&uint64(takeB))
		i, j = i-int(takeA), j-int(takeB)
	}
	return append(append(union, a[i:]...), b[j:]...)
}
