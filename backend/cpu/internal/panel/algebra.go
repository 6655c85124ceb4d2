package panel

import "slices"

// sifting packs the bits of a source that pass a gate.
type sifting struct {
	from source
	gate gate
	// drained, if not nil, is the source's table, which is emptied on the way,
	// along with the marks.
	drained *table
}

func (s *sifting) do(w *work, self *worker, task int) {
	p := &w.parts[task]
	p.start = task * grain
	if s.drained == nil {
		s.sift(w, self, task, w.list[p.start:], w.packed[p.start*w.stride:], p)
		return
	}
	// The source's list is w.list, which is about to be overwritten.
	touched := append(self.vertices[:0], s.from.vertices(task, nil)...)
	s.sift(w, self, task, w.list[p.start:], w.packed[p.start*w.stride:], p)
	s.drained.wipe(touched)
	marks := w.marks
	for _, v := range touched {
		marks[v] = 0
	}
}

// sift leaves the result of a task in kept and packed, and describes it in p.
func (s *sifting) sift(w *work, self *worker, task int, kept []uint32, packed []uint64, p *part) {
	vertices := s.from.vertices(task, self.vertices[:])
	places, lines := s.from.places(task, w.stride, vertices)
	vertices, places = s.gate.narrow(vertices, places, self.vertices[:], self.places[:])
	p.n, p.count = w.sift(vertices, places, lines, s.gate.lines, s.gate.pick, s.gate.flip, kept, packed, &p.lanes)
}

// selectTask returns the vertices of a task that keep a lane, and leaves their lines
// in self.lines.
func (s *sifting) selectTask(w *work, self *worker, task int) []uint32 {
	s.sift(w, self, task, self.vertices[:], self.lines[:], &self.selected)
	return self.vertices[:self.selected.n]
}

// pack runs a job that leaves packed lines for some of size vertices, and makes
// them the content of dst.
func (w *work) pack(dst *panel, j job, size int, cost float64) {
	w.list, w.packed = room(w.list, size), room(w.packed, size*w.stride)
	w.run(j, tasksFor(size), cost)
	w.endLoans()
	dst.reset()
	w.addParts(dst)
	dst.packed = slices.Grow(dst.packed, len(dst.list)*w.stride)
	for k := range w.parts {
		p := &w.parts[k]
		dst.packed = append(dst.packed, w.packed[p.start*w.stride:][:p.n*w.stride]...)
	}
}

// keepLines makes those of some packed lines that are not empty the result of a task of pack.
func (w *work) keepLines(task int, vertices []uint32, lines []uint64) {
	p := &w.parts[task]
	p.start = task * grain
	p.n, p.count = w.sift(vertices, rising[:], lines, openGate.lines, openGate.pick, openGate.flip,
		w.list[p.start:], w.packed[p.start*w.stride:], &p.lanes)
}

// assign sets dst to what s leaves.
func (w *work) assign(dst *panel, s sifting) {
	w.sifting = s
	w.pack(dst, &w.sifting, s.from.size, visitFactor*w.lineCost()*float64(s.from.size))
	w.sifting = sifting{}
}

// restrict sets dst to the bits of src that f allows. Either may be dst.
func (w *work) restrict(dst, src *panel, f filter) {
	switch {
	case src.count == 0 || f.size(w.n) == 0:
		dst.reset()
	case f.confines() && f.size(w.n) < src.size():
		w.assign(dst, sifting{from: w.members(f), gate: w.gate(filter{panel: src})})
	default:
		w.assign(dst, sifting{from: w.source(src), gate: w.gate(f)})
	}
}

// updating changes a table by the lines of a source.
type updating struct {
	kernel updateKernel
	table  *table
	from   source
}

func (u *updating) do(w *work, _ *worker, task int) {
	p, vertices := &w.parts[task], u.from.vertices(task, nil)
	places, lines := u.from.places(task, w.stride, vertices)
	p.start = task * grain
	p.n, p.count = u.kernel(vertices, places, lines, u.table.lines, w.list[p.start:])
}

func (w *work) update(kernel updateKernel, t *table, from source) {
	w.updating, w.list = updating{kernel, t, from}, room(w.list, from.size)
	w.run(&w.updating, tasksFor(from.size), visitFactor*w.lineCost()*float64(from.size))
	w.updating = updating{}
}

// add computes dst = dst ∨ src.
func (w *work) add(dst, src *panel) {
	switch {
	case src.count == 0 || src == dst:
	case dst.count == 0:
		w.restrict(dst, src, filter{})
	default:
		w.update(w.unite, w.edit(dst), w.source(src))
		w.addParts(dst)
		addLanes(&dst.live, src.live[:w.stride])
		w.edited(dst)
	}
}

// remove computes dst = dst ∧ ¬src.
func (w *work) remove(dst, src *panel) {
	switch {
	case src == dst:
		dst.reset()
	case src.count == 0:
	case dst.size() <= src.size():
		w.restrict(dst, dst, filter{panel: src, complement: true})
	default:
		w.update(w.subtract, w.edit(dst), w.source(src))
		for k := range w.parts {
			dst.count -= int64(w.parts[k].count)
			if w.parts[k].n > 0 {
				dst.untidy.Store(true)
			}
		}
		w.edited(dst)
	}
}

// toggle computes dst = dst ⊕ src.
func (w *work) toggle(dst, src *panel) {
	w.restrict(&w.spare, src, filter{panel: dst})
	w.add(dst, src)
	w.remove(dst, &w.spare)
	w.spare.reset()
}

// removeAllowed clears the bits of dst that f allows.
func (w *work) removeAllowed(dst *panel, f filter) {
	if f.complement {
		f.complement = false
		w.restrict(dst, dst, f)
		return
	}
	w.restrict(&w.spare, dst, f)
	w.remove(dst, &w.spare)
	w.spare.reset()
}

// Overwrites reports whether nothing of the output's old bits stays.
func (wr Write) Overwrites() bool {
	return !wr.Accumulate && (wr.Replace || wr.Batch == nil && wr.Narrow == nil)
}

// output returns where to compute a result for dst in one step.
func (w *work) output(dst *panel, write Write) *panel {
	if write.Overwrites() {
		return dst
	}
	return &w.result
}

// commit writes result, which holds only what f allows, into dst. The sum is ⊕
// if xor is set, and otherwise ∨.
func (w *work) commit(dst, result *panel, f filter, write Write, xor bool) {
	switch {
	case result == dst:
		return
	case !write.Accumulate:
		w.removeAllowed(dst, f)
	case write.Replace && f.exists():
		w.restrict(dst, dst, f)
	}
	if xor {
		w.toggle(dst, result)
	} else {
		w.add(dst, result)
	}
	result.reset()
}
