package panel

import (
	"context"
	"slices"

	"github.com/boolblas/boolblas/backend"
)

// Rows is a matrix or its transpose, as compressed sparse rows that are sorted.
type Rows struct {
	Offsets []int64
	Indices []uint32
}

func (r Rows) degree(v uint32) int64 { return r.Offsets[v+1] - r.Offsets[v] }

// Matrix gives the rows that a product pushes along, and those that it pulls on.
type Matrix interface {
	Along() Rows
	// Against may have to build the transpose. Unless a pull is forced, it is called
	// only if MayPull is true.
	Against() Rows
	MayPull() bool
}

// Product is a masked product, as in package backend.
type Product struct {
	Write
	In        *Batch
	Matrix    Matrix
	Direction backend.Direction
	// Xor sums the bits with ⊕.
	Xor bool
	// Carry, if it has a Y, moves numbers along the arcs too.
	Carry Carry
}

// stepping is the state of the product of one panel.
type stepping struct {
	ctx context.Context
	Product
	// byTerms is set if each term is handled by itself, with no early exit.
	byTerms bool
	rows    Rows
	gate    gate
	// from is the input of a push, or the candidates of a pull.
	from source
	// in is the input of a pull, by vertex, and live its lanes.
	in   []uint64
	live line
	// sums is the result.
	sums *table
	// x is where the terms of a carry are.
	x termSource
	// Task k of a push has the targets from cuts[k] up to cuts[k+1].
	cuts []uint32
}

// Multiply writes a product into b, and reports whether any of it was pulled. If
// ctx ends first, b holds anything.
func (b *Batch) Multiply(ctx context.Context, p Product) (pulled bool) {
	if p.Carry.counts {
		p.Carry.Y.zeroCounts(p.Write)
	}
	w := b.takeWork()
	s := &w.stepping
	s.ctx, s.Product, s.byTerms = ctx, p, p.Xor || p.Carry.Y != nil
	for k := range b.panels {
		w.focus(b.width, k)
		dst, in, f := &b.panels[k], &p.In.panels[k], p.filter(k)
		result := w.output(dst, p.Write)
		if in.count == 0 || b.n == 0 {
			result.reset()
		} else if w.multiply(result, in, f) {
			pulled = true
		}
		if p.Carry.Y != nil {
			w.noteWritten(p.Carry.Y, result, p.Carry.counts)
		}
		w.commit(dst, result, f, p.Write, p.Xor)
	}
	*s = stepping{cuts: s.cuts}
	w.release()
	return pulled || p.Direction == backend.Pull
}

// multiply sets dst to the product of in, where f allows.
func (w *work) multiply(dst, in *panel, f filter) (pulled bool) {
	s, input := &w.stepping, w.source(in)
	s.live = in.live
	if s.Carry.Y != nil {
		w.prepareCarry(in, input, f)
	}
	pulled, cost := w.plan(input, f)
	s.sums = takeTable(w.n, w.stride)
	if !pulled {
		s.from, s.gate = input, w.gate(f)
		w.push(cost)
		w.settle(dst)
		return false
	}
	s.in = w.index(in)
	w.pull(dst, f, cost)
	return true
}

// plan chooses a direction, and estimates its time on one thread.
func (w *work) plan(input source, f filter) (pull bool, cost float64) {
	s := &w.stepping
	pushArc, pullArc := pushFactor*w.lineCost(), w.lineCost()
	if s.byTerms {
		pushArc, pullArc = termCost*float64(w.words()), termCost*float64(w.words())
	}
	arcs := w.sampleArcs(s.Matrix.Along(), input, openGate)
	pushCost := pushArc*arcs + visitFactor*w.lineCost()*(float64(input.size)+min(arcs, float64(w.n)))
	pullCost := w.lineCost() * float64(f.size(w.n))
	if s.Direction == backend.Push || s.Direction == backend.Auto && (pushCost <= pullCost || !s.Matrix.MayPull()) {
		return false, pushCost
	}
	candidates, gate := w.region(f)
	pullCost += pullArc * w.sampleArcs(s.Matrix.Against(), candidates, gate)
	if input.layout == byPosition {
		pullCost += visitFactor * w.lineCost() * float64(input.size) // to index it
	}
	if s.Direction == backend.Pull || pullCost < pushCost {
		return true, pullCost
	}
	return false, pushCost
}

// sampleArcs estimates the arcs of the vertices that a gate allows a live lane. The
// first vertices may be hubs, so the steps between samples start short.
func (w *work) sampleArcs(rows Rows, from source, g gate) (arcs float64) {
	live, longest := w.stepping.live[:w.stride], from.size/samples+1
	for k := 0; k < from.size; {
		step := min(k/2+1, longest, from.size-k)
		v := uint32(k + step/2)
		if from.list != nil {
			v = from.list[v]
		}
		if g.pick == 0 && g.bitmap == nil || g.wants(v, live) {
			arcs += float64(step) * float64(rows.degree(v))
		}
		k += step
	}
	return arcs
}

// push adds the input's lines into sums. Each thread has a range of targets, so that
// none writes another's lines.
func (w *work) push(cost float64) {
	s := &w.stepping
	s.rows = s.Matrix.Along()
	tasks := w.pushThreads(cost, float64(s.from.size))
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
	w.list = room(w.list, w.n+tasks)
	w.emptyMarks(w.n)
	w.run((*pushing)(s), tasks, cost)
}

type pushing stepping

func (p *pushing) do(w *work, self *worker, task int) {
	s, part := (*stepping)(p), &w.parts[task]
	lo, hi := s.cuts[task], s.cuts[task+1]
	part.start = int(lo) + task // each task has a spare element
	arcs := self.arcs.walk(w.kernels, s.rows, s.from, lo, hi, len(s.cuts) > 2)
	for arcs.next() && s.ctx.Err() == nil {
		targets, owners := s.gate.narrow(arcs.ends, arcs.owners, arcs.ends, arcs.owners)
		touched := w.list[part.start+part.n:]
		if s.byTerms {
			part.n += w.addTerms(self, targets, owners, &s.from, touched)
		} else {
			part.n += w.kernels.push(targets, owners, s.from.lines, s.sums.lines, w.marks, touched)
		}
	}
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

// pull sets dst to what the vertices that f allows gather from the input.
func (w *work) pull(dst *panel, f filter, cost float64) {
	s := &w.stepping
	s.rows, s.gate = s.Matrix.Against(), w.gate(f)
	s.from = source{size: w.n}
	if f.confines() {
		s.from, _ = w.region(f)
	}
	tasks := tasksFor(s.from.size)
	w.list = room(w.list, s.from.size+tasks+1)
	w.emptyMarks(w.n)
	w.run((*pulling)(s), tasks, cost)
	if s.byTerms {
		w.settle(dst)
		return
	}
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
	part.start = task * (grain + 1) // each task has a spare element
	vertices := s.from.vertices(task, self.vertices[:])
	if !s.byTerms {
		vertices, _ = s.gate.narrow(vertices, vertices, self.vertices[:], self.places[:])
		found := append(w.list[part.start:part.start], vertices...)
		part.n, part.count = w.kernels.pull(s.rows.Offsets, s.rows.Indices, found, s.in,
			s.gate.lines, s.gate.pick, s.gate.flip, &s.live, s.sums.lines, &part.lanes)
		return
	}
	wanting := self.vertices[:0]
	for _, v := range vertices {
		if s.gate.wants(v, s.live[:w.stride]) {
			wanting = append(wanting, v)
		}
	}
	arcs := self.arcs.walk(w.kernels, s.rows, source{list: wanting, size: len(wanting)}, 0, 0, false)
	for arcs.next() && s.ctx.Err() == nil {
		part.n += w.addTerms(self, arcs.owners, arcs.ends, &source{lines: s.in}, w.list[part.start+part.n:])
	}
}
