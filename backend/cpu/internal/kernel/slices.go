package kernel

import "github.com/boolblas/boolblas/matrix/bvss"

// selectGo is the product of the BLEST paper's Algorithm 2, with a byte test in
// place of the tensor core.
func selectGo(queue, virtualToReal []uint32, offsets []int64, targets []uint32, masks []uint8, frontier []uint64, out []uint32) (used, n int) {
	for i, virtual := range queue {
		if n > len(out)-bvss.Tau-Slack {
			return i, n
		}
		set, from, to := virtualToReal[virtual], offsets[virtual], offsets[virtual+1]
		alpha, ids := uint8(frontier[set/8]>>(set%8*8)), targets[from:to]
		for k, mask := range masks[from:to] {
			out[n] = ids[k]
			n += (int(mask&alpha) + 255) >> 8
		}
	}
	return len(queue), n
}
