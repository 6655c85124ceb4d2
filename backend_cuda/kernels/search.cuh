// The start and the end of a single search, eager or lazy.
//
// Blocked vertices start out visited. A frontier may keep bits from earlier
// levels: such a vertex has no unvisited out-neighbour, so it finds nothing.
#pragma once

DEVICE void recordLevel(const SearchArgs& a, const LevelLoop& loop, u32 u) {
  if (a.walk.levels) store(&a.walk.levels[userIndex(a.walk.toOld, u)], loop.s.level);
  if (u == a.target) redOr(&loop.tally()->stop, u32(StopAtTarget));
}

DEVICE void recordParent(const SearchArgs& a, u32 u, u32 parent) {
  storeAny(&a.parents[userIndex(a.walk.toOld, u)], userIndex(a.walk.toOld, parent));
}

// firstInSet tells from the word that an atomic OR of u's bit replaced whether
// u's slice set was empty. The word's other three sets do not count.
DEVICE bool firstInSet(u32 old, u32 u) { return byteOf(old, u / 8 % 4) == 0; }

// startSearch runs level 0, from distinct sources, into the first frontier and
// queue. It empties that many frontiers, and keeps marks (if any) as visited.
DEVICE void startSearch(const SearchArgs& a, LevelLoop& loop, u32 frontiers, u32* marks) {
  const Walk& walk = a.walk;
  const u32 words = wordsFor(walk.n);
  fill(walk.levels, walk.n, Unreached);
  fill(a.parents, walk.n, Unreached);
  fill(a.frontiers, frontiers * words, 0u);
  for (u32 w = threadId(); w < words; w += threadCount()) {
    const u32 blocked = walk.blocked ? load(&walk.blocked[w]) : 0;
    store(&a.visited[w], blocked);
    if (marks) store(&marks[w], blocked);
  }
  gridSync(walk.barrier);

  u32 found = 0;
  for (u32 base = 32 * warpId(); base < walk.sourceCount; base += threadCount()) {
    Range range[1] = {};
    if (base + laneId() < walk.sourceCount) {
      const u32 u = loadConst(&walk.sources[base + laneId()]);
      range[0] = virtualsOf(walk.slices, u / 8, firstInSet(fetchOr(&a.frontiers[u / 32], bitOf(u)), u));
      redOr(&a.visited[u / 32], bitOf(u));
      if (marks) redOr(&marks[u / 32], bitOf(u));
      recordLevel(a, loop, u);
      if (a.parents) recordParent(a, u, u);
      found++;
    }
    enqueue(walk.queue, &loop.tally()->queued, range);
  }
  addToTotal(&loop.tally()->found, found);
  loop.end();
}

// endSearch writes the reached vertices. reachedOut may be the blocked set.
DEVICE void endSearch(const SearchArgs& a, const LevelLoop& loop) {
  const Walk& walk = a.walk;
  if (!loop.s.finished || !a.reachedOut) return;
  for (u32 w = threadId(); w < wordsFor(walk.n); w += threadCount()) {
    store(&a.reachedOut[w], load(&a.visited[w]) & ~(walk.blocked ? load(&walk.blocked[w]) : 0));
  }
  gridSync(walk.barrier);
  for (u32 k = threadId(); k < walk.sourceCount; k += threadCount()) {
    const u32 u = loadConst(&walk.sources[k]);
    redOr(&a.reachedOut[u / 32], bitOf(u));
  }
}
