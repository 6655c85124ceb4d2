package cpu

import (
	"context"
	"math/bits"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

// batchProduct is the memory of a product into a batch.
type batchProduct struct {
	batchOperands
	result laneSet // empty between products
	// live has the lanes that the input uses.
	live []uint64
	// Task k of a push owns the targets from cuts[k] to cuts[k+1], and lists
	// found[k] of them from that place in result.list.
	cuts  []uint32
	found []int
}

type batchOperands struct {
	ctx            context.Context
	along, against *adjacency
	in             *laneSet
	mask           laneMask
	semiring       backend.Semiring
	values         *values
	inOrder        *matrix.Order
	phase          func(s *batchProduct, task int)
	// The values inside and outside the mask that a sum of counts starts by zeroing.
	zeroInside, zeroOutside uint64
}

func (s *batchProduct) do(_, task int) {
	if s.ctx.Err() == nil {
		s.phase(s, task)
	}
}

func (l *loaded) multiplyBatch(ctx context.Context, p backend.Product) (ran backend.Kernel, err error) {
	w, u := p.Out.(*batch), p.In.(*batch)
	s := &w.stepping
	if s.live == nil {
		s.result, s.live = newLaneSet(w.space.Len, w.stride), make([]uint64, w.stride)
		s.cuts, s.found = make([]uint32, w.b.threads+1), make([]int, w.b.threads)
	}
	s.batchOperands = batchOperands{ctx: ctx, in: &u.laneSet, mask: maskOf(&p.Write), semiring: p.Semiring, inOrder: u.space.Order}
	defer func() { s.batchOperands = batchOperands{} }() // so that w pins no closed operand
	s.along, s.against = l.sides(p.Transposed)
	s.values, _ = p.Values.(*values)
	if p.Semiring == backend.PlusAnd && (!p.Accumulate || p.Replace && p.Mask != nil) {
		s.phase, s.zeroInside, s.zeroOutside = (*batchProduct).zeroCounts, allIf(!p.Accumulate), allIf(p.Replace)
		w.runRanges(s, w.space.Len, float64(len(s.values.data)))
	}

	push, pull := s.estimate(w)
	mayPull := l.mayPull(s.against)
	if p.Direction == backend.Pull || p.Direction == backend.Auto && mayPull && pull < push {
		ran = pullKernel
		s.pull(w, pull)
	} else {
		ran = pushKernel
		s.push(w, mayPull && w.shares(push))
	}

	switch err = ctx.Err(); {
	case err != nil:
	case !p.Accumulate && (p.Mask == nil || p.Replace):
		w.laneSet, s.result = s.result, w.laneSet
	default:
		w.combine(&p.Write, backend.And, &s.result, &s.result, p.Semiring == backend.XorAnd)
	}
	s.result.clear()
	return ran, err
}

// estimate returns the time of each direction, in nanoseconds.
func (s *batchProduct) estimate(w *batch) (push, pull float64) {
	var edges int64
	offsets := s.along.ready().offsets
	for _, u := range s.in.list {
		edges += offsets[u+1] - offsets[u]
	}
	push = batchPushFactor*w.cost(edges) + batchVertexCost*float64(len(s.in.list))
	pull = w.cost(int64(len(s.along.indices))) + batchVertexCost*float64(w.space.Len)
	return push, pull * float64(s.targets()) / float64(max(w.space.Len, 1))
}

// targets returns the number of vertices that a pull visits.
func (s *batchProduct) targets() int {
	if s.mask.confines() {
		return len(s.mask.set.list)
	}
	return len(s.result.listed)
}

func (s *batchProduct) target(k int) uint32 {
	if s.mask.confines() {
		return s.mask.set.list[k]
	}
	return uint32(k)
}

func (s *batchProduct) zeroCounts(task int) {
	lo, hi := batchRange(task, len(s.result.listed))
	stride, width := s.result.stride, s.values.width
	for v := lo; v < hi; v++ {
		for j := range stride {
			counts := s.values.data[v*width+64*j : min(v*width+64*j+64, (v+1)*width)]
			allowed := s.mask.word(v*stride + j)
			lanes := allowed&s.zeroInside | ^allowed&s.zeroOutside
			if lanes == ^uint64(0) {
				clear(counts)
				continue
			}
			for lanes &= ^uint64(0) >> (64 - len(counts)); lanes != 0; lanes &= lanes - 1 {
				counts[bits.TrailingZeros64(lanes)] = 0
			}
		}
	}
}

// addTerm adds the allowed lanes of input u to result v, in any semiring.
func (s *batchProduct) addTerm(u, v uint32) {
	sum := s.result.lanes(v)
	for j, term := range s.in.lanes(u) {
		term &= s.mask.word(int(v)*len(sum) + j)
		switch s.semiring {
		case backend.XorAnd:
			sum[j] ^= term
			continue
		case backend.PlusAnd:
			for lanes := term; lanes != 0; lanes &= lanes - 1 {
				s.values.data[int(v)*s.values.width+64*j+bits.TrailingZeros64(lanes)]++
			}
		case backend.AnyParent:
			for lanes := term &^ sum[j]; lanes != 0; lanes &= lanes - 1 {
				s.values.data[int(v)*s.values.width+64*j+bits.TrailingZeros64(lanes)] = s.inOrder.Old(u)
			}
		}
		sum[j] |= term
	}
}

// push gives each thread a range of targets with an equal share of the edges,
// so that none writes another's lanes.
func (s *batchProduct) push(w *batch, share bool) {
	t, tasks := &s.result, 1
	s.phase = (*batchProduct).pushTask
	if share {
		tasks = w.b.threads
		offsets := s.against.ready().offsets
		for k := 1; k < tasks; k++ {
			cut, _ := slices.BinarySearch(offsets, int64(len(s.along.indices)/tasks*k))
			s.cuts[k] = uint32(cut)
		}
	}
	s.cuts[tasks] = uint32(w.space.Len)
	clear(s.found[:tasks])
	w.b.crew.run(s, tasks)
	for k, found := range s.found[:tasks] {
		t.list = append(t.list, t.list[s.cuts[k]:s.cuts[k]+uint32(found)]...)
	}
}

func (s *batchProduct) pushTask(task int) {
	t, lo, hi := &s.result, s.cuts[task], s.cuts[task+1]
	touched := t.list[lo:lo:hi]
	for k, u := range s.in.list {
		if k%batchGrain == batchGrain-1 && s.ctx.Err() != nil {
			break
		}
		row, lanes := s.along.row(u), s.in.lanes(u)
		if lo > 0 {
			first, _ := slices.BinarySearch(row, lo)
			row = row[first:]
		}
		for _, v := range row {
			if v >= hi {
				break
			}
			if !t.listed[v] {
				t.listed[v], touched = true, append(touched, v)
			}
			if s.semiring != backend.OrAnd {
				s.addTerm(u, v)
				continue
			}
			sum := t.lanes(v)[:len(lanes)]
			for j, word := range lanes {
				sum[j] |= word
			}
		}
	}
	kept := touched[:0]
	for _, v := range touched {
		sum := t.lanes(v)
		for j := range sum {
			sum[j] &= s.mask.word(int(v)*len(sum) + j)
		}
		if t.listed[v] = anyLane(sum); t.listed[v] {
			kept = append(kept, v)
		}
	}
	s.found[task] = len(kept)
}

func (s *batchProduct) pull(w *batch, cost float64) {
	s.against.ready()
	clear(s.live)
	for _, u := range s.in.list {
		for j, word := range s.in.lanes(u) {
			s.live[j] |= word
		}
	}
	s.phase = (*batchProduct).pullTask
	w.runRanges(s, s.targets(), cost)
	for k := range s.targets() {
		if v := s.target(k); s.result.listed[v] {
			s.result.list = append(s.result.list, v)
		}
	}
}

func (s *batchProduct) pullTask(task int) {
	lo, hi := batchRange(task, s.targets())
	for k := lo; k < hi; k++ {
		v := s.target(k)
		row, sum := s.against.row(v), s.result.lanes(v)
		if s.semiring == backend.OrAnd {
			s.gather(row, sum, int(v)*len(sum))
		} else {
			for _, u := range row {
				if s.in.listed[u] {
					s.addTerm(u, v)
				}
			}
		}
		s.result.listed[v] = anyLane(sum)
	}
}

// gather sets sum, which is at that index of the result's words, to the allowed
// lanes of the inputs in row. It takes as many words at once as stay in
// registers, and stops when they have all that they may.
func (s *batchProduct) gather(row []uint32, sum []uint64, at int) {
	words, stride, j := s.in.words, len(sum), 0
	wanted := func(j int) uint64 { return s.live[j] & s.mask.word(at+j) }
	for ; j+4 <= stride; j += 4 {
		want := [4]uint64{wanted(j), wanted(j + 1), wanted(j + 2), wanted(j + 3)}
		a, b, c, d := ^want[0], ^want[1], ^want[2], ^want[3]
		for _, u := range row {
			if a&b&c&d == ^uint64(0) {
				break
			}
			in := (*[4]uint64)(words[int(u)*stride+j:])
			a, b, c, d = a|in[0], b|in[1], c|in[2], d|in[3]
		}
		sum[j], sum[j+1], sum[j+2], sum[j+3] = a&want[0], b&want[1], c&want[2], d&want[3]
	}
	for ; j < stride; j++ {
		lacks := wanted(j)
		for _, u := range row {
			if lacks == 0 {
				break
			}
			lacks &^= words[int(u)*stride+j]
		}
		sum[j] = wanted(j) &^ lacks
	}
}
