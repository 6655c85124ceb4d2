package cuda

import (
	"context"
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// traceCapacity is the most levels that one launch records.
const traceCapacity = 4096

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
		walk: l.walk(d, search.Walk), inEdges: d.inEdges, reachedOut: addressToWrite(search.Visited),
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
		room := func(use int, words int64) driver.Pointer {
			if words == 0 {
				return 0
			}
			return l.scratch[use].words(s, "a search", words)
		}
		w, words := &args.walk, wordsFor(d.from.Len)
		args.visited = room(forBitmaps, (1+frontiers)*words)
		args.frontiers = args.visited.Plus(4 * words)
		args.parents, w.levels = room(forParents, int64(len(search.Parents))), room(forLevels, int64(len(search.Levels)))
		w.queue, w.control = room(forQueues, queues*d.virtuals), room(forControl, int64(unsafe.Sizeof(control{}))/4)
		w.sources, w.sourceCount = room(forSources, int64(len(sources))), uint32(len(sources))
		if trace {
			w.trace, w.traceCapacity = room(forTrace, traceCapacity*int64(unsafe.Sizeof(levelRecord{}))/4), traceCapacity
		}
		driver.Upload(s, w.sources, sources)
		end, records = runWalk(s, kernel, d.warps(1), &args, w)
		driver.Download(s, search.Levels, w.levels)
		driver.Download(s, search.Parents, args.parents)
	})
	return end, records, err
}

// walk returns the arguments that need no memory of their own.
func (l *loaded) walk(d *side, w backend.Walk) walkArg {
	return walkArg{
		slices: d.slices, barrier: l.b.barrier, blocked: addressOf(w.Blocked), toOld: d.toOld,
		timeSlice: uint64(l.b.timeSlice), n: uint32(d.from.Len), maxDepth: uint32(w.MaxDepth),
	}
}

// runWalk launches a persistent kernel, and resumes it each time it yields,
// unless the session has ended. w is part of args.
func runWalk[T any](s *driver.Session, k driver.Kernel, warps int64, args *T, w *walkArg) (end status, records []levelRecord) {
	for w.resume = 0; end.finished == 0 && s.OK(); w.resume = 1 {
		driver.Launch(s, k, warps, args)
		end = driver.Read[status](s, w.control)
		records = append(records, make([]levelRecord, end.traced)...)
		driver.Download(s, records[len(records)-int(end.traced):], w.trace)
	}
	return end, records
}
