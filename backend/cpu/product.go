package cpu

import (
	"context"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/numeric"
	"github.com/boolblas/boolblas/internal/fastpath"
	"github.com/boolblas/boolblas/internal/word"
)

func (l *loaded) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	if _, single := p.Out.(*bitVector); !single {
		return l.multiplyBatch(ctx, p)
	}
	if p.Semiring != backend.PlusAnd {
		return l.multiplyVector(ctx, &p, nil)
	}
	counts := p.Values.(*numbers)
	counts.zeroCounts(&p.Write)
	return l.multiplyVector(ctx, &p, &carried{y: counts, sum: backend.Plus, x: numeric.Term{Constant: 1}})
}

func (*loaded) Accepts(f backend.Feature) bool { return f == fastpath.Collected }

// zeroCounts zeroes the counts that a write does not keep or add to.
func (x *numbers) zeroCounts(write *backend.Write) {
	inside, outside := !write.Accumulate, write.Mask != nil && write.Replace
	if inside && outside {
		x.fill(0)
	} else if inside || outside {
		r, _ := maskRegion(write.Mask, write.Complement != outside, x.space.Len)
		x.put(r, 0)
	}
}

// multiplyVector computes a product of one lane, and any numbers that it carries.
func (l *loaded) multiplyVector(ctx context.Context, p *backend.Product, n *carried) (backend.Kernel, error) {
	w, u := p.Out.(*bitVector), p.In.(*bitVector)
	mask := w.permit(&p.Write)
	if p.Witness && l.findWitness(p, &mask) {
		return pushKernel, ctx.Err()
	}
	var few [fewVertices]uint32
	along, frontier, isFew := l.listFew(p, &mask, few[:0])
	if isFew && n == nil && w.prepareInPlace(&p.Write) {
		w.pushFew(along, frontier, &mask)
		return pushKernel, ctx.Err()
	}
	t, ran := w.begin(), pushKernel
	if isFew {
		t.pushFew(along, frontier, &mask)
	} else {
		ran = l.step(ctx, p, &mask, t, n == nil && overwritesInput(p))
	}
	if n != nil && t.count > 0 && ctx.Err() == nil {
		ran = l.carry(ctx, p, n, &u.set, t)
	}
	if err := ctx.Err(); err != nil {
		t.listed = false
		t.clear()
		return ran, err
	}
	w.commit(&p.Write, &mask, p.Semiring == backend.XorAnd)
	return ran, nil
}

// overwritesInput reports whether the result of p takes the place of its whole input.
func overwritesInput(p *backend.Product) bool {
	return p.Out == p.In && p.Mask != p.In && !p.Accumulate && (p.Mask == nil || p.Replace)
}

// step computes the bits of a product into t with the kernels. If spendsInput is set, it
// may leave the input empty.
func (l *loaded) step(ctx context.Context, p *backend.Product, mask *permit, t *set, spendsInput bool) (ran backend.Kernel) {
	w, u := p.Out.(*bitVector), p.In.(*bitVector)
	if w.stepper == nil {
		w.stepper = newStepper(l.b)
		w.stepper.queue = make([]uint32, len(w.bitmap)) // beyond that, a pass finds the words faster
	}
	s := w.stepper
	s.attach(ctx, l, p.Transposed)
	s.mask, s.bitmap, s.list = *mask, u.bitmap, nil
	s.claimed, s.dense, s.parents = t.bitmap, t.bitmap, nil
	s.onTiles.spendsInput = spendsInput
	switch {
	case p.Semiring == backend.XorAnd:
		ran = s.parity(p.Direction, u, t)
	case p.Semiring == backend.AnyParent:
		ran = s.reachWithParents(p, u, t)
	case s.pullsFew(p, u):
		ran = s.pullFew(listedMask(&p.Write), t)
	case u.count == u.space.Len && p.Direction != backend.Push && l.mayPull(s.against):
		ran = s.reachFromAll(t)
	default:
		ran = s.reach(p.Direction, u, t)
	}
	s.detach()
	if ctx.Err() != nil {
		s.abandon()
	}
	return ran
}

func (s *stepper) attach(ctx context.Context, l *loaded, transpose bool) {
	s.ctx, s.l = ctx, l
	s.along, s.against = l.sides(transpose)
	s.along.ready()
}

// detach keeps a vector from pinning a closed matrix.
func (s *stepper) detach() { s.ctx, s.l, s.along, s.against, s.slices = nil, nil, nil, nil, nil }

// reachFromAll is the product of a full vector: each vertex that has an edge in.
func (s *stepper) reachFromAll(t *set) backend.Kernel {
	for k, word := range s.against.ready().nonEmpty {
		t.bitmap[k] = word & s.mask.word(k)
	}
	t.recounted(s.b.kernels.Count(t.bitmap))
	return pullKernel
}

// reach computes a product over (∨, ∧) into t.
func (s *stepper) reach(direction backend.Direction, u *bitVector, t *set) backend.Kernel {
	if !u.listed || !s.tilesWin(direction, u.count) {
		return s.reachByRows(direction, u, t)
	}
	s.pushTiles(&u.set, t)
	return tilesKernel
}

// reachWithParents is reach, and records the parents in the user's numbering.
func (s *stepper) reachWithParents(p *backend.Product, u *bitVector, t *set) backend.Kernel {
	values := p.Values.(*numbers)
	parents := word.Cast[uint32](values.data)
	s.parents = parents
	ran := s.reachByRows(p.Direction, u, t)
	s.parents = nil
	found := regionOf(t, values.space.Len)
	if s.ctx.Err() != nil { // a cancelled step may have written anywhere
		found.listed, found.exact = false, false
	}
	values.willWrite(&found)
	if toOld := u.space.Order.ToOld(); toOld != nil {
		c := s.b.newCalculation(values.typ)
		c.out, c.places = values.data, toOld
		c.run(found, (*calculation).translate, calculationGrain, translateCost*float64(found.count))
		c.release()
	}
	return ran
}

func (s *stepper) reachByRows(direction backend.Direction, u *bitVector, t *set) backend.Kernel {
	s.listIfFew(u)
	plan := s.plan(direction, u.count, u.bitmap)
	if plan.pull {
		t.recounted(s.pull(plan.cost))
		return pullKernel
	}
	ran := s.choosePush()
	if s.pushesFromBitmap(plan.edges) {
		t.recounted(s.pushFromBitmap(plan.edges))
		return ran
	}
	s.listFrontier(u)
	if found, dense := s.push(plan.edges); dense || found > len(s.queue) {
		t.recounted(found)
	} else {
		t.listedAs(s.queue[:found])
	}
	return ran
}

// listIfFew lists a frontier that will be pushed, or priced, faster that way.
func (s *stepper) listIfFew(u *bitVector) {
	if u.listed && u.count <= len(u.bitmap) {
		s.listFrontier(u)
	}
}

func (s *stepper) listFrontier(u *bitVector) {
	if s.list == nil {
		s.spill = u.appendMembers(s.b.kernels, s.spill[:0])
		s.list = s.spill
	}
}
