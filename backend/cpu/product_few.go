package cpu

import (
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
)

// This file serves the products that touch few edges. They are over before the
// kernels would have started, and must not pass over a bitmap.

// listFew appends the input of p to room, if a plain loop is to push it.
func (l *loaded) listFew(p *backend.Product, mask *permit, room []uint32) (along *adjacency, frontier []uint32, isFew bool) {
	u := p.In.(*bitVector)
	if u.count > fewVertices || !u.listed || p.Direction != backend.Auto || l.b.storage != AutoStorage ||
		p.Semiring == backend.XorAnd || p.Semiring == backend.AnyParent {
		return nil, nil, false
	}
	along, _ = l.sides(p.Transposed)
	if u.count > fewTileVertices && along.tiles.get() != nil {
		return nil, nil, false
	}
	offsets, edges := along.ready().offsets, int64(0)
	for _, k := range u.words {
		for rest := u.bitmap[k]; rest != 0; rest &= rest - 1 {
			v := 64*k + uint32(bits.TrailingZeros64(rest))
			room = append(room, v)
			edges += offsets[v+1] - offsets[v]
		}
	}
	// A kernel drops the edges that the mask forbids far faster than the loop does.
	return along, room, edges <= fewFilteredEdges || edges <= fewEdges && mask.count >= 32*len(mask.bitmap)
}

// prepareInPlace readies w to have a result added straight to it, if the write allows.
func (w *bitVector) prepareInPlace(write *backend.Write) bool {
	keepsOthers := write.Mask != nil && !write.Replace
	switch {
	case write.Accumulate:
		return keepsOthers || write.Mask == nil
	case keepsOthers || write.Mask == w:
		return false
	}
	w.clear()
	return true
}

// pushFew adds to s the neighbours of frontier that the mask allows.
func (s *set) pushFew(along *adjacency, frontier []uint32, mask *permit) {
	bitmap, allowed, flip := s.bitmap, mask.bitmap, mask.flip
	if allowed == nil {
		allowed, flip = bitmap, ^uint64(0)
	}
	if !s.listed {
		s.words = s.words[:0] // the loop needs the room
	}
	words, listed, count := s.words[:cap(s.words)], len(s.words), s.count
	for _, u := range frontier {
		for _, v := range along.row(u) {
			old := bitmap[v/64]
			added := (allowed[v/64] ^ flip) &^ old >> (v % 64) & 1
			bitmap[v/64], words[listed] = old|added<<(v%64), v/64
			listed += int(added) & oneIf(old == 0)
			count += int(added)
		}
	}
	s.words, s.count = words[:listed], count
}

// pullsFew reports whether the mask's rows hold few edges, and fewer than the input's.
func (s *stepper) pullsFew(p *backend.Product, u *bitVector) bool {
	mask := listedMask(&p.Write)
	if mask == nil || p.Complement || p.Direction == backend.Push || mask.count > fewPulledEdges {
		return false
	}
	c, from := &s.b.costs, regionOf(&u.set, u.space.Len)
	push, pull := c.push(u.count, edgesOf(s.along, &from)), c.pullRow*float64(mask.count)
	if push <= pull && p.Direction == backend.Auto {
		return false
	}
	if !s.hasTranspose() && !s.missTranspose(edgesOf(s.along, &from)) {
		return false
	}
	to := regionOf(mask, s.against.ready().rows())
	edges := edgesOf(s.against, &to)
	return edges <= fewPulledEdges && (pull+c.pushEdge*edges < push || p.Direction == backend.Pull)
}

// pullFew has each member of the mask look for a neighbour in the input.
func (s *stepper) pullFew(mask, t *set) backend.Kernel {
	a := s.against
	for _, k := range mask.words {
		t.add(k, mask.bitmap[k]&a.nonEmpty[k])
	}
	s.spill = t.appendMembers(s.b.kernels, slices.Grow(s.spill[:0], t.count+kernel.Slack))
	t.clear()
	t.assign(s.spill[:s.b.kernels.Scan(s.spill, nil, a.offsets, a.indices, 0, s.bitmap)])
	return pullKernel
}

// findWitness computes a product that needs only one bit, by scanning the input's
// rows until one meets the mask. It declines where whole words or threads would be faster.
func (l *loaded) findWitness(p *backend.Product, mask *permit) (done bool) {
	w, u := p.Out.(*bitVector), p.In.(*bitVector)
	along, _ := l.sides(p.Transposed)
	if p.Mask == nil || p.Complement || p.Direction == backend.Pull || !u.listed || u.count > len(u.bitmap) ||
		u.count > fewTileVertices && along.tiles.get() != nil {
		return false
	}
	t, k := w.begin(), l.b.kernels
	w.rows = u.appendMembers(k, w.rows[:0])
	ends := w.ends[:]
	meets := func(n int) bool { return k.Filter(ends[:n], nil, mask.bitmap, 0) > 0 }
	met := false
	for rows := w.rows; len(rows) > 0 && !met; {
		used, n := k.Expand(rows, along.ready().offsets, along.indices, ends, nil)
		met = meets(n)
		if used == 0 { // the first row is longer than the buffer
			for row := along.row(rows[0]); len(row) > 0 && !met; row = row[n:] {
				n = copy(ends[:witnessEdges], row)
				met = meets(n)
			}
		}
		rows = rows[max(used, 1):]
	}
	if met {
		t.insert(ends[0])
	}
	w.commit(&p.Write, mask, false)
	return true
}
