// The loop over levels that the persistent kernels share.
#pragma once

enum : u32 { StopAtTarget = 1, StopToYield = 2 };

// levelBits is the width in which levels up to depth go to the host. A packed
// level is one more than the level, which leaves 0 for a vertex not reached.
DEVICE u32 levelBits(u32 depth) { return depth < 0xFF ? 8 : depth < 0xFFFF ? 16 : 32; }

// LevelLoop is the same in each thread, so that all leave the loop together:
// whatever can end it goes through a tally and a grid sync. Three tallies take
// turns at being written, read and cleared, which needs no barrier of its own.
//
// A launch ends at the first level past its time slice, and the host resumes
// it. That is how a search is cancelled, and how it escapes a display watchdog.
struct LevelLoop {
  const Walk& walk;
  // A batch keeps only its level and its queue, which leaves it more registers.
  const bool isBatch;
  Status s = {};
  u32 stop = 0;
  u64 launched = nanoseconds();

  // A new search must pass a grid sync before it uses a tally.
  DEVICE explicit LevelLoop(const Walk& w, bool batch = false) : walk(w), isBatch(batch) {
    if (walk.resume) {
      const Status* saved = &walk.control->status;
      s.level = load(&saved->level);
      s.queued = load(&saved->queued);
      if (isBatch) return;
      s.depth = load(&saved->depth);
      s.reached = load(&saved->reached);
      s.queuedBefore = load(&saved->queuedBefore);
    } else if (threadId() < 3) {
      clear(&walk.control->tallies[threadId()]);
    }
  }

  DEVICE Tally* tally() const { return &walk.control->tallies[s.level % 3]; }
  DEVICE bool traces() const { return !isBatch && walk.trace; }
  DEVICE u32 unvisited() const { return walk.n - s.reached; }

  // next starts a level, or saves the status and returns false. With an empty
  // queue no frontier vertex has an edge, so a pull would find nothing either.
  DEVICE bool next() {
    s.finished = s.queued == 0 || s.level == walk.maxDepth || (stop & StopAtTarget) != 0;
    if (s.finished || stop != 0 || (traces() && s.traced == walk.traceCapacity)) {
      if (threadId() == 0) save();
      return false;
    }
    s.level++;
    if (threadId() == 0) {
      clear(&walk.control->tallies[(s.level + 1) % 3]);
      if (traces()) store(&walk.trace[s.traced].began, nanoseconds());
    }
    return true;
  }

  // end closes a level, level 0 too, with a grid sync.
  DEVICE void end(bool pulled = false) {
    if (threadId() == 0 && nanoseconds() - launched >= walk.timeSlice) redOr(&tally()->stop, u32(StopToYield));
    gridSync(walk.barrier);
    const u32 found = isBatch ? 0 : load(&tally()->found);
    if (traces() && s.level > 0) {
      if (threadId() == 0) record(&walk.trace[s.traced], found, pulled);
      s.traced++;
    }
    if (found != 0) s.depth = s.level;
    s.reached += found;
    s.queuedBefore = isBatch ? 0 : s.queued;
    s.queued = load(&tally()->queued);
    stop = load(&tally()->stop);
  }

  DEVICE void save() const {
    Status* saved = &walk.control->status;
    store(&saved->finished, s.finished);
    store(&saved->level, s.level);
    store(&saved->depth, s.depth);
    store(&saved->reached, s.reached);
    store(&saved->queued, s.queued);
    store(&saved->queuedBefore, s.queuedBefore);
    store(&saved->traced, s.traced);
  }

 private:
  DEVICE static void clear(Tally* t) {
    store(&t->queued, 0u);
    store(&t->found, 0u);
    store(&t->stop, 0u);
  }

  DEVICE void record(LevelRecord* r, u32 found, bool pulled) const {
    store(&r->ended, nanoseconds());
    store(&r->queued, s.queued);
    store(&r->unvisited, unvisited());
    store(&r->found, found);
    store(&r->pulled, u32(pulled));
  }
};
