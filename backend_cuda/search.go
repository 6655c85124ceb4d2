package cuda

import (
	"cmp"
	"context"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// FixedPoint implements [backend.Fuser]. Trace is called after the search, when
// the device is free for whatever it does.
func (l *loaded) FixedPoint(ctx context.Context, search backend.Search) (backend.Summary, error) {
	if !l.square() {
		return backend.Summary{}, backend.ErrSkip
	}
	d, err := l.prepare(ctx, search.Transposed, search.Direction)
	if err != nil {
		return backend.Summary{}, err
	}
	end, records, err := l.search(ctx, &d, search, search.Trace != nil)
	if err != nil {
		return backend.Summary{}, err
	}
	for k, r := range records[:min(len(records), int(end.depth))] {
		search.Trace(backend.Step{Level: k + 1, Found: int(r.found), Kernel: d.kernelName(r)})
		if err := ctx.Err(); err != nil {
			return backend.Summary{}, err
		}
	}
	return backend.Summary{Reached: int(end.reached), Depth: int(end.depth)}, nil
}

func (d *side) kernelName(r levelRecord) backend.Kernel {
	switch {
	case r.pulled != 0:
		return "pull"
	case d.lazy:
		return "push-lazy"
	}
	return "push-eager"
}

// search runs a fixed point and fills its sinks, all but Trace.
func (l *loaded) search(ctx context.Context, d *side, search backend.Search, trace bool) (end status, records []levelRecord, err error) {
	sources := make([]uint32, len(search.Sources))
	for k, v := range search.Sources {
		sources[k] = d.from.Order.New(v)
	}
	slices.Sort(sources)
	sources = slices.Compact(sources)

	args := searchArgs{
		walk: l.walk(d, search.Walk), inEdges: d.inEdges, reachedOut: addressOf(search.Visited),
		queueCapacity: uint32(d.virtuals), target: search.Target, direction: uint32(search.Direction), eta: d.eta,
	}
	if search.Target != backend.NoVertex {
		args.target = d.from.Order.New(search.Target)
	}
	kernel, queues, frontiers := l.b.eager, int64(3), int64(3)
	if d.lazy || search.Direction == backend.Pull {
		kernel, queues, frontiers = l.b.lazy, 1, 2
	}
	err = l.b.context.Do(ctx, func(s *driver.Session) {
		l.b.steps.flush(s)
		if search.Visited != nil {
			search.Visited.(*bitmaps).count = unknownCount
		}
		room := func(use int, bytes int64) driver.Pointer { return l.scratch[use].reserve(s, "a search", bytes) }
		w, bitmapBytes := &args.walk, 4*wordsFor(d.from.Len)
		args.visited = room(forBitmaps, (1+frontiers)*bitmapBytes)
		args.frontiers = args.visited.Plus(bitmapBytes)
		w.queue, w.control = room(forQueues, 4*queues*d.virtuals), room(forControl, int64(unsafe.Sizeof(control{})))
		w.sources, w.sourceCount = room(forSources, 4*int64(len(sources))), uint32(len(sources))
		if trace {
			w.trace, w.traceCapacity = room(forTrace, traceCapacity*int64(unsafe.Sizeof(levelRecord{}))), traceCapacity
		}
		n, order := d.from.Len, d.from.Order
		if search.Levels != nil {
			args.levels, args.toNew = room(forLevels, 4*int64(n)), l.b.orders.toNew(s, order)
			args.packedLevels = room(forPackedLevels, packingFor(n, min(w.n, w.maxDepth)).rowBytes())
		}
		args.parents = room(forParents, 4*int64(len(search.Parents)))
		if search.Parents != nil && order != nil {
			args.userParents, args.toNew, args.toOld = room(forUserParents, 4*int64(n)), l.b.orders.toNew(s, order), l.b.orders.toOld(s, order)
		}

		driver.Upload(s, w.sources, sources)
		launch := func(s *driver.Session) { driver.Launch(s, kernel, d.warps(), &args) }
		launch(s)
		end, records = finishWalk(s, w, launch)
		if search.Levels != nil {
			packingFor(n, end.depth).receive(s, search.Levels, args.packedLevels)
		}
		driver.Download(s, search.Parents, cmp.Or(args.userParents, args.parents))
	})
	return end, records, err
}

// walk returns the arguments that need no memory of their own.
func (l *loaded) walk(d *side, w backend.Walk) walkArg {
	return walkArg{
		slices: d.slices, barrier: l.b.barrier, blocked: addressOf(w.Blocked),
		timeSlice: uint64(l.b.timeSlice), n: uint32(d.from.Len), maxDepth: uint32(w.MaxDepth),
	}
}

// finishWalk waits for a persistent kernel, and launches it again each time it
// yields, unless the session has ended. w is part of the kernel's arguments.
func finishWalk(s *driver.Session, w *walkArg, launch func(*driver.Session)) (end status, records []levelRecord) {
	for {
		end = driver.Read[status](s, w.control)
		records = append(records, make([]levelRecord, end.traced)...)
		driver.Download(s, records[len(records)-int(end.traced):], w.trace)
		if end.finished != 0 || !s.OK() {
			return end, records
		}
		w.resume = 1
		launch(s)
	}
}
