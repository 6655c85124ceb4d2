package panel

// pull sets dst to what the vertices that f allows gather from in.
func (w *work) pull(dst, in *panel, f filter, cost float64) {
	s := &w.stepping
	s.rows, s.in, s.gate, s.sums = s.Matrix.Against(), w.index(in), w.gate(f), takeTable(w.n, w.stride)
	s.from, _ = w.region(f)
	w.list = room(w.list, s.from.size)
	w.run((*pulling)(s), tasksFor(s.from.size), cost)
	w.endLoans()
	dst.reset()
	dst.table.Store(s.sums)
	w.addParts(dst)
	if dst.listed <= w.n/packedShare {
		w.restrict(dst, dst, filter{})
	}
}

type pulling stepping

func (p *pulling) do(w *work, self *worker, task int) {
	s, part := (*stepping)(p), &w.parts[task]
	if s.ctx.Err() != nil {
		return
	}
	part.start = task * grain
	vertices := s.from.vertices(task, self.vertices[:])
	vertices, _ = s.gate.narrow(vertices, vertices, self.vertices[:], self.places[:])
	found := w.list[part.start:][:len(vertices)]
	copy(found, vertices)
	part.n, part.count = w.kernels.pull(s.rows.Offsets, s.rows.Indices, found, s.in,
		s.gate.lines, s.gate.pick, s.gate.flip, &s.live, s.sums.lines, &part.lanes)
}

// pullTerms is pull for a product by terms. A task keeps the lines that its vertices
// want, and those that they get, in buffers of its own.
func (w *work) pullTerms(dst, in *panel, f filter, cost float64) {
	s := &w.stepping
	s.rows, s.in = s.Matrix.Against(), w.index(in)
	s.from, s.gate = w.region(f)
	if s.from.layout == uniform {
		s.from.lines = s.live[:]
	}
	w.pack(dst, (*termPulling)(s), s.from.size, cost)
}

type termPulling stepping

func (p *termPulling) do(w *work, self *worker, task int) {
	s := (*stepping)(p)
	region := sifting{from: s.from, gate: s.gate}
	vertices := region.selectTask(w, self, task)
	sums := self.sums[:len(vertices)*w.stride]
	clear(sums)
	arcs := self.arcs.walk(w.kernels, s.rows, source{list: vertices, layout: byPosition})
	for arcs.next() && s.ctx.Err() == nil {
		for j := range w.words() {
			n := w.reach(arcs.owners, arcs.ends, s.in[j:], self.lines[j:], ^uint64(0), 0, self.terms[:])
			w.addTerms(self, self.terms[:n], j, sums, vertices, nil)
		}
	}
	w.keepLines(task, vertices, sums)
}
