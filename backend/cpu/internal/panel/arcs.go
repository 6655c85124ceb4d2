package panel

import "slices"

// arcBuffer is one thread's memory for an [arcWalk].
type arcBuffer struct {
	spans        [grain]span
	ends, owners [arcGrain + expandSlack]uint32
}

// arcWalk lists the arcs of some rows, up to arcGrain at a time.
type arcWalk struct {
	// After next, arc k leads to ends[k] from the vertex with line owners[k].
	ends, owners []uint32

	buffer  *arcBuffer
	kernels *kernels
	rows    Rows
	from    source
	// If clips is set, only the arcs that end from lo up to hi are listed.
	lo, hi uint32
	clips  bool
	// The walk goes on with rest, and then with the row of from.list[at].
	rest span
	at   int
}

func (b *arcBuffer) walk(k *kernels, rows Rows, from source) arcWalk {
	return arcWalk{buffer: b, kernels: k, rows: rows, from: from}
}

func (a *arcWalk) clipTo(lo, hi uint32) { a.lo, a.hi, a.clips = lo, hi, true }

// next lists more arcs, and reports whether any rows were left.
func (a *arcWalk) next() bool {
	spans, n, arcs := &a.buffer.spans, 0, 0
	if a.rest.length > 0 {
		spans[0], n, arcs = a.rest, 1, int(a.rest.length)
		a.rest.length = 0
	}
	offsets, list, at := a.rows.Offsets, a.from.list, a.at
	for ; at < len(list) && n < len(spans) && arcs < arcGrain; at++ {
		v := list[at]
		first, end := offsets[v], offsets[v+1]
		if a.clips {
			first, end = a.clip(first, end)
		}
		if a.from.layout == byPosition {
			v = uint32(at)
		}
		spans[n] = span{first, uint32(end - first), v}
		n, arcs = n+1, arcs+int(end-first)
	}
	a.at = at
	if excess := arcs - arcGrain; excess > 0 {
		last := &spans[n-1]
		last.length -= uint32(excess)
		a.rest, arcs = span{last.first + int64(last.length), uint32(excess), last.owner}, arcGrain
	}
	a.kernels.expand(spans[:n], a.rows.Indices, a.buffer.ends[:], a.buffer.owners[:])
	a.ends, a.owners = a.buffer.ends[:arcs], a.buffer.owners[:arcs]
	return n > 0
}

// clip returns the part of a row that ends from lo up to hi.
func (a *arcWalk) clip(first, end int64) (int64, int64) {
	row := a.rows.Indices[first:end]
	if len(row) == 0 || row[0] >= a.hi || row[len(row)-1] < a.lo {
		return first, first
	}
	if row[len(row)-1] >= a.hi {
		kept, _ := slices.BinarySearch(row, a.hi)
		end = first + int64(kept)
	}
	if row[0] < a.lo {
		skipped, _ := slices.BinarySearch(row, a.lo)
		first += int64(skipped)
	}
	return first, end
}
