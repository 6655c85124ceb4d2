package multi

import (
	"context"

	"github.com/boolblas/boolblas/internal/hostscan"
)

// layOut is a plain search from all the seeds at once. It gives a place to each vertex up to ring
// maxDepth, and writes the rows as it goes. It returns false if they do not fit, or ctx has ended.
func (d *band) layOut(ctx context.Context, in hostscan.Rows, seeds []uint32, maxDepth int) bool {
	d.vertices, d.ringEnds, d.strips = d.vertices[:0], d.ringEnds[:0], d.strips[:0]
	d.starts = append(d.starts[:0], 0)
	for _, v := range seeds {
		if d.place[v] == unplaced {
			d.place[v] = uint32(len(d.vertices))
			d.vertices = append(d.vertices, v)
		}
	}
	var lengths [group]int
	for ringStart := 0; ringStart < len(d.vertices); {
		ring, ringEnd := len(d.ringEnds), len(d.vertices)
		d.ringEnds = append(d.ringEnds, ringEnd)
		for place := ringStart; place < ringEnd; place++ {
			row, member := in.Row(d.vertices[place]), place%group
			start := int(d.starts[place/group])
			if start+group*max(len(row), 1) > len(d.rows) {
				return false
			}
			column := d.rows[start+member:]
			if ring < maxDepth {
				lengths[member] = d.placeNeighbours(row, column)
			} else {
				lengths[member] = d.listPlaced(row, column)
			}
			isLast := place+1 == len(d.vertices)
			if member == group-1 || isLast {
				d.closeGroup(lengths[:member+1])
				d.addToStrip(place-member, ring, ringStart)
			}
		}
		if ctx.Err() != nil {
			return false
		}
		ringStart = ringEnd
	}
	return true
}

// placeNeighbours gives a place to each vertex of a row that has none. It writes the places to
// each group-th element of column, and returns their number.
func (d *band) placeNeighbours(row, column []uint32) int {
	vertices, count, places := d.vertices[:cap(d.vertices)], uint32(len(d.vertices)), d.place
	for k, u := range row {
		// A branch on which neighbours are new could not be predicted.
		old := places[u]
		place := min(old, count)
		places[u], column[k*group], vertices[count] = place, place, u
		count += old >> 31
	}
	d.vertices = vertices[:count]
	return len(row)
}

// listPlaced is placeNeighbours for the last ring, which leaves out those without a place.
func (d *band) listPlaced(row, column []uint32) (length int) {
	for _, u := range row {
		if place := d.place[u]; place != unplaced {
			column[length*group] = place
			length++
		}
	}
	return length
}

// closeGroup pads the rows of a group, which have the given lengths, to the longest.
func (d *band) closeGroup(lengths []int) {
	longest := 1
	for _, length := range lengths {
		longest = max(longest, length)
	}
	first, start := (len(d.starts)-1)*group, int(d.starts[len(d.starts)-1])
	rows := d.rows[start : start+group*longest]
	for member := range group {
		at := member
		if member < len(lengths) {
			at += group * lengths[member]
		}
		for ; at < len(rows); at += group {
			rows[at] = uint32(first + member)
		}
	}
	d.starts = append(d.starts, uint32(start+len(rows)))
}

// addToStrip follows the last row of the group that starts at first. That row lies in the ring
// that starts at ringStart.
func (d *band) addToStrip(first, ring, ringStart int) {
	s := strip{first: uint32(first), end: uint32(first + group), neighboursEnd: uint32(len(d.vertices)), ring: int32(ring)}
	if first < ringStart {
		s.ring = severalRings
	}
	if n := len(d.strips); n > 0 && d.joins(d.strips[n-1], s, ring, ringStart) {
		last := d.strips[n-1]
		if last.ring != s.ring {
			s.ring = severalRings
		}
		s.first, d.strips = last.first, d.strips[:n-1]
	}
	d.strips = append(d.strips, s)
}

// joins reports whether two strips are to be one. A strip in several rings cannot rest on
// alternate levels, so it is kept short where rings are long.
func (d *band) joins(a, b strip, ring, ringStart int) bool {
	apart := d.alternates && a.ring != b.ring && d.ringEnds[ring]-ringStart >= stripVertices
	return b.end-a.first <= stripVertices && !apart
}
