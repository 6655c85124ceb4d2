package cpu

// This file runs the partitions of a search through many levels at a time. To hand
// each level to the worker pool would take longer than the level itself.
//
// A partition may begin a level once all have finished the one before. Each thread
// looks after one partition. But a thread may start late or never, so the others
// take over any partition that is kept waiting.

// runAhead finds levels from s.level on, and lists their sizes in ahead.
func (s *search) runAhead() {
	ps := &s.partitions
	ps.ahead, ps.next = ps.ahead[:0], 0
	if ps.count == 1 { // it has nobody to wait for, and is spared the atomics
		ps.last = s.stepPartition(s.worker(0), 0, s.level)
		ps.ahead = append(ps.ahead, int(ps.last.found))
		return
	}
	ps.paused.Store(false)
	for _, p := range ps.all[:ps.count] {
		p.begun.Store(int64(s.level - 1))
		p.found = 0
	}
	s.b.pool.run(lockstepJob{s}, ps.count)
}

// lockstepJob has one task for each partition.
type lockstepJob struct{ s *search }

func (j lockstepJob) do(worker, task int) { j.s.lockstep(j.s.worker(worker), task) }

// lockstep steps partition home, and any that has no thread, until all have paused.
func (s *search) lockstep(w *worker, home int) {
	ps := &s.partitions
	helping := false // some partition had no thread just now
	for spins := 0; !ps.paused.Load(); {
		stepped := s.tryStep(w, home, home)
		if helping || spins >= spinsBeforeHelping {
			helping = false
			for k := range ps.count {
				if k != home && s.tryStep(w, k, home) {
					helping, stepped = true, true
				}
			}
		}
		spins++
		if stepped {
			spins = 0
		} else if spins%spinsPerTurn == 0 {
			yield(spins)
		}
	}
}

// tryStep takes partition k through its next level, if that is due and no other
// thread has begun it.
func (s *search) tryStep(w *worker, k, home int) (stepped bool) {
	ps := &s.partitions
	p := ps.all[k]
	begun := p.begun.Load()
	for _, other := range ps.all[:ps.count] {
		if other.results[begun&1].level.Load() != begun {
			return false
		}
	}
	if !p.begun.CompareAndSwap(begun, begun+1) {
		return false
	}
	// Each partition judges the finished level by the same reports, so all pause
	// after the same one. Its begun level then stays unfinished, and holds it back.
	finished := int(begun)
	if finished >= s.level {
		total := ps.total(finished)
		p.found += int(total.found)
		if k == 0 {
			ps.ahead = append(ps.ahead, int(total.found))
		}
		if s.pausesAfter(finished, total, s.mask.count-p.found) {
			if k == 0 {
				ps.last = total
				ps.paused.Store(true)
			}
			return false
		}
	}
	p.helped++
	if k == home {
		p.helped = 0
	}
	p.publish(finished+1, s.stepPartition(w, k, finished+1))
	return true
}

// pausesAfter reports whether the search must look at a level before it goes on.
func (s *search) pausesAfter(level int, total report, unvisited int) bool {
	return total.found == 0 || unvisited == 0 || total.hasTarget || total.cancelled ||
		level == min(s.spec.MaxDepth, maxPainted-1) ||
		s.wantedPartitions(total, unvisited) != s.partitions.count
}
