package multi

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

const (
	// maxHeight bounds the trees that are folded, and so the work for each vertex.
	// Where lanes share work, nearly all hanging trees are lower.
	maxHeight = 3
	// leastSaving is the part of the vertices that must go to repay a copy of the rest.
	leastSaving = 32
	// sortWindow is the number of neighbouring vertices that the core sorts by degree.
	sortWindow = 4096
	// foldBytes is the most memory for each vertex that building or using a fold
	// takes, apart from the core's arcs.
	foldBytes = 96
)

// fold shrinks a graph to a core with the same distances, as in BADIOS
// (Sarıyüce et al., 2017) but with directed arcs. A tree that hangs from one
// vertex goes into that root, and roots with the same neighbours, twins, go into
// one of them. All that goes into one core vertex is its class.
type fold struct {
	core  *graph
	nodes []node
	// Core vertex x has a harmonic sum for each depth of its class's trees, from
	// slots[x] to slots[x+1].
	slots []uint32
}

// node is the fate of a vertex.
type node struct {
	// parent is the next vertex towards the root if the vertex hangs, and
	// otherwise the twin that stands for it, which may be itself.
	parent uint32
	// core is the vertex's number in the core, or none.
	core uint32
	// hangs tells if it is in a tree, up if it has an arc to its parent there,
	// and down if it has one from it.
	hangs, up, down bool
	// height is that of the tallest tree that went into the vertex.
	height uint8
	// gap is the distance between the twins that it stands for, or 0 if none
	// reaches another.
	gap uint8
}

// newFold returns nil if too little folds.
func newFold(ctx context.Context, g *graph, use Shortcuts, threads int) (*fold, error) {
	f := &fold{nodes: make([]node, g.n)}
	for v := range f.nodes {
		f.nodes[v] = node{parent: uint32(v), core: none}
	}
	if use.Trees {
		if err := f.foldTrees(ctx, g); err != nil {
			return nil, err
		}
	}
	if use.Twins {
		if err := f.foldTwins(ctx, g, threads); err != nil {
			return nil, err
		}
	}
	kept := f.keep(g)
	if len(kept) >= g.n-g.n/leastSaving {
		return nil, nil
	}
	return f, f.buildCore(ctx, g, kept, threads)
}

func (f *fold) foldTrees(ctx context.Context, g *graph) error {
	for pass := range uint8(maxHeight) {
		for v := g.n - 1; v >= 0; v-- {
			if v%vertexGrain == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			leaf := &f.nodes[v]
			if leaf.hangs || leaf.height != pass {
				continue
			}
			to, outward := f.neighbours(g.out, uint32(v))
			from, inward := to, outward
			if !g.symmetric && outward < 2 {
				from, inward = f.neighbours(g.in, uint32(v))
			}
			if max(outward, inward) != 1 || outward == inward && to != from {
				continue
			}
			leaf.parent, leaf.hangs, leaf.up, leaf.down = min(to, from), true, outward == 1, inward == 1
			f.nodes[leaf.parent].height = max(f.nodes[leaf.parent].height, leaf.height+1)
		}
	}
	return nil
}

// neighbours counts, up to 2, the other vertices in v's row that do not hang,
// and returns one of them or none.
func (f *fold) neighbours(side rows, v uint32) (some uint32, count int) {
	some = none
	for _, u := range side.row(v) {
		if u != v && !f.nodes[u].hangs {
			if some, count = u, count+1; count == 2 {
				break
			}
		}
	}
	return some, count
}

// keep lists the vertices of the core: those that stand for themselves, and
// have a neighbour that does not hang.
func (f *fold) keep(g *graph) []uint32 {
	kept, sides := make([]uint32, 0, g.n), g.sides()
	for v := range uint32(g.n) {
		if f.nodes[v].parent != v {
			continue
		}
		for _, side := range sides {
			if _, count := f.neighbours(side, v); count > 0 {
				kept = append(kept, v)
				break
			}
		}
	}
	return kept
}

func (f *fold) buildCore(ctx context.Context, g *graph, kept []uint32, threads int) error {
	number := make([]uint32, g.n) // 1 more than in the core, or 0
	for _, v := range kept {
		number[v] = 1
	}
	sides := g.sides()
	degrees := make([][]uint32, len(sides))
	for k, side := range sides {
		degrees[k] = make([]uint32, g.n)
		err := parallel.Ranges(ctx, threads, len(kept), rowGrain, func(_, lo, hi int) {
			for _, v := range kept[lo:hi] {
				degrees[k][v] = countKept(side.row(v), v, number)
			}
		})
		if err != nil {
			return err
		}
	}
	// Runs of equal degree make the length of pull's loop predictable, and short
	// windows keep the locality of the matrix's order.
	const longRow = 255
	inDegree := degrees[len(sides)-1]
	for window := range slices.Chunk(kept, sortWindow) {
		copy(window, groupBy(window, longRow+1, func(v uint32) uint32 { return longRow - min(inDegree[v], longRow) }))
	}
	f.slots = make([]uint32, len(kept)+1)
	for x, v := range kept {
		f.nodes[v].core, number[v] = uint32(x), uint32(x)+1
		f.slots[x+1] = f.slots[x] + uint32(f.nodes[v].height) + 1
	}
	for k := range sides {
		var err error
		if sides[k], err = restrict(ctx, sides[k], kept, number, degrees[k], threads); err != nil {
			return err
		}
	}
	f.core = newGraph(sides[0], sides[len(sides)-1], g.symmetric)
	return nil
}

func countKept(row []uint32, v uint32, number []uint32) (count uint32) {
	for _, u := range row {
		if u != v {
			count += min(number[u], 1)
		}
	}
	return count
}

// restrict returns the arcs among kept, renumbered and without loops.
func restrict(ctx context.Context, side rows, kept, number, degree []uint32, threads int) (rows, error) {
	r := rows{offsets: memory.Make[int64](len(kept) + 1)}
	for x, v := range kept {
		r.offsets[x+1] = r.offsets[x] + int64(degree[v])
	}
	r.indices = memory.Make[uint32](int(r.offsets[len(kept)]))
	return r, parallel.Ranges(ctx, threads, len(kept), rowGrain, func(_, lo, hi int) {
		indices, at := r.indices[r.offsets[lo]:r.offsets[hi]], 0
		for _, v := range kept[lo:hi] {
			for _, u := range side.row(v) {
				if u != v && at < len(indices) { // the next arc overwrites one that is not kept
					indices[at] = number[u] - 1
					at += int(min(number[u], 1))
				}
			}
		}
	})
}
