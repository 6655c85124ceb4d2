package cuda

import (
	"context"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// Multiply is one launch, and copies back only its tally.
func (l *loaded) Multiply(ctx context.Context, p backend.Product) (backend.Kernel, error) {
	out := p.Out.(*bitmaps)
	direction := p.Direction
	if direction == backend.Auto && !mayPull(p, out.width) {
		direction = backend.Push
	}
	d, err := l.prepare(ctx, p.Transposed, direction)
	if err != nil {
		return "", err
	}
	args := productArgs{
		slices: d.slices, inEdges: d.inEdges, write: writeOf(p.Write), barrier: l.b.barrier, tally: l.b.tally,
		in: addressOf(p.In), out: addressToWrite(out), toOld: d.toOld,
		inLen: uint32(d.from.Len), outLen: uint32(d.to.Len), width: uint32(out.width),
		semiring: uint32(p.Semiring), direction: uint32(direction), eta: d.eta,
	}
	if p.Values != nil {
		args.values = p.Values.(*integers).at
	}
	var tally productTally
	err = l.b.context.Do(ctx, func(s *driver.Session) {
		args.queue = l.scratch[forQueues].words(s, "a product", d.virtuals)
		args.result = l.scratch[forBitmaps].words(s, "a product", out.words())
		s.Fill(args.tally, int64(unsafe.Sizeof(tally))/4, 0)
		driver.Launch(s, l.b.product, d.warps(out.width), &args)
		tally = driver.Read[productTally](s, args.tally)
	})
	if err != nil {
		return "", err
	}
	out.count.Store(int64(tally.count))
	return directionName(tally.pulled), nil
}

// mayPull reports whether p is what η is about: a step of one search, where a
// vertex is done at its first term.
func mayPull(p backend.Product, width int) bool {
	return width == 1 && p.Mask != nil && (p.Semiring == backend.OrAnd || p.Semiring == backend.AnyParent)
}

func directionName(pulled uint32) backend.Kernel {
	if pulled != 0 {
		return "pull"
	}
	return "push"
}
