package cpu

import (
	"runtime"
	"sync/atomic"
	"time"
)

// workerPool runs the tasks of one step on several threads. A step may last ten
// microseconds, less than it takes to wake a thread, so helpers spin between
// steps and end soon after the last. The caller works too, and never waits for
// a helper that has not begun.
type workerPool struct {
	busy   atomic.Bool
	job    job
	first  int // the job's tasks are [first, end)
	end    int
	queues []taskQueue
	_      [cacheLine]byte
	round  atomic.Uint64
	_      [cacheLine]byte
	done   atomic.Int64
	_      [cacheLine]byte
}

type job interface{ do(worker, task int) }

// taskQueue is one thread's share: each len(queues)-th task, so that it meets the
// same data in step after step unless another thread runs out and steals.
type taskQueue struct {
	left  atomic.Int64
	alive atomic.Bool
	start func() // made once, as "go p.help(k)" would allocate
	_     [2*cacheLine - 24]byte
}

const (
	cacheLine = 64
	// linger is how long an idle helper waits for the next step before it ends.
	linger = 2 * time.Millisecond
	// spinsPerTurn is how often a waiting thread spins before it offers its core to others.
	spinsPerTurn = 1 << 12
)

func newWorkerPool(threads int) *workerPool {
	p := &workerPool{queues: make([]taskQueue, threads)}
	for k := range p.queues {
		p.queues[k].start = func() { p.help(k) }
	}
	return p
}

// wake starts the helpers that have ended, ahead of a step that will need them.
func (p *workerPool) wake(tasks int) {
	for k := 1; k < min(len(p.queues), tasks); k++ {
		if q := &p.queues[k]; !q.alive.Load() && !q.alive.Swap(true) {
			go q.start()
		}
	}
}

// run does tasks 0 to n-1. While the pool serves another caller, this one works
// alone.
func (p *workerPool) run(j job, n int) {
	first := 0
	for ; first < n && (first == n-1 || !p.tryAcquire()); first++ {
		j.do(0, first)
	}
	if first == n {
		return
	}
	p.job, p.first, p.end = j, first, n
	p.done.Store(0)
	for k := range p.queues {
		p.queues[k].left.Store(int64(p.share(k)))
	}
	p.round.Add(1)
	p.wake(n - first)
	p.work(0)
	for spins := 1; p.done.Load() != int64(n-first); spins++ {
		if spins%spinsPerTurn == 0 {
			yield(spins)
		}
	}
	p.job = nil
	p.busy.Store(false)
}

// tryAcquire reads before it writes, so that waiting callers share the cache line.
func (p *workerPool) tryAcquire() bool { return !p.busy.Load() && !p.busy.Swap(true) }

// share returns the number of tasks in queue k.
func (p *workerPool) share(k int) int {
	return (p.end - p.first - k + len(p.queues) - 1) / len(p.queues)
}

// work reads the job only after it has won a task: until that is reported done,
// the job cannot change.
func (p *workerPool) work(worker int) {
	var done int64
	for turn := range p.queues {
		k := (worker + turn) % len(p.queues)
		for q := &p.queues[k]; q.left.Load() > 0; done++ {
			left := int(q.left.Add(-1))
			if left < 0 {
				break
			}
			p.job.do(worker, p.first+k+(p.share(k)-1-left)*len(p.queues))
		}
	}
	if done > 0 {
		p.done.Add(done)
	}
}

func (p *workerPool) help(worker int) {
	defer p.queues[worker].alive.Store(false)
	for {
		round := p.round.Load()
		p.work(worker)
		idle := time.Now()
		for spins := 1; p.round.Load() == round; spins++ {
			if spins%spinsPerTurn == 0 {
				if time.Since(idle) > linger {
					return
				}
				yield(spins)
			}
		}
	}
}

// yield lets other threads run and, less often, other goroutines.
func yield(spins int) {
	yieldCore()
	if spins%(8*spinsPerTurn) == 0 {
		runtime.Gosched()
	}
}
