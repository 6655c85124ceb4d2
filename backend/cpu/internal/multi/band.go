package multi

import (
	"context"
	"math"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/hostscan"
	"github.com/boolblas/boolblas/internal/memory"
)

// A band is a faster way to run a batch on a deep, undirected graph such as a 3-D mesh.
//
// Ring r is the vertices at distance r from the nearest seed. If the seeds lie within s arcs
// of each other, all lanes reach ring r on the levels from r to r+s. That bound is the one of
// Cluster-BFS: Wang, Blelloch, Gu and Sun, "Parallel Cluster-BFS and Applications to Shortest
// Paths" (ALENEX 2025). So each level changes only a band of rings, which moves outwards.
//
// One plain search numbers the vertices ring by ring, for this batch alone. A level is then a
// pull over a range of those places. It needs no lists or marks, and reads memory in order.
//
// In a bipartite graph, such as a grid, the seeds may all have one colour. Each path to ring r then
// has the parity of r, so a ring changes only on alternate levels.

// group is the number of vertices that the pullBand kernel takes side by side.
const group = 8

const unplaced, severalRings = math.MaxUint32, -1

// band is the graph in the numbering of one batch.
type band struct {
	// vertices gives the vertex at each place. Place is its inverse, and is unplaced between runs.
	vertices, place []uint32
	// search is for areClose. It borrows the memory of vertices.
	search *hostscan.BFS
	// alternates tells that the seeds have one colour.
	alternates bool
	// ringEnds[r] is the place after ring r.
	ringEnds []int
	// The neighbours of group g are rows[starts[g]:starts[g+1]]: the first of each of its
	// vertices, then the second of each, and so on. A vertex that has run out repeats itself.
	rows, starts []uint32
	strips       []strip
	// tallies has, for each place, the sums that the tallyBand kernel keeps.
	tallies []uint64
}

// strip is the places of one call of the kernel: whole groups, from first up to end.
type strip struct {
	first, end uint32
	// neighboursEnd is a place that lies after all its neighbours.
	neighboursEnd uint32
	// ring is the one that has all its vertices, or severalRings.
	ring int32
	// finished tells that all its vertices have all lanes.
	finished bool
}

// bandBytes is the memory that a band adds to a batch.
func (g *graph) bandBytes() float64 { return 19*float64(g.n) + 4*float64(g.bandRowLimit()) }

func (g *graph) bandRowLimit() int64 { return maxPadding * int64(len(g.In.Indices)+group) }

// suitsBands reports whether the graph and the rules allow them.
func (g *graph) suitsBands(r *rules) bool {
	return g.Symmetric && len(r.blocked) == 0 && r.direction == backend.Auto &&
		g.bandRowLimit() <= math.MaxUint32 && g.deep()
}

// runBand is like run. It returns false, and has told the sink nothing, if the seeds lie too
// far apart or the rows are too uneven.
func (b *batch) runBand(ctx context.Context, seeds []uint32, to *sumSink) (ran bool, err error) {
	if b.band == nil {
		b.band = newBand(b.graph)
	}
	// areClose runs a search of its own. Under a depth limit that stays within twice the
	// limit, so that it does not cost much more than the batch.
	radius := 2 * min(b.maxDepth, maxSeedRadius/2) // at most maxSeedRadius
	if !b.band.areClose(seeds, radius) {
		return false, nil
	}
	defer b.band.forgetPlaces()
	b.band.alternates = haveOneColour(seeds, b.colours())
	if !b.band.layOut(ctx, b.In, seeds, b.maxDepth) {
		return false, ctx.Err()
	}
	return true, (&bandRun{batch: b, sink: to}).run(ctx, seeds)
}

func haveOneColour(seeds []uint32, colours []uint8) bool {
	return colours != nil && !slices.ContainsFunc(seeds, func(v uint32) bool { return colours[v] != colours[seeds[0]] })
}

func newBand(g *graph) *band {
	d := &band{
		vertices: memory.Make[uint32](g.n + 1)[:0], place: memory.Make[uint32](g.n), search: hostscan.NewBFS(g.In),
		rows: memory.Make[uint32](int(g.bandRowLimit())), starts: make([]uint32, 0, g.n/group+2),
		tallies: memory.Make[uint64](g.n + group),
	}
	d.search.Queue = d.vertices
	for v := range d.place {
		d.place[v] = unplaced
	}
	return d
}

func (d *band) forgetPlaces() {
	for _, v := range d.vertices {
		d.place[v] = unplaced
	}
}

// areClose reports whether all seeds lie within some arcs of one of them. They are then in
// one component, so each lane will reach each vertex that any does.
func (d *band) areClose(seeds []uint32, arcs int) bool {
	defer d.search.Rewind(0)
	// The seeds were sorted by halving, so the first eighth of them ends near their centre.
	d.search.Add(seeds[(len(seeds)-1)/8])
	for radius := 0; radius <= arcs && len(d.search.Frontier()) > 0; radius++ {
		for len(seeds) > 0 && d.search.Seen[seeds[0]] != 0 {
			seeds = seeds[1:]
		}
		if len(seeds) == 0 {
			return true
		}
		d.search.Step()
	}
	return false
}
