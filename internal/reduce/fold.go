package reduce

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix"
)

// None stands where there is no vertex.
const None = math.MaxUint32

// Fold says what becomes of each vertex. If too few would fold away, Nodes, Hanging
// and Vertices are nil, and the core is the whole graph in its own numbering.
type Fold struct {
	Nodes []Node
	// Hanging lists the vertices of the hanging trees, each before its parent.
	Hanging []uint32
	// Vertices gives the vertex that each core vertex is.
	Vertices []uint32

	m     *matrix.Matrix
	graph hostscan.Graph
	// nearby lists the core so that consecutive vertices make a good batch.
	nearby []uint32
	deep   bool
	// degrees counts the core's arcs at each vertex of the graph, for each of
	// graph.BothWays.
	degrees [][]uint32
}

// Node is what becomes of one vertex.
type Node struct {
	// Parent is the next vertex towards the root if the vertex hangs. Otherwise it is
	// the twin that stands for the vertex, which may be the vertex itself.
	Parent uint32
	// Core is the number in the core of the vertex, or of the twin that stands for it.
	// It is None for a vertex that hangs, or all of whose neighbours hang.
	Core uint32
	// Hangs tells that the vertex is in a hanging tree. Up tells that it has an arc
	// to its parent there, and Down that it has one from it.
	Hangs, Up, Down bool
	// Gap is the distance between the vertex and its twins. It is 0 if it has none,
	// or if they cannot reach each other.
	Gap uint8
	// height is that of the tallest tree that went into the vertex.
	height uint8
}

// newFold returns nil if the rules ask for folding, and too little folds.
func newFold(ctx context.Context, m *matrix.Matrix, rules Rules, deep bool, threads int) (f *Fold, err error) {
	f = &Fold{m: m, graph: hostscan.GraphOf(m), deep: deep}
	n := m.Rows()
	if rules.TreeHeight == 0 && !rules.Twins {
		f.nearby, err = nearbyOrder(ctx, f.graph, AllVertices(n), deep, threads)
		return f, err
	}
	f.Nodes = make([]Node, n)
	for v := range f.Nodes {
		f.Nodes[v] = Node{Parent: uint32(v), Core: None}
	}
	if err := f.foldTrees(ctx, rules.TreeHeight); err != nil {
		return nil, err
	}
	if rules.Twins {
		if err := f.foldTwins(ctx, threads); err != nil {
			return nil, err
		}
	}
	kept := f.coreVertices()
	if len(kept) >= n-n/leastSaving {
		return nil, nil
	}
	return f, f.numberCore(ctx, kept, threads)
}

// coreVertices lists those that stand for themselves, and have a neighbour that
// does not hang.
func (f *Fold) coreVertices() []uint32 {
	kept := make([]uint32, 0, len(f.Nodes)-len(f.Hanging))
	for v := range uint32(len(f.Nodes)) {
		if f.Nodes[v].Parent == v && (f.hasNeighbour(f.graph.Out, v) || f.hasNeighbour(f.graph.In, v)) {
			kept = append(kept, v)
		}
	}
	return kept
}

func (f *Fold) hasNeighbour(rows hostscan.Rows, v uint32) bool {
	return slices.ContainsFunc(rows.Row(v), func(u uint32) bool { return u != v && !f.Nodes[u].Hangs })
}

// numberCore numbers the kept vertices in the nearby order, which gives the core
// locality and puts the hubs first in its rows. A numbering that is local already is
// better still, and stays. Short windows are then sorted by degree, so that a processor
// can predict the length of a row.
func (f *Fold) numberCore(ctx context.Context, kept []uint32, threads int) error {
	var errOrder, errDegrees error
	err := parallel.For(ctx, threads, 2, func(_, task int) {
		if task == 0 {
			f.nearby, errOrder = nearbyOrder(ctx, f.graph, kept, f.deep, threads)
		} else {
			errDegrees = f.countDegrees(ctx, kept, threads)
		}
	})
	if err != nil || errOrder != nil || errDegrees != nil {
		return ctx.Err() // nothing else fails
	}
	inDegree := f.degrees[len(f.degrees)-1]
	shortness := func(v uint32) uint32 { return longRow - min(inDegree[v], longRow) }
	f.Vertices = make([]uint32, 0, len(kept))
	order := f.nearby
	if hostscan.Local(f.graph.Out) {
		order = kept
	}
	for window := range slices.Chunk(order, sortWindow) {
		f.Vertices = append(f.Vertices, groupBy(window, longRow+1, shortness)...)
	}
	for x, v := range f.Vertices {
		f.Nodes[v].Core = uint32(x)
	}
	for place, v := range f.nearby {
		f.nearby[place] = f.Nodes[v].Core
	}
	for v := range f.Nodes {
		if node := &f.Nodes[v]; !node.Hangs {
			node.Core, node.Gap = f.Nodes[node.Parent].Core, f.Nodes[node.Parent].Gap
		}
	}
	return nil
}

// countDegrees counts the arcs among the kept vertices, without loops.
func (f *Fold) countDegrees(ctx context.Context, kept []uint32, threads int) error {
	isKept := make([]uint8, len(f.Nodes))
	for _, v := range kept {
		isKept[v] = 1
	}
	for _, rows := range f.graph.BothWays() {
		degrees := make([]uint32, len(f.Nodes))
		err := parallel.Ranges(ctx, threads, len(kept), rowGrain, func(_, lo, hi int) {
			for _, v := range kept[lo:hi] {
				var count uint32
				for _, u := range rows.Row(v) {
					if u != v {
						count += uint32(isKept[u])
					}
				}
				degrees[v] = count
			}
		})
		if err != nil {
			return err
		}
		f.degrees = append(f.degrees, degrees)
	}
	return nil
}

// ByClass lists the given vertices class by class, in the nearby order. Apart, it lists those
// that need no search: isolated vertices, and components that are trees.
func (f *Fold) ByClass(vertices []uint32) (classes, rest []uint32) {
	place, last := inverse(f.nearby), uint32(len(f.nearby))
	if f.Nodes != nil {
		placeOfCore := place
		place = make([]uint32, len(f.Nodes))
		for v, node := range f.Nodes {
			place[v] = last
			if node.Core != None {
				place[v] = placeOfCore[node.Core]
			}
		}
		for _, v := range slices.Backward(f.Hanging) {
			place[v] = place[f.Nodes[v].Parent]
		}
	}
	all := groupBy(vertices, int(last)+1, func(v uint32) uint32 { return place[v] })
	end := len(all)
	for end > 0 && place[all[end-1]] == last {
		end--
	}
	return all[:end], all[end:]
}
