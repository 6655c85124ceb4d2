// The start and the end of a single search, eager or lazy.
//
// Blocked vertices start out visited. A frontier may keep bits from earlier
// levels: such a vertex has no unvisited out-neighbour, so it finds nothing.
#pragma once

DEVICE void stopAtTarget(const LevelLoop& loop) { redOr(&loop.tally()->stop, u32(StopAtTarget)); }

DEVICE void recordLevel(const SearchArgs& a, const LevelLoop& loop, u32 u) {
  if (a.levels) store(&a.levels[u], loop.s.level);
  if (u == a.target) stopAtTarget(loop);
}

DEVICE void recordParent(const SearchArgs& a, u32 u, u32 parent) { storeAny(&a.parents[u], parent); }

// firstInSet tells from the word that an atomic OR of u's bit replaced whether
// u's slice set was empty. The word's other three sets do not count.
DEVICE bool firstInSet(u32 old, u32 u) { return byteOf(old, u / 8 % 4) == 0; }

// startSearch runs level 0, from distinct sources, into the first frontier and
// queue. It empties that many frontiers, and keeps marks (if any) as visited.
DEVICE void startSearch(const SearchArgs& a, LevelLoop& loop, u32 frontiers, u32* marks) {
  const Walk& walk = a.walk;
  const u32 words = wordsFor(walk.n);
  fill(a.levels, walk.n, u32(Unreached));
  fill(a.parents, walk.n, u32(Unreached));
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

// packLevels gives a lane to each vertex, and then joins the levels that share a word.
DEVICE void packLevels(const SearchArgs& a, u32 depth) {
  const u32 bits = levelBits(depth), shift = laneId() * bits % 32;
  for (u32 base = 32 * warpId(); base < a.walk.n; base += threadCount()) {
    const u32 v = base + laneId();
    u32 word = v < a.walk.n ? (load(&a.levels[renumber(a.toNew, v)]) + 1) << shift : 0;
    if (bits < 32) word |= warpShuffle(word, laneId() ^ 1);
    if (bits < 16) word |= warpShuffle(word, laneId() ^ 2);
    if (v < a.walk.n && shift == 0) store(&a.packedLevels[u64(v) * bits / 32], word);
  }
}

DEVICE void renumberParents(const SearchArgs& a) {
  for (u32 v = threadId(); v < a.walk.n; v += threadCount()) {
    const u32 parent = load(&a.parents[loadConst(&a.toNew[v])]);
    store(&a.userParents[v], parent == Unreached ? parent : loadConst(&a.toOld[parent]));
  }
}

// endSearch fills the sinks. reachedOut may be the blocked set.
DEVICE void endSearch(const SearchArgs& a, const LevelLoop& loop) {
  const Walk& walk = a.walk;
  if (!loop.s.finished) return;
  if (a.levels) packLevels(a, loop.s.depth);
  if (a.userParents) renumberParents(a);
  if (!a.reachedOut) return;
  for (u32 w = threadId(); w < wordsFor(walk.n); w += threadCount()) {
    store(&a.reachedOut[w], load(&a.visited[w]) & ~(walk.blocked ? load(&walk.blocked[w]) : 0));
  }
  gridSync(walk.barrier);
  for (u32 k = threadId(); k < walk.sourceCount; k += threadCount()) {
    const u32 u = loadConst(&walk.sources[k]);
    redOr(&a.reachedOut[u / 32], bitOf(u));
  }
}
