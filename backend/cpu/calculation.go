package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/word"
)

// calculation is one pass of a kernel over a region, on one thread or all. Many
// goroutines may read the same numbers, so its memory comes from a pool.
type calculation struct {
	calculationOperands
	b       *Backend
	workers []calculationWorker
}

// pass does the work for some groups of the region.
type pass func(c *calculation, w *calculationWorker, groups []numeric.Group)

type calculationOperands struct {
	ctx    context.Context // nil if the pass is too short to need one
	region region
	grain  int // words of the region's span in one task
	pass   pass

	typ, from backend.Type
	operator  backend.Arithmetic
	relation  backend.Relation
	out       []byte
	x, y      numeric.Term
	bitmap    []uint64 // the result of a comparison, or the filter of a product

	// For a product.
	rows       numeric.Rows
	accumulate bool
	// For a whole lane that moves between orders.
	places []uint32
}

// calculationWorker is one thread's memory.
type calculationWorker struct {
	groups [calculationGrain]numeric.Group
	result backend.Word // of a reduction
	// For a product: the rows of a task, and the two ends of some of their edges.
	rows, vertices, owners []uint32
	_                      [cacheLine]byte
}

func (b *Backend) newCalculation(t backend.Type) *calculation {
	c, ok := b.calculations.Get().(*calculation)
	if !ok {
		c = &calculation{b: b, workers: make([]calculationWorker, b.threads)}
	}
	c.typ = t
	return c
}

// release drops the operands, so that the pool does not keep them alive.
func (c *calculation) release() {
	c.calculationOperands = calculationOperands{}
	c.b.calculations.Put(c)
}

// elementwise runs a pass that takes about the same time for each vertex.
func (c *calculation) elementwise(r region, pass pass) {
	c.run(r, pass, calculationGrain, numberWordCost*float64(r.span())+numberCost*float64(r.count))
}

// run shares a pass among the threads if its cost, in nanoseconds, repays that.
func (c *calculation) run(r region, pass pass, grain int, cost float64) {
	if len(c.workers) == 1 || cost < c.b.costs.share {
		c.runAlone(r, pass, grain)
		return
	}
	c.region, c.pass, c.grain = r, pass, min(grain, r.span()/(tasksPerThread*len(c.workers))+1)
	c.b.pool.run(c, (r.span()+c.grain-1)/c.grain)
}

func (c *calculation) runAlone(r region, pass pass, grain int) {
	c.region, c.pass, c.grain = r, pass, grain
	for task := 0; task*grain < r.span(); task++ {
		c.do(0, task)
	}
}

func (c *calculation) do(worker, task int) {
	if c.ctx != nil && c.ctx.Err() != nil {
		return
	}
	w, lo := &c.workers[worker], task*c.grain
	if groups := c.region.groups(lo, min(lo+c.grain, c.region.span()), w.groups[:]); len(groups) > 0 {
		c.pass(c, w, groups)
	}
}

func (c *calculation) compute(_ *calculationWorker, groups []numeric.Group) {
	c.b.numeric.Compute(c.typ, c.operator, groups, c.out, c.x, c.y)
}

func (c *calculation) convert(_ *calculationWorker, groups []numeric.Group) {
	numeric.Convert(c.typ, c.from, groups, c.out, c.x.Data)
}

func (c *calculation) compare(_ *calculationWorker, groups []numeric.Group) {
	c.b.numeric.Compare(c.typ, c.relation, groups, c.x, c.y)
	for _, g := range groups {
		c.bitmap[g.At/64] = g.Bits
	}
}

func (c *calculation) reduce(w *calculationWorker, groups []numeric.Group) {
	w.result = numeric.Reduce(c.typ, c.operator, groups, c.x.Data, w.result)
}

// permute takes whole words in a row, as it runs everywhere.
func (c *calculation) permute(_ *calculationWorker, groups []numeric.Group) {
	lo := groups[0].At
	hi, size := min(lo+64*len(groups), c.region.n), c.typ.Size()
	if c.places == nil {
		copy(c.out[lo*size:hi*size], c.x.Data[lo*size:])
		return
	}
	if size == 4 {
		c.b.kernels.Gather(word.Cast[uint32](c.out)[lo:hi], word.Cast[uint32](c.x.Data), c.places[lo:hi])
		return
	}
	out, x := word.Cast[uint64](c.out)[lo:hi], word.Cast[uint64](c.x.Data)
	for i, place := range c.places[lo:hi] {
		out[i] = x[place]
	}
}

// translate looks each number up in places.
func (c *calculation) translate(_ *calculationWorker, groups []numeric.Group) {
	numeric.Translate(groups, word.Cast[uint32](c.out), c.places)
}

// put sets out = x in a region.
func (c *calculation) put(r region, out []byte, x numeric.Term) {
	c.operator, c.out, c.x, c.y = backend.First, out, x, numeric.Term{}
	c.elementwise(r, (*calculation).compute)
}
