package cpu

import (
	"context"
	"math/bits"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/matrix"
)

func (l *loaded) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	w, single := p.Out.(*bitVector)
	if !single {
		return l.multiplyBatch(ctx, p)
	}
	if w.stepper == nil {
		w.stepper = newStepper(l.b)
	}
	s, u, t := w.stepper, p.In.(*bitVector), w.begin()
	s.attach(ctx, l, p.Transposed)
	s.mask, s.bitmap, s.list = w.permit(&p.Write), u.bitmap, nil
	s.claimed, s.queue, s.dense, s.parents = t.bitmap, t.list, t.bitmap, nil
	if u.listed {
		s.list = u.members()
	}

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
	s.along.readyToPush(l.repaysLayouts())
}

// detach keeps a vector from pinning a closed matrix.
func (s *stepper) detach() { s.ctx, s.l, s.along, s.against, s.slices = nil, nil, nil, nil, nil }

// reach computes a product over (∨, ∧) into t, with any parents.
func (s *stepper) reach(p *backend.Product, u *bitVector, t *set) backend.Kernel {
	if p.Semiring == backend.AnyParent {
		s.parents = p.Values.(*values).data
	}
	ran := pullKernel
	if plan := s.plan(p.Direction, u.count, u.bitmap); plan.pull {
		t.recounted(s.b.kernels, s.pull(plan.cost))
	} else {
		ran = s.choosePush()
		s.listFrontier(u)
		if found, dense := s.push(plan.edges); dense {
			t.recounted(s.b.kernels, found)
		} else {
			t.count, t.listed = found, found <= len(t.list)
		}
	}
	if s.parents != nil && u.space.Order != nil {
		renumberParents(t, s.parents, u.space.Order)
	}
	return ran
}

func (s *stepper) listFrontier(u *bitVector) {
	if !u.listed {
		s.spill = u.appendMembers(s.b.kernels, s.spill[:0])
		s.list = s.spill
	}
}

func renumberParents(t *set, parents []uint32, order *matrix.Order) {
	toOld := order.ToOld()
	if t.listed {
		for _, v := range t.members() {
			parents[v] = toOld[parents[v]]
		}
		return
	}
	for w, word := range t.bitmap {
		for ; word != 0; word &= word - 1 {
			parent := &parents[64*w+bits.TrailingZeros64(word)]
			*parent = toOld[*parent]
		}
	}
}
