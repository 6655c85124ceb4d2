package cuda

import (
	"context"
	"errors"
	"math/bits"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/internal/errs"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// allocate halves κ until a batch fits the free memory. It does not wait for an
// allocation to fail, because Windows would spill into host memory instead.
func (r *batches) allocate(ctx context.Context) error {
	r.targets = newTargets(r.side.from, !r.options.NoReindexing)
	if r.searches.ByTarget.Wanted() {
		r.targets.giveSlots(r.searches.Slots)
	}
	var free int64
	err := r.b.context.Do(ctx, func(s *driver.Session) {
		if r.useLevels != nil {
			r.b.orders.toNew(s, r.side.from.Order)
		}
		free = s.FreeBytes()
	})
	if err != nil {
		return err
	}
	for r.width = min(r.options.BatchWidth, len(r.searches.Sources)); ; r.width = (r.width + 1) / 2 {
		// Below one word for a vertex, a narrower batch saves only packed levels.
		narrowest := r.width == 1 || r.width <= 64 && r.useLevels == nil
		if r.bytesNeeded() > free && !narrowest {
			continue
		}
		err := r.b.build(ctx, &r.memory, r.allocateWidth)
		switch {
		case !errors.Is(err, errs.Memory):
			return err
		case narrowest && r.useLevels != nil:
			return backend.ErrSkip // single steps keep the levels on the host
		case narrowest:
			return err
		}
	}
}

func (r *batches) bytesNeeded() (total int64) {
	r.layOut(func(bytes int64) driver.Pointer {
		total += bytes
		return 0
	})
	return total
}

func (r *batches) allocateWidth(s *driver.Session, a *arena) {
	r.layOut(func(bytes int64) driver.Pointer { return a.alloc(s, "a batch of searches", bytes) })
	r.args.byTarget.clear(s, int64(r.targets.count))
	driver.Upload(s, r.args.weights.slots, r.targets.starts)
}

// layOut sets the kernel's arguments for r.width searches, with memory from alloc.
func (r *batches) layOut(alloc func(bytes int64) driver.Pointer) {
	sets, width := int64(r.targets.sets), int64(r.width)
	words := int64(1) << bits.Len(uint(r.width-1)/64) // 1, 2 or 4
	bitBytes := 8 * words * bvss.Sigma * sets
	r.args = multiArgs{
		walk: r.walk(&r.side, r.searches.Walk), layout: r.targets.layout(uint32(words)),
		visited: alloc(bitBytes), marks: alloc(bitBytes), frontier: alloc(bitBytes),
		activeSets: alloc(8 * words * sets), dirtySets: alloc(4 * wordsFor(int(sets))),
		bySource: allocateSums(alloc, r.searches.BySource, width),
		byTarget: allocateSums(alloc, r.searches.ByTarget, int64(r.targets.count)),
		tracking: flag(!r.options.NoSetTracking), tensorSearches: r.options.tensorSearches(),
	}
	w := &r.args.walk
	w.control, w.queue, w.sources = alloc(int64(unsafe.Sizeof(control{}))), alloc(4*r.side.virtuals), alloc(4*width)
	if r.searches.BySource.Wanted() {
		r.args.foundBySource = alloc(4 * 64 * words)
	}
	if r.searches.ByTarget.Wanted() {
		const digits = 32
		rows := int64(len(r.searches.Weights))
		r.args.weights = weightsArg{
			planes: alloc(8 * words * digits * rows), slots: alloc(4 * int64(len(r.targets.starts))),
			rows: uint32(max(rows, 1)), mostSlots: r.targets.mostSlots,
		}
	}
	if r.useLevels != nil {
		highest := min(w.n, w.maxDepth)
		r.args.levelPlanes = alloc(bitBytes * int64(bits.Len32(highest+1)))
		r.packedLevels = alloc(width * packingFor(r.side.from.Len, highest).rowBytes())
	}
}
