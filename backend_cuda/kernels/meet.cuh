// A shortest path by two eager searches, one from each end. Each level goes on from
// the shorter queue. A vertex that both have found is on the last level of each,
// since an earlier level would have met the other search earlier.
#pragma once

// advance runs a level of the near search, and tells whether there was one to run.
DEVICE bool advance(const SearchArgs& near, LevelLoop& loop, const SearchArgs& far, u32* middle) {
  if (!loop.next()) return false;
  runEagerLevel<false>(near, loop, [&](u32 u) {
    if (!has(far.visited, u)) return;
    storeAny(middle, u);
    stopAtTarget(loop);
  });
  return true;
}

DEVICE void writePath(const MeetArgs& a, u32 before, u32 after) {
  store(&a.path[0], before + 1 + after);
  u32* middle = &a.path[1 + before];
  u32 u = load(a.middle), v = u;
  store(middle, u);
  for (u32 i = 1; i <= max(before, after); i++) {
    if (i <= before) u = load(&a.forward.parents[u]);
    if (i <= after) v = load(&a.backward.parents[v]);
    if (i <= before) store(middle - i, u);
    if (i <= after) store(middle + i, v);
  }
}

DEVICE void searchFromBothEnds(const MeetArgs& a) {
  LevelLoop forward(a.forward.walk), backward(a.backward.walk);
  if (!a.forward.walk.resume) {
    startSearch(a.forward, forward, 3, nullptr);
    startSearch(a.backward, backward, 3, nullptr);
  }
  // A search that is to stop goes next, and so ends the loop.
  for (bool going = true; going;) {
    if (forward.stop != 0 || (backward.stop == 0 && forward.s.queued <= backward.s.queued)) {
      going = advance(a.forward, forward, a.backward, a.middle);
    } else {
      going = advance(a.backward, backward, a.forward, a.middle);
    }
  }
  if (threadId() != 0) return;
  forward.s.finished |= backward.s.finished;
  forward.save();
  backward.save();
  if (((forward.stop | backward.stop) & StopAtTarget) != 0) {
    writePath(a, forward.s.level, backward.s.level);
  } else {
    store(&a.path[0], 0u);
  }
}
