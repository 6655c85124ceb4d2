package cpu

import (
	"context"
	"math/bits"

	"github.com/boolblas/boolblas/backend"
)

func (l *loaded) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	w, single := p.Out.(*bitVector)
	if !single {
		return l.multiplyBatch(ctx, p)
	}
	t := w.begin()
	if w.stepper == nil {
		w.stepper = newStepper(l.b)
		w.stepper.queue = make([]uint32, len(w.bitmap)) // beyond that, a pass finds the words faster
	}
	s, u := w.stepper, p.In.(*bitVector)
	s.attach(ctx, l, p.Transposed)
	s.mask, s.bitmap, s.list = w.permit(&p.Write), u.bitmap, nil
	s.claimed, s.dense, s.parents = t.bitmap, t.bitmap, nil

	var ran backend.Kernel
	if p.Semiring == backend.XorAnd || p.Semiring == backend.PlusAnd {
		ran = s.count(&p, u, t)
	} else {
		ran = s.reach(&p, u, t)
	}
	s.detach()
	if err := ctx.Err(); err != nil {
		s.abandon()
		t.listed = false
		t.clear()
		return ran, err
	}
	w.commit(&p.Write, &s.mask, p.Semiring == backend.XorAnd)
	return ran, nil
}

func (s *stepper) attach(ctx context.Context, l *loaded, transpose bool) {
	s.ctx, s.l = ctx, l
	s.along, s.against = l.sides(transpose)
	s.along.readyToPush(l)
}

// detach keeps a vector from pinning a closed matrix.
func (s *stepper) detach() { s.ctx, s.l, s.along, s.against, s.slices = nil, nil, nil, nil, nil }

// reach computes a product over (∨, ∧) into t, with any parents.
func (s *stepper) reach(p *backend.Product, u *bitVector, t *set) backend.Kernel {
	if p.Semiring == backend.AnyParent {
		s.parents = p.Values.(*values).data
	}
	ran := tilesKernel
	if u.listed && s.parents == nil && s.tilesWin(p.Direction, u.count) {
		s.pushTiles(&u.set, t, nil, 0)
		count, bitmap := 0, t.bitmap
		for _, w := range t.words {
			count += bits.OnesCount64(bitmap[w])
		}
		t.count = count
	} else {
		ran = s.reachByRows(p.Direction, u, t)
	}
	if toOld := u.space.Order.ToOld(); s.parents != nil && toOld != nil {
		for v := range t.all() {
			s.parents[v] = toOld[s.parents[v]]
		}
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
