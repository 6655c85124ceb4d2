package panel

import (
	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/word"
)

// Compute sets y = a operator b where the mask allows, as in [backend.Computation].
func (y *Numbers) Compute(mask Mask, operator backend.Arithmetic, a, b Term) {
	if operator == backend.First && len(a.Data) == 0 && !mask.filter(0).exists() {
		y.fill(a.Constant)
		return
	}
	y.compute(mask, operator, a, b)
	if y.tracked && mask.filter(0).confines() && mask.count(y.width) <= y.mostWritten() {
		y.written.Fill(Write{Mask: mask, Accumulate: true})
		y.trackIfFew()
	} else {
		y.untrack()
	}
}

func (y *Numbers) compute(mask Mask, operator backend.Arithmetic, a, b Term) {
	if operator == backend.First {
		b = Term{}
	}
	w := y.written.takeWork()
	for k := range y.written.panels {
		w.focus(y.width, k)
		w.visit(mask.filter(k), visiting{action: computing, out: y.data, typ: y.typ, width: y.width, operator: operator, x: a, y: b})
	}
	w.release()
}

// Compare writes x relation y into b, as in [backend.Comparison].
func (b *Batch) Compare(write Write, x Term, relation backend.Relation, y Term) {
	w := b.takeWork()
	for k := range b.panels {
		w.focus(b.width, k)
		dst, f := &b.panels[k], write.filter(k)
		result, v := w.output(dst, write), &w.visiting
		*v = visiting{action: comparing, typ: x.Type, width: b.width, relation: relation, x: x, y: y}
		v.region.from, v.region.gate = w.region(f)
		w.pack(result, v, v.region.from.size, w.visitCost(v.region.from.size))
		w.commit(dst, result, f, write, false)
	}
	w.visiting = visiting{}
	w.release()
}

// ReduceByVertex takes the numbers that the mask allows into out, which is the memory
// of an array of their type with an element for each vertex.
func (y *Numbers) ReduceByVertex(mask Mask, sum backend.Arithmetic, out []byte) {
	w := y.written.takeWork()
	for k := range y.written.panels {
		w.focus(y.width, k)
		w.visit(mask.filter(k), visiting{action: reducingByVertex, out: out, typ: y.typ, width: y.width, operator: sum, x: y.Term()})
	}
	w.release()
}

// ReduceByLane takes the numbers that the mask allows into an element for each lane.
func (y *Numbers) ReduceByLane(mask Mask, sum backend.Arithmetic, out []backend.Word) {
	w, size := y.written.takeWork(), y.typ.Size()
	for k := range y.written.panels {
		w.focus(y.width, k)
		f, threads := mask.filter(k), 1
		from, _ := w.region(f)
		if w.shares(w.visitCost(from.size)) {
			threads = w.Threads
		}
		for t := range threads {
			fillNumbers(word.Cast[byte](w.worker(t).totals[:])[:w.width*size], size, sum.Identity(y.typ))
		}
		w.visit(f, visiting{action: reducingByLane, typ: y.typ, width: y.width, operator: sum, x: y.Term()})
		for _, self := range w.workers[:threads] {
			for lane := range w.width {
				total := numberAt(word.Cast[byte](self.totals[:]), size, lane)
				out[w.first+lane] = sum.Apply(y.typ, out[w.first+lane], total)
			}
		}
	}
	w.release()
}

// visiting is an element-wise operation on the numbers in a region of one panel.
type visiting struct {
	region sifting
	action action
	typ    backend.Type
	// width is that of the batch.
	width    int
	operator backend.Arithmetic
	relation backend.Relation
	out      []byte
	x, y     Term
}

type action uint8

const (
	computing action = iota
	comparing
	reducingByVertex
	reducingByLane
)

func (w *work) visitCost(vertices int) float64 {
	return float64(vertices) * (visitFactor*w.lineCost() + numberCost*float64(w.width))
}

// visit runs v on what f allows.
func (w *work) visit(f filter, v visiting) {
	v.region.from, v.region.gate = w.region(f)
	w.visiting = v
	w.run(&w.visiting, tasksFor(v.region.from.size), w.visitCost(v.region.from.size))
	w.visiting = visiting{}
	w.endLoans()
}

func (v *visiting) do(w *work, self *worker, task int) {
	vertices, words := v.region.selectTask(w, self, task), w.words()
	groups := self.groups[:len(vertices)*words]
	for j := range words {
		for k, u := range vertices {
			groups[k*words+j] = numeric.Group{At: int(u)*v.width + w.first + 64*j, Bits: self.lines[k*w.stride+j]}
		}
	}
	switch v.action {
	case reducingByVertex:
		folds[v.typ](v.operator, vertices, groups, v.out, v.x.Data)
	case reducingByLane:
		for k, g := range groups {
			self.terms[k] = term{64 * (k % words), g.At, g.Bits, g.Bits}
		}
		carryFor(w.Set, v.typ, v.operator)(self.terms[:len(groups)], word.Cast[byte](self.totals[:]), v.x.Data)
	default:
		v.apply(w, vertices, groups)
	}
	if v.action == comparing {
		keepGroups(w, self, task, vertices, groups)
	}
}

// apply computes or compares. A narrow term is a constant for one vertex at a time.
func (v *visiting) apply(w *work, vertices []uint32, groups []numeric.Group) {
	kernels, each := numeric.For(w.Set), len(groups)
	if v.x.Narrow || v.y.Narrow {
		each = w.words()
	}
	for k := 0; len(groups) > 0; k, groups = k+1, groups[each:] {
		x, y := v.x.at(vertices[k], v.typ), v.y.at(vertices[k], v.typ)
		switch {
		case v.action == comparing:
			kernels.Compare(v.typ, v.relation, groups[:each], x, y)
		case len(x.Data) > 0 && v.x.Type != v.typ:
			numeric.Convert(v.typ, v.x.Type, groups[:each], v.out, x.Data)
		default:
			kernels.Compute(v.typ, v.operator, groups[:each], v.out, x, y)
		}
	}
}

// at returns t in the form that the kernels take. If it is narrow, that is for
// vertex v alone, and has type typ.
func (t *Term) at(v uint32, typ backend.Type) numeric.Term {
	if !t.Narrow {
		return numeric.Term{Data: t.Data, Constant: t.Constant}
	}
	value := numberAt(t.Data, t.Type.Size(), int(v))
	if t.Type != typ {
		value = typ.Convert(t.Type, value)
	}
	return numeric.Term{Constant: value}
}

// keepGroups makes the bits that are left in the groups the result of a task.
func keepGroups(w *work, self *worker, task int, vertices []uint32, groups []numeric.Group) {
	words := w.words()
	for j := range words {
		for k := range vertices {
			self.lines[k*w.stride+j] = groups[k*words+j].Bits
		}
	}
	w.keepLines(task, vertices, self.lines[:])
}
