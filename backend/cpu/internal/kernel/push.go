package kernel

import "sync/atomic"

// These kernels are the top-down step of Beamer's direction-optimising BFS, cut
// into three passes so that no branch depends on a degree or a visited bit.

func expandGo(frontier []uint32, offsets []int64, indices, out, owners []uint32) (used, n int) {
	const short = 8
	room := len(out) - Slack
	for i, v := range frontier {
		from, to := int(offsets[v]), int(offsets[v+1])
		end := n + to - from
		if end > room {
			return i, n
		}
		if to-from <= short && from+short <= len(indices) {
			row := [short]uint32(indices[from:]) // through a local, the copy is inline
			*(*[short]uint32)(out[n:]) = row
		} else {
			copy(out[n:], indices[from:to])
		}
		if len(owners) > 0 {
			for k := n; k < end; k += 4 {
				*(*[4]uint32)(owners[k:]) = [4]uint32{v, v, v, v}
			}
		}
		n = end
	}
	return len(frontier), n
}

// filterGo loads atomically, as other threads may be in ClaimShared.
func filterGo(vertices, owners []uint32, bitmap []uint64, flip uint64) (n int) {
	if len(owners) == 0 {
		for _, v := range vertices {
			vertices[n] = v
			n += int((atomic.LoadUint64(&bitmap[v/64]) ^ flip) >> (v % 64) & 1)
		}
		return n
	}
	for i, v := range vertices {
		vertices[n], owners[n] = v, owners[i]
		n += int((atomic.LoadUint64(&bitmap[v/64]) ^ flip) >> (v % 64) & 1)
	}
	return n
}

func claimGo(vertices, owners []uint32, bitmap []uint64) (n int) {
	for i, v := range vertices {
		vertices[n] = v
		if len(owners) > 0 {
			owners[n] = owners[i]
		}
		old := bitmap[v/64]
		bitmap[v/64] = old | 1<<(v%64)
		n += int(^old >> (v % 64) & 1)
	}
	return n
}

// ClaimShared is Claim on a bitmap that other threads claim in too.
func ClaimShared(vertices, owners []uint32, bitmap []uint64) (n int) {
	for i, v := range vertices {
		word, bit := &bitmap[v/64], uint64(1)<<(v%64)
		if atomic.LoadUint64(word)&bit != 0 || atomic.OrUint64(word, bit)&bit != 0 {
			continue
		}
		vertices[n] = v
		if len(owners) > 0 {
			owners[n] = owners[i]
		}
		n++
	}
	return n
}

// Mark sets each vertex's bit.
func Mark(vertices []uint32, bitmap []uint64) {
	mark := func(v uint32) {
		word := bitmap[v/64] // a load and a store are faster than one instruction for both
		bitmap[v/64] = word | 1<<(v%64)
	}
	// Neighbours in a list often share a word, and each would wait for the store of the
	// one before. So four parts of the list take turns.
	n := len(vertices) / 4
	a, b, c, d := vertices[:n], vertices[n:][:n], vertices[2*n:][:n], vertices[3*n:][:n]
	for i := range a {
		mark(a[i])
		mark(b[i])
		mark(c[i])
		mark(d[i])
	}
	for _, v := range vertices[4*n:] {
		mark(v)
	}
}
