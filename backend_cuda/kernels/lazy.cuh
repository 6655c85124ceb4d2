// Algorithms 3 and 4: a search that marks vertices without waiting, top-down
// or bottom-up, and then sweeps the marks for the new frontier.
// visited and marks are the paper's V_curr and V_next.
#pragma once

template <bool tensor> DEVICE void markTopDown(const SearchArgs& a, u32 queued, u32* marks) {
  for (u32 i = warpId(); i < queued; i += warpCount()) {
    const Tile tile = loadTile(a.walk.slices, load(&a.walk.queue[i]));
    const u32 alpha = frontierByte(a.frontiers, tile.set);
    const Quad counts = multiply<tensor>(tile.mask, alpha);
#pragma unroll
    for (u32 c = 0; c < 4; c++) {
      if (counts.at[c] == 0) continue;
      const u32 u = tile.rows.at[c];
      redOr(&marks[u / 32], bitOf(u));
      if (a.parents && !has(a.visited, u)) recordParent(a, u, parentOf(tile, c, alpha));
    }
  }
}

DEVICE void markBottomUp(const SearchArgs& a, u32* marks) {
  for (u32 w = warpId(); w < wordsFor(a.walk.n); w += warpCount()) {
    const u32 visited = load(&a.visited[w]);
    if (visited == ~0u) continue;
    const u32 u = 32 * w + laneId();
    const u32 parent = findParent(a.inEdges, a.frontiers, u, u < a.walk.n && (visited & bitOf(u)) == 0);
    if (a.parents && parent != Unreached) recordParent(a, u, parent);
    const u32 found = warpBallot(parent != Unreached);
    if (laneId() == 0 && found != 0) store(&marks[w], visited | found);
  }
}

// storeLevels writes the levels under each lane's word with the whole warp, so that
// the stores share sectors.
DEVICE void storeLevels(u32* levels, u32 diff, u32 level) {
  for (u32 owners = warpBallot(diff != 0); owners != 0; owners &= owners - 1) {
    const u32 owner = lowestBit(owners);
    if ((warpShuffle(diff, owner) & bitOf(laneId())) != 0) store(&levels[32 * owner + laneId()], level);
  }
}

DEVICE void finalizeFrontier(const SearchArgs& a, const LevelLoop& loop, const u32* marks) {
  const u32 words = wordsFor(a.walk.n);
  u32 found = 0;
  for (u32 base = 32 * warpId(); base < words; base += threadCount()) {
    const u32 w = base + laneId();
    const u32 marked = w < words ? load(&marks[w]) : 0;
    const u32 diff = w < words ? marked ^ load(&a.visited[w]) : 0;
    if (diff != 0) {
      store(&a.visited[w], marked);
      store(&a.frontiers[w], diff);
      found += popcount(diff);
      if (w == a.target / 32 && (diff & bitOf(a.target)) != 0) stopAtTarget(loop);
    }
    if (a.levels) storeLevels(a.levels + 32 * base, diff, loop.s.level);
    enqueueWord(a.walk.slices, a.walk.queue, &loop.tally()->queued, w, diff);
  }
  addToTotal(&loop.tally()->found, found);
}

template <bool tensor> DEVICE void searchLazily(const SearchArgs& a) {
  u32* marks = a.frontiers + wordsFor(a.walk.n);
  LevelLoop loop(a.walk);
  if (!a.walk.resume) startSearch(a, loop, 1, marks);
  while (loop.next()) {
    const bool pull = shouldPull(a.direction, a.eta, loop.unvisited(), loop.s.queued);
    if (pull) {
      markBottomUp(a, marks);
    } else {
      markTopDown<tensor>(a, loop.s.queued, marks);
    }
    gridSync(a.walk.barrier);  // between marking and finalization
    finalizeFrontier(a, loop, marks);
    loop.end(pull);
  }
  endSearch(a, loop);
}
