package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/kernel"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/memory"
)

// carried is the numbers of a product over (sum, first).
//
// They follow the product's bits, in a second pass. The bits come from the
// fastest kernel for the graph, and then say exactly which rows a pull of the
// numbers has to read.
type carried struct {
	y       *numbers
	sum     backend.Arithmetic
	x       numeric.Term
	inPlace bool // x is y
}

// carry computes the numbers of the product p of u, whose bits are t.
func (l *loaded) carry(ctx context.Context, p *backend.Product, n *carried, u, t *set) backend.Kernel {
	along, against := l.sides(p.Transposed)
	from, to := regionOf(u, along.ready().rows()), regionOf(t, n.y.space.Len)
	n.y.willWrite(&to)
	c := l.b.newCalculation(n.y.typ)
	defer c.release()
	c.ctx = ctx
	if len(n.x.Data) == 0 && n.sum != backend.Plus { // the least of equal terms
		c.operator, c.out, c.x, c.y = backend.First, n.y.data, n.x, numeric.Term{Data: n.y.data}
		if p.Accumulate {
			c.operator = n.sum
		}
		c.elementwise(to, (*calculation).compute)
		return pushKernel
	}

	// Without a mask a push has nothing to filter out, and nor has a pull of a full input.
	full, filterPush := from.count == from.n, t.bitmap
	if p.Mask == nil {
		filterPush = nil
	}
	push := carryPushCost * edgesOf(along, &from)
	if p.Direction != backend.Pull && (p.Direction == backend.Push || push < l.b.costs.share || !l.mayPull(against)) {
		c.push(n, along, from, to, filterPush, p.Accumulate)
		return pushKernel
	}
	edges := edgesOf(against.ready(), &to)
	pull, gather := carryFilterCost*edges, carryGatherCost*edges
	if !full {
		gather += 2 * numberCost * float64(from.n)
	}
	if p.Direction != backend.Pull && push < min(pull, gather)/float64(l.b.threads) {
		c.push(n, along, from, to, filterPush, p.Accumulate)
		return pushKernel
	}
	x, pass := n.x, (*calculation).pullFiltered
	if gather < pull {
		pass = (*calculation).pullWhole
	}
	switch {
	case gather < pull && !full:
		c.put(everywhere(from.n), n.y.termsFor(from.n), numeric.Term{Constant: n.sum.Identity(c.typ)})
		fallthrough
	case n.overwritesInput(&from, &to):
		x = c.copyInput(n, from)
	}
	c.aim(n, x, against, u.bitmap, p.Accumulate)
	c.run(to, pass, blockWords, min(pull, gather))
	return pullKernel
}

// edgesOf estimates the edges in the rows of a region, from a sample of its words.
func edgesOf(a *adjacency, r *region) float64 {
	if r.count == r.n || a.maxDegree <= evenDegree {
		return float64(r.count) * a.meanDegree()
	}
	// Hubs come first in an order by degree, so no sample may pass over the first words.
	var room [1]numeric.Group
	var vertices [64]uint32
	var edges float64
	for k := 0; k < r.span(); {
		step := 1 + k/sampledWords
		for _, v := range appendVertices(vertices[:0], r.groups(k, k+1, room[:])) {
			edges += float64(a.degree(v) * step)
		}
		k += step
	}
	return edges
}

// overwritesInput reports whether a number would be written before all have read it.
func (n *carried) overwritesInput(from, to *region) bool {
	if !n.inPlace {
		return false
	}
	if !from.listed || to.listed && len(to.words) < len(from.words) {
		from, to = to, from
	}
	for k := range from.span() {
		if from.listed {
			k = int(from.words[k])
		}
		if from.bitmap[k]&to.bitmap[k] != 0 {
			return true
		}
	}
	return false
}

// termsFor returns room for the n numbers of a product's input.
func (x *numbers) termsFor(n int) []byte {
	if size := n * x.typ.Size(); len(x.terms) < size {
		x.terms = memory.Make[byte](size)
	}
	return x.terms
}

func (c *calculation) copyInput(n *carried, from region) numeric.Term {
	terms := n.y.termsFor(from.n)
	c.put(from, terms, n.x)
	return numeric.Term{Data: terms}
}

// aim sets the operands of the passes below.
func (c *calculation) aim(n *carried, x numeric.Term, a *adjacency, filter []uint64, accumulate bool) {
	c.operator, c.out, c.x, c.bitmap, c.accumulate = n.sum, n.y.data, x, filter, accumulate
	c.y = numeric.Term{Constant: n.sum.Identity(c.typ)}
	c.rows = numeric.Rows{Offsets: a.offsets, Indices: a.indices}
}

// push sends each input's number along its edges. It runs on one thread, as any
// edge may lead to any sum.
func (c *calculation) push(n *carried, along *adjacency, from, to region, filter []uint64, accumulate bool) {
	x := n.x
	if n.overwritesInput(&from, &to) {
		x = c.copyInput(n, from)
	}
	if !accumulate {
		c.put(to, n.y.data, numeric.Term{Constant: n.sum.Identity(c.typ)})
	}
	c.aim(n, x, along, filter, accumulate)
	c.runAlone(from, (*calculation).pushRows, blockWords)
}

func (c *calculation) pushRows(w *calculationWorker, groups []numeric.Group) {
	c.eachEdge(w, groups, len(c.x.Data) > 0, func(neighbours, owners []uint32) {
		numeric.SumEdges(c.typ, c.operator, c.out, neighbours, c.x, owners)
	})
}

// pullFiltered has each output add the numbers of those neighbours that are inputs.
func (c *calculation) pullFiltered(w *calculationWorker, groups []numeric.Group) {
	c.startSums(groups)
	c.eachEdge(w, groups, true, func(neighbours, owners []uint32) {
		numeric.SumEdges(c.typ, c.operator, c.out, owners, c.x, neighbours)
	})
}

// pullWhole has each output add the numbers of all its neighbours. Those that are
// not inputs must hold the sum's identity.
func (c *calculation) pullWhole(_ *calculationWorker, groups []numeric.Group) {
	c.startSums(groups)
	c.b.numeric.SumRows(c.typ, c.operator, groups, c.out, c.rows, c.x)
}

func (c *calculation) startSums(groups []numeric.Group) {
	if !c.accumulate {
		c.b.numeric.Compute(c.typ, backend.First, groups, c.out, c.y, numeric.Term{})
	}
}

// eachEdge shows use the edges in the rows of some groups that lead into
// c.bitmap, a buffer at a time: their far ends and, if asked, their rows.
func (c *calculation) eachEdge(w *calculationWorker, groups []numeric.Group, withOwners bool, use func(neighbours, owners []uint32)) {
	if w.vertices == nil {
		w.rows = memory.Make[uint32](blockVertices)
		w.vertices = memory.Make[uint32](blockVertices + kernel.Slack)
		w.owners = memory.Make[uint32](blockVertices + kernel.Slack)
	}
	k, owners := c.b.kernels, w.owners[:len(w.owners)*oneIf(withOwners)]
	flush := func(n int) {
		if c.bitmap != nil {
			n = k.Filter(w.vertices[:n], owners, c.bitmap, 0)
		}
		use(w.vertices[:n], w.owners[:n])
	}
	for rows := appendVertices(w.rows[:0], groups); len(rows) > 0; {
		used, n := k.Expand(rows, c.rows.Offsets, c.rows.Indices, w.vertices, owners)
		if used > 0 {
			flush(n)
			rows = rows[used:]
			continue
		}
		// The first row is longer than the buffer.
		for row := c.rows.Row(int(rows[0])); len(row) > 0; row = row[n:] {
			n = copy(w.vertices[:blockVertices], row)
			fill(owners[:min(n, len(owners))], rows[0])
			flush(n)
		}
		rows = rows[1:]
	}
}
