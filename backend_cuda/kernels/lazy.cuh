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
    const Terms terms = pullRows(a.inEdges, a.frontiers, u, u < a.walk.n && (visited & bitOf(u)) == 0, false);
    if (a.parents && terms.count != 0) recordParent(a, u, terms.parent);
    const u32 found = warpBallot(terms.count != 0);
    if (laneId() == 0 && found != 0) store(&marks[w], visited | found);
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
      for (u32 bits = diff; bits != 0; bits &= bits - 1) recordLevel(a, loop, 32 * w + lowestBit(bits));
    }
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
