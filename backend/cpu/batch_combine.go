package cpu

import "github.com/boolblas/boolblas/backend"

// batchCombination is an element-wise write into a batch. It visits only the
// vertices that can change.
type batchCombination struct {
	w, a, b *laneSet
	mask    laneMask
	// The result is (a &^ b)&onlyA | (b &^ a)&onlyB | a&b&both.
	onlyA, onlyB, both uint64
	// Old bits are kept inside and outside the mask, and cancel new ones.
	inside, outside, cancel uint64

	visit laneSet // without words
}

func (w *batch) Combine(c backend.Combination) error {
	w.combine(&c.Write, c.Operator, &c.A.(*batch).laneSet, &c.B.(*batch).laneSet, false)
	return nil
}

// combine is Combine, where Accumulate sums with ⊕ if xor is set.
func (w *batch) combine(write *backend.Write, operator backend.Operator, a, b *laneSet, xor bool) {
	const all = ^uint64(0)
	c := &w.combining
	if c.visit.listed == nil {
		c.visit = newLaneSet(w.space.Len, 0)
	}
	c.w, c.a, c.b, c.mask = &w.laneSet, a, b, maskOf(write)
	c.onlyA, c.onlyB, c.both = apply(operator, all, 0), apply(operator, 0, all), apply(operator, all, all)
	c.inside, c.outside = allIf(write.Accumulate), allIf(write.Mask == nil || !write.Replace)
	c.cancel = allIf(xor)

	whole := c.listChanges()
	w.runRanges(c, len(c.visit.list), 2*w.cost(int64(len(c.visit.list))))
	if whole {
		w.unlist()
	}
	for _, v := range c.visit.list {
		if c.visit.listed[v] {
			c.visit.listed[v] = false
			w.enlist(v)
		}
	}
	c.visit.list, c.a, c.b, c.mask = c.visit.list[:0], nil, nil, laneMask{}
}

// listChanges fills c.visit, and reports whether it holds all of w's vertices.
func (c *batchCombination) listChanges() (whole bool) {
	var lists [3][]uint32
	switch {
	case c.outside != 0 && c.w == c.a && c.onlyA != 0: // as in visited = visited ∨ frontier
		lists[0] = c.b.list
	case c.outside != 0 && c.w == c.b && c.onlyB != 0:
		lists[0] = c.a.list
	default:
		if lists[0] = c.a.list; c.onlyB != 0 {
			lists[1] = c.b.list
		} else if c.onlyA == 0 && len(c.b.list) < len(c.a.list) {
			lists[0] = c.b.list
		}
		whole = c.inside&c.outside == 0
	}
	if whole {
		lists[2] = c.w.list
	}
	if c.mask.confines() && len(c.mask.set.list) < len(lists[0])+len(lists[1])+len(lists[2]) {
		if lists[0], lists[1] = c.mask.set.list, nil; c.outside != 0 {
			lists[2], whole = nil, false
		}
	}
	for _, list := range lists {
		for _, v := range list {
			c.visit.enlist(v)
		}
	}
	return whole
}

// do leaves marked in c.visit the vertices that end with a lane.
func (c *batchCombination) do(_, task int) {
	lo, hi := batchRange(task, len(c.visit.list))
	union := c.mask.set == nil && c.inside == 0 && c.onlyA&c.onlyB&c.both != 0
	for _, v := range c.visit.list[lo:hi] {
		w := c.w.lanes(v)
		a, b := c.a.lanes(v)[:len(w)], c.b.lanes(v)[:len(w)]
		var some uint64
		if union {
			for j := range w {
				w[j] = a[j] | b[j]
				some |= w[j]
			}
		} else {
			for j := range w {
				allowed := c.mask.word(int(v)*len(w) + j)
				t := allowed & (a[j]&^b[j]&c.onlyA | b[j]&^a[j]&c.onlyB | a[j]&b[j]&c.both)
				old := w[j] & (allowed&c.inside | ^allowed&c.outside)
				w[j] = (old | t) &^ (old & t & c.cancel)
				some |= w[j]
			}
		}
		if some == 0 {
			c.visit.listed[v] = false
		}
	}
}
