package kernel

import "math/bits"

// These kernels are the bottom-up step of Beamer's direction-optimising BFS,
// which is Algorithm 4 of the BLEST paper.

func probeGo(todo, found, more []uint64, neighbours []uint32, frontier []uint64, parents, _, _ []uint32) (left int) {
	for w, word := range todo {
		group := (*[64]uint32)(neighbours[64*w:])
		var hits uint64
		for rest := word; rest != 0; rest &= rest - 1 {
			u := group[bits.TrailingZeros64(rest)%64]
			hits |= rest & -rest & -(frontier[u/64] >> (u % 64) & 1)
		}
		if len(parents) > 0 {
			into := (*[64]uint32)(parents[64*w:])
			for rest := hits; rest != 0; rest &= rest - 1 {
				bit := bits.TrailingZeros64(rest) % 64
				into[bit] = group[bit]
			}
		}
		found[w] |= hits
		todo[w] = word &^ hits & more[w]
		left += bits.OnesCount64(todo[w])
	}
	return left
}

// scanGo tests the first neighbour of a group of rows before the rest of any.
// That pass has no branch to mispredict, so its cache misses overlap.
func scanGo(vertices, owners []uint32, offsets []int64, indices []uint32, skip int, frontier []uint64) (n int) {
	var firsts [32]uint32
	for start := 0; start < len(vertices); start += len(firsts) {
		group := vertices[start:min(start+len(firsts), len(vertices))]
		for k, v := range group {
			firsts[k] = indices[offsets[v]+int64(skip)]
		}
		for k, v := range group {
			u := firsts[k]
			for p, end := offsets[v]+int64(skip)+1, offsets[v+1]; frontier[u/64]>>(u%64)&1 == 0 && p < end; p++ {
				u = indices[p]
			}
			vertices[n] = v
			if len(owners) > 0 {
				owners[n] = u
			}
			n += int(frontier[u/64] >> (u % 64) & 1)
		}
	}
	return n
}
