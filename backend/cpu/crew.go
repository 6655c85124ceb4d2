package cpu

import (
	"runtime"
	"sync/atomic"
	"time"
)

// crew runs the tasks of one step on several threads. A step may last ten
// microseconds, less than it takes to wake a thread, so helpers spin between
// steps and end soon after the last. The caller works too, and never waits for
// a helper that has not begun.
type crew struct {
	busy  atomic.Bool
	job   job
	first int // the job's tasks are [first, end)
	end   int
	hands []hand
	_     [cacheLine]byte
	round atomic.Uint64
	_     [cacheLine]byte
	done  atomic.Int64
	_     [cacheLine]byte
}

type job interface{ do(worker, task int) }

// hand is one thread's share: each len(hands)-th task, so that it meets the
// same data in step after step unless another thread runs out and steals.
type hand struct {
	left  atomic.Int64
	alive atomic.Bool
	start func() // made once, as "go c.help(k)" would allocate
	_     [2*cacheLine - 24]byte
}

const (
	cacheLine    = 64
	linger       = 2 * time.Millisecond
	spinsPerTurn = 1 << 12
)

func newCrew(threads int) *crew {
	c := &crew{hands: make([]hand, threads)}
	for k := range c.hands {
		c.hands[k].start = func() { c.help(k) }
	}
	return c
}

// wake starts the helpers that have ended, ahead of a step that will need them.
func (c *crew) wake(tasks int) {
	for k := 1; k < min(len(c.hands), tasks); k++ {
		if h := &c.hands[k]; !h.alive.Load() && !h.alive.Swap(true) {
			go h.start()
		}
	}
}

// run does tasks 0 to n-1. While the crew serves another caller, this one works
// alone.
func (c *crew) run(j job, n int) {
	first := 0
	for ; first < n && (first == n-1 || c.busy.Load() || c.busy.Swap(true)); first++ {
		j.do(0, first)
	}
	if first == n {
		return
	}
	c.job, c.first, c.end = j, first, n
	c.done.Store(0)
	for k := range c.hands {
		c.hands[k].left.Store(int64(c.share(k)))
	}
	c.round.Add(1)
	c.wake(n - first)
	c.work(0)
	for spins := 1; c.done.Load() != int64(n-first); spins++ {
		if spins%spinsPerTurn == 0 {
			yield(spins)
		}
	}
	c.job = nil
	c.busy.Store(false)
}

func (c *crew) share(k int) int { return (c.end - c.first - k + len(c.hands) - 1) / len(c.hands) }

// work reads the job only after it has won a task: until that is reported done,
// the job cannot change.
func (c *crew) work(worker int) {
	var done int64
	for turn := range c.hands {
		k := (worker + turn) % len(c.hands)
		for h := &c.hands[k]; h.left.Load() > 0; done++ {
			left := int(h.left.Add(-1))
			if left < 0 {
				break
			}
			c.job.do(worker, c.first+k+(c.share(k)-1-left)*len(c.hands))
		}
	}
	if done > 0 {
		c.done.Add(done)
	}
}

func (c *crew) help(worker int) {
	defer c.hands[worker].alive.Store(false)
	for {
		round := c.round.Load()
		c.work(worker)
		idle := time.Now()
		for spins := 1; c.round.Load() == round; spins++ {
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
	if yieldCore(); spins%(8*spinsPerTurn) == 0 {
		runtime.Gosched()
	}
}
