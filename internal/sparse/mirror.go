package sparse

import (
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// mirrored reports whether p is C⟨M⟩ = A ∨.∧ A with both A and M symmetric, as it
// is for the edges of an undirected graph that lie on a triangle.
func (p Product) mirrored() bool {
	return p.Semiring == backend.OrAnd && p.A == p.B && p.A.Symmetric() && p.Matrix.Symmetric()
}

// degreeShift is where a signature gives up its last hubs for a degree, so that
// one cache miss fetches both.
const degreeShift = 52

// pullMirrored computes each pair of entries once, from the longer row. Most
// products on a graph with triangles are true, so only a false one is mirrored.
func (r *Run) pullMirrored(k *puller, marks [][]uint8) error {
	signatures := k.hubs.ofColumn
	err := r.eachRange(len(signatures), func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			degree := uint64(min(k.a.degree(uint32(i)), 1<<(64-degreeShift)-1))
			signatures[i] = degree<<degreeShift | signatures[i]&(1<<degreeShift-1)
		}
		found := k.found[k.mask.offsets[lo]:k.mask.offsets[hi]]
		for at := range found {
			found[at] = 1
		}
	})
	if err != nil {
		return err
	}
	return r.eachRange(len(signatures), func(worker, lo, hi int) {
		var chunk [dotChunk]dot
		for i := lo; i < hi; i++ {
			k.pullShorter(uint32(i), marks[worker], &chunk)
		}
	})
}

func (k *puller) pullShorter(i uint32, marks []uint8, chunk *[dotChunk]dot) {
	row, signatures, marked := k.a.row(int(i)), k.hubs.ofColumn, false
	rank := func(j uint32) uint64 { return signatures[j]>>degreeShift<<32 | uint64(j) }
	highest, signature := rank(i), signatures[i]&(1<<degreeShift-1)|1
	for first, end := k.mask.offsets[i], k.mask.offsets[i+1]; first < end; first += dotChunk {
		open := uint(0)
		for at, j := range k.mask.indices[first:min(first+dotChunk, end)] {
			chunk[open%dotChunk] = dot{first + int64(at), j}
			open += uint(bit(rank(j) <= highest) & bit(signatures[j]&signature == 0))
		}
		if open > 0 && !marked {
			mark(marks, row, 1)
			marked = true
		}
		for _, d := range chunk[:open] {
			if firstMarked(marks, k.a.row(int(d.other))) == 0 {
				at, _ := slices.BinarySearch(k.mask.row(int(d.other)), i)
				k.found[d.place], k.found[k.mask.offsets[d.other]+int64(at)] = 0, 0
			}
		}
	}
	if marked {
		mark(marks, row, 0)
	}
}
