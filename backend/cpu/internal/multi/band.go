package multi

import (
	"context"
	"math"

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

// group is the number of vertices that the pullBand kernel takes side by side.
const group = 8

// band is the graph in the numbering of one batch.
type band struct {
	// search.Queue gives the vertex at each place, and place is its inverse.
	search *hostscan.BFS
	place  []uint32
	// ringEnds[r] is the place after ring r.
	ringEnds []int
	// The neighbours of group g are rows[starts[g]:starts[g+1]]: the first of each of its
	// vertices, then the second of each, and so on. A vertex that has run out repeats itself.
	rows, starts []uint32
	strips       []strip
	// tallies has, for each place, the sums that the tally kernel keeps.
	tallies []uint64
}

// strip is the stripVertices places of one call of the kernel.
type strip struct {
	// lastNeighbour is the last strip that holds a neighbour of this one.
	lastNeighbour int32
	// finished tells that all its vertices have all lanes.
	finished bool
}

// bandBytes is the memory that a band adds to a batch.
func (g *graph) bandBytes() float64 { return 18*float64(g.n) + 4*float64(g.bandRowLimit()) }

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
		b.band = &band{
			search: hostscan.NewBFS(b.In), place: memory.Make[uint32](b.n),
			rows: memory.Make[uint32](int(b.bandRowLimit())), starts: make([]uint32, 0, b.n/group+2),
			tallies: memory.Make[uint64](b.n + group),
		}
		b.band.search.Queue = make([]uint32, 0, b.n+1)
	}
	defer b.band.search.Rewind(0)
	// areClose runs a search of its own. Under a depth limit that stays within twice the
	// limit, so that it does not cost much more than the batch.
	radius := 2 * min(b.maxDepth, maxSeedRadius/2) // at most maxSeedRadius
	if !b.band.areClose(seeds, radius) {
		return false, nil
	}
	b.band.numberByRings(ctx, seeds, b.maxDepth)
	if ctx.Err() != nil || !b.band.layOutRows(b.In) {
		return false, ctx.Err()
	}
	return true, (&bandRun{batch: b, sink: to}).run(ctx, seeds)
}

// areClose reports whether all seeds lie within some arcs of the first. They are then in
// one component, so each lane will reach each vertex that any does.
func (d *band) areClose(seeds []uint32, arcs int) bool {
	defer d.search.Rewind(0)
	d.search.Add(seeds[0])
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

// numberByRings gives a place to each vertex up to ring maxDepth.
func (d *band) numberByRings(ctx context.Context, seeds []uint32, maxDepth int) {
	for _, v := range seeds {
		d.search.Add(v)
	}
	d.ringEnds = append(d.ringEnds[:0], len(d.search.Queue))
	for len(d.ringEnds) <= maxDepth && ctx.Err() == nil && len(d.search.Step()) > 0 {
		d.ringEnds = append(d.ringEnds, len(d.search.Queue))
	}
	for place, v := range d.search.Queue {
		d.place[v] = uint32(place)
	}
}

// layOutRows fills rows and starts. It returns false if the rows do not fit.
func (d *band) layOutRows(in hostscan.Rows) bool {
	vertices, end := d.search.Queue, 0
	// If the depth limit stopped the search, its last ring has neighbours without a place.
	lastRing := len(vertices) - len(d.search.Frontier())
	d.starts, d.strips = append(d.starts[:0], 0), d.strips[:0]
	var lastPlace uint32
	for first := 0; first < len(vertices); first += group {
		members := vertices[first:min(first+group, len(vertices))]
		longest := int64(1)
		for _, v := range members {
			longest = max(longest, in.Degree(v))
		}
		if int64(end)+group*longest > int64(len(d.rows)) {
			return false
		}
		rows := d.rows[end : end+group*int(longest)]
		for k := range group {
			at, own := k, uint32(first+k)
			if k < len(members) {
				for _, u := range in.Row(members[k]) {
					if first+k < lastRing || d.search.Seen[u] != 0 {
						rows[at] = d.place[u]
						lastPlace = max(lastPlace, rows[at])
						at += group
					}
				}
			}
			for ; at < len(rows); at += group {
				rows[at] = own
			}
		}
		end += len(rows)
		d.starts = append(d.starts, uint32(end))
		if next := first + group; next%stripVertices == 0 || next >= len(vertices) {
			d.strips = append(d.strips, strip{lastNeighbour: int32(max(int(lastPlace), first) / stripVertices)})
		}
	}
	return true
}
