package cuda

import (
	"context"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// Meet implements [fastpath.Meeter] in one launch, and copies back only the path.
func (l *loaded) Meet(ctx context.Context, from, to uint32) (path []uint32, reached int, err error) {
	if !l.square() {
		return nil, 0, backend.ErrSkip
	}
	if from == to {
		return []uint32{from}, 1, nil
	}
	forward, err := l.prepare(ctx, false, backend.Push)
	if err != nil {
		return nil, 0, err
	}
	backward, err := l.prepare(ctx, true, backend.Push)
	if err != nil {
		return nil, 0, err
	}
	order := forward.from.Order
	err = l.b.context.Do(ctx, func(s *driver.Session) {
		l.b.steps.flush(s) // they may use the scratch memory
		args := l.meetArgs(s, &forward, &backward)
		driver.Upload(s, args.forward.walk.sources, []uint32{order.New(from), order.New(to)})
		launch := func(s *driver.Session) {
			args.backward.walk.resume = args.forward.walk.resume
			driver.Launch(s, l.b.meet, max(forward.warps(), backward.warps()), &args)
		}
		launch(s)
		end, _ := finishWalk(s, &args.forward.walk, launch)
		reached = int(end.reached) + int(driver.Read[status](s, args.backward.walk.control).reached)
		path = make([]uint32, driver.Read[uint32](s, args.path))
		driver.Download(s, path, args.path.Plus(4))
	})
	if err != nil || len(path) == 0 {
		return nil, reached, err
	}
	for k, stored := range path {
		path[k] = order.Old(stored)
	}
	return path, reached, nil
}

// meetArgs gives each end one half of a single search's scratch memory.
func (l *loaded) meetArgs(s *driver.Session, forward, backward *side) meetArgs {
	n, bitmapBytes := int64(forward.from.Len), 4*wordsFor(forward.from.Len)
	endOf := func(half int64, d *side) searchArgs {
		room := func(use int, bytes int64) driver.Pointer {
			return l.scratch[use].reserve(s, "a search", 2*bytes).Plus(half * bytes)
		}
		args := searchArgs{
			walk: l.walk(d, backend.Walk{MaxDepth: backend.NoLimit}), queueCapacity: uint32(d.virtuals), target: backend.NoVertex,
			visited: room(forBitmaps, 4*bitmapBytes), parents: room(forParents, 4*n),
		}
		args.frontiers = args.visited.Plus(bitmapBytes)
		w := &args.walk
		w.queue, w.control = room(forQueues, 3*4*max(forward.virtuals, backward.virtuals)), room(forControl, int64(unsafe.Sizeof(control{})))
		w.sources, w.sourceCount = room(forSources, 4), 1
		return args
	}
	middle := l.scratch[forLevels].reserve(s, "a path", 4*(2+n))
	return meetArgs{forward: endOf(0, forward), backward: endOf(1, backward), middle: middle, path: middle.Plus(4)}
}
