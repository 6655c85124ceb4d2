package panel

import "slices"

// push sets dst to the sums of the input's lines along their arcs, where f allows.
func (w *work) push(dst *panel, input source, f filter, cost float64) {
	s := &w.stepping
	s.rows, s.from, s.gate, s.sums = s.Matrix.Along(), input, w.gate(f), takeTable(w.n, w.stride)
	tasks := w.pushThreads(cost, float64(input.size))
	w.cutTargets(tasks)
	w.list = room(w.list, w.n+tasks)
	w.emptyMarks(w.n)
	w.run((*pushing)(s), tasks, cost)
	w.settle(dst)
}

// cutTargets gives each task a range of targets, so that none writes another's lines.
// If the transpose tells how, the ranges have equal shares of the arcs.
func (w *work) cutTargets(tasks int) {
	s := &w.stepping
	s.cuts = room(s.cuts, tasks+1)
	s.cuts[0], s.cuts[tasks] = 0, uint32(w.n)
	for k := 1; k < tasks; k++ {
		cut := w.n / tasks * k
		if s.Matrix.MayPull() {
			against := s.Matrix.Against()
			cut, _ = slices.BinarySearch(against.Offsets, int64(len(against.Indices)/tasks*k))
		}
		s.cuts[k] = uint32(cut)
	}
}

// pushing adds lines into sums, and marks and lists their targets.
type pushing stepping

func (p *pushing) do(w *work, self *worker, task int) {
	s, part := (*stepping)(p), &w.parts[task]
	lo, hi := s.cuts[task], s.cuts[task+1]
	part.start = int(lo) + task // each task has a spare element
	arcs := self.arcs.walk(w.kernels, s.rows, s.from)
	if len(s.cuts) > 2 {
		arcs.clipTo(lo, hi)
	}
	for arcs.next() && s.ctx.Err() == nil {
		targets, owners := s.gate.narrow(arcs.ends, arcs.owners, arcs.ends, arcs.owners)
		touched := w.list[part.start+part.n:]
		if s.byTerms {
			part.n += w.pushTerms(self, targets, owners, touched)
		} else {
			part.n += w.kernels.push(targets, owners, s.from.lines, s.sums.lines, w.marks, touched)
		}
	}
}

// pushTerms is the push kernel for a product by terms.
func (w *work) pushTerms(self *worker, targets, owners, touched []uint32) (n int) {
	s := &w.stepping
	var sources []uint32
	if s.from.layout == byPosition {
		sources = s.from.list
	}
	for j := range w.words() {
		terms := self.terms[:w.reach(targets, owners, s.from.lines[j:], s.gate.lines[j:], s.gate.pick, s.gate.flip, self.terms[:])]
		n += markTargets(terms, w.marks, touched[n:])
		w.addTerms(self, terms, j, s.sums.lines, nil, sources)
	}
	return n
}

// markTargets marks and lists the targets of some terms as pushGo does.
func markTargets(terms []term, marks []uint8, touched []uint32) (n int) {
	for k := range terms {
		t := &terms[k]
		t.old, marks[t.to] = uint64(marks[t.to]), 1
	}
	for k := range terms {
		touched[n] = uint32(terms[k].to)
		n += int(terms[k].old ^ 1)
	}
	return n
}

// settle moves the allowed lanes of the marked vertices from sums to dst.
func (w *work) settle(dst *panel) {
	s := &w.stepping
	touched := w.appendParts(w.list[:0])
	if len(touched) > w.n/sortedShare {
		n, list := 0, w.list[:len(touched)+1]
		for v, mark := range w.marks[:w.n] {
			list[n] = uint32(v)
			n += int(mark)
		}
	}
	// Arcs have met the bitmap already, and terms the whole gate.
	g := s.gate
	g.bitmap = nil
	if s.byTerms {
		g = openGate
	}
	w.assign(dst, sifting{source{touched, len(touched), s.sums.lines, byVertex}, g, s.sums})
	s.sums.release(nil)
}
