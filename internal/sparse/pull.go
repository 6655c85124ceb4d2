package sparse

import (
	"math/bits"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
)

// pullBytes bounds what a pulled product allocates with one worker.
func pullBytes(p Product) float64 {
	return transposeBytes(p.B) + 16*float64(p.Matrix.Count()) + 8*float64(p.A.Rows()+1) + 20*float64(p.B.Cols()+1) + 2*float64(p.B.Rows())
}

// puller computes a dot product for each entry of the mask. It marks the longer
// operand once for all its products and scans the shorter, so a hub costs its
// neighbours' degrees, and not its own for each neighbour. A first pass marks
// rows, and postpones the products for which a second pass marks columns.
//
// Most scans end within a few indices, so the time goes to cache misses and
// wrong branches. Each stage therefore runs over a chunk of products with no
// branch, and hands on those that it did not settle.
type puller struct {
	a, columns, mask csr
	counts           bool
	hubs             *hubs
	found            []uint32
}

// dot is the product of the marked operand with another, and its place in found.
type dot struct {
	place int64
	other uint32
}

const (
	dotChunk = 128
	// postponed is above any count and any index plus 1.
	postponed = ^uint32(0)
)

func (r *Run) pull(p Product, found []uint32) error {
	transposed, err := r.Transpose(p.B)
	if err != nil {
		return err
	}
	k := puller{a: view(p.A), columns: view(transposed), mask: view(p.Matrix), counts: p.counts(), found: found}
	if k.hubs, err = r.findHubs(p); err != nil {
		return err
	}
	rows := p.A.Rows()
	marks, err := scratch[uint8](r, rows, p.B.Rows(), 1)
	if err != nil {
		return err
	}
	if p.mirrored() {
		return r.pullMirrored(&k, marks)
	}
	waiting, err := scratch[uint32](r, rows, p.B.Cols(), 4) // how many each worker postponed in each column
	if err != nil {
		return err
	}
	ranges := make([][][2]int, len(waiting))
	err = r.eachRange(rows, func(worker, lo, hi int) {
		var chunk [dotChunk]dot
		for i := lo; i < hi; i++ {
			k.pullRow(i, marks[worker], waiting[worker], &chunk)
		}
		ranges[worker] = append(ranges[worker], [2]int{lo, hi})
	})
	if err != nil {
		return err
	}
	starts, entries, err := r.byColumn(&k, ranges, waiting)
	if err != nil {
		return err
	}
	return r.eachRange(p.B.Cols(), func(worker, lo, hi int) {
		var chunk [dotChunk]dot
		for j := lo; j < hi; j++ {
			if starts[j] < starts[j+1] {
				k.pullColumn(j, entries[starts[j]:starts[j+1]], marks[worker], &chunk)
			}
		}
	})
}

func (k *puller) pullRow(i int, marks []uint8, waiting []uint32, chunk *[dotChunk]dot) {
	row, first, end := k.a.row(i), k.mask.offsets[i], k.mask.offsets[i+1]
	if len(row) == 0 || first == end {
		return
	}
	signature, longest, marked := k.hubs.signature(row), 2*int64(len(row))+32, false
	found, signatures, witness := k.found, k.hubs.ofColumn, &k.hubs.witness
	for ; first < end; first += dotChunk {
		open := 0
		for at, j := range k.mask.indices[first:min(first+dotChunk, end)] {
			common, place := signature&signatures[j], first+int64(at)
			found[place] = witness[bits.TrailingZeros64(common)]
			chunk[open%dotChunk] = dot{place, j}
			open += bit(common == 0)
		}
		near := 0
		for _, d := range chunk[:open] {
			length := k.columns.degree(d.other)
			far := uint32(bit(length > longest))
			found[d.place], waiting[d.other] = -far, waiting[d.other]+far // -1 is postponed
			chunk[near%dotChunk] = d
			near += bit(uint64(length-1) < uint64(longest))
		}
		if near > 0 {
			if !marked {
				mark(marks, row, 1)
				marked = true
			}
			k.dots(chunk[:near], k.columns, marks)
		}
	}
	if marked {
		mark(marks, row, 0)
	}
}

func (k *puller) pullColumn(j int, entries []uint64, marks []uint8, chunk *[dotChunk]dot) {
	mark(marks, k.columns.row(j), 1)
	for ; len(entries) > 0; entries = entries[min(len(entries), dotChunk):] {
		dots := chunk[:min(len(entries), dotChunk)]
		for n := range dots {
			i := uint32(entries[n] >> 32)
			dots[n] = dot{k.mask.offsets[i] + int64(uint32(entries[n])), i}
		}
		k.dots(dots, k.a, marks)
	}
	mark(marks, k.columns.row(j), 0)
}

// dots multiplies the marked operand by rows of others, none of which is empty.
func (k *puller) dots(dots []dot, others csr, marks []uint8) {
	found := k.found
	if k.counts {
		for _, d := range dots {
			found[d.place] = countMarked(marks, others.row(int(d.other)))
		}
		return
	}
	open := 0
	for _, d := range dots {
		first, last := others.offsets[d.other], others.offsets[d.other+1]-1
		x, y, z := others.indices[first], others.indices[first+int64(bit(first < last))], others.indices[last]
		witness := max((x+1)*uint32(marks[x]), (y+1)*uint32(marks[y]), (z+1)*uint32(marks[z]))
		found[d.place], dots[open] = witness, d
		open += bit(witness == 0) & bit(last-first > 2)
	}
	for _, d := range dots[:open] {
		found[d.place] = firstMarked(marks, others.row(int(d.other))[2:])
	}
}

// byColumn groups the postponed entries of the mask, each as its row<<32 | its
// place in that row. Each worker places those that it counted.
func (r *Run) byColumn(k *puller, ranges [][][2]int, waiting [][]uint32) (starts []int64, entries []uint64, _ error) {
	cols := len(waiting[0])
	if err := r.reserve("the work space", 8*float64(cols)); err != nil {
		return nil, nil, err
	}
	starts = memory.Make[int64](cols + 1)
	for j := range cols {
		var before uint32
		for _, counts := range waiting {
			counts[j], before = before, before+counts[j]
		}
		starts[j+1] = starts[j] + int64(before)
	}
	if err := r.reserve("the work space", 8*float64(starts[cols])); err != nil || starts[cols] == 0 {
		return starts, nil, err
	}
	entries = memory.Make[uint64](int(starts[cols]))
	return starts, entries, parallel.For(r.ctx, r.workers, len(ranges), func(_, worker int) {
		cursors, offsets := waiting[worker], k.mask.offsets
		for _, rows := range ranges[worker] {
			for i, place := rows[0], offsets[rows[0]]; place < offsets[rows[1]]; place++ {
				if k.found[place] != postponed {
					continue
				}
				for offsets[i+1] <= place {
					i++
				}
				j := k.mask.indices[place]
				entries[starts[j]+int64(cursors[j])] = uint64(i)<<32 | uint64(place-offsets[i])
				cursors[j]++
			}
		}
	})
}

// firstMarked returns a marked index of list plus 1, or 0.
func firstMarked(marks []uint8, list []uint32) uint32 {
	for ; len(list) >= 4; list = list[4:] {
		w, x, y, z := list[0], list[1], list[2], list[3]
		if marks[w]|marks[x]|marks[y]|marks[z] != 0 {
			return max((w+1)*uint32(marks[w]), (x+1)*uint32(marks[x]), (y+1)*uint32(marks[y]), (z+1)*uint32(marks[z]))
		}
	}
	var witness uint32
	for _, k := range list {
		witness = max(witness, (k+1)*uint32(marks[k]))
	}
	return witness
}
