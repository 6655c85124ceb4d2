// Algorithm 2: a search that updates each vertex as it is found.
//
// The paper swaps two frontiers and clears one, with three grid syncs a level.
// Here three frontiers and queues take turns, as the tallies do, which leaves
// one; and a frontier is cleared through its queue, not by a sweep. The test
// for "visited" reads a bitmap, which caches better than the levels.
#pragma once

// expandEagerly calls record for each vertex that this lane finds, and counts them.
template <bool tensor, class F> DEVICE u32 expandEagerly(const SearchArgs& a, const LevelLoop& loop, u32 vss, F record) {
  const u32 words = wordsFor(a.walk.n), level = loop.s.level;
  u32* next = a.frontiers + level % 3 * words;
  const Tile tile = loadTile(a.walk.slices, vss);
  const u32 alpha = frontierByte(a.frontiers + (level - 1) % 3 * words, tile.set);
  const Quad counts = multiply<tensor>(tile.mask, alpha);

  // Each stage is issued for all four slices before any result is awaited. A
  // stale glance costs an atomic, which then settles who found the vertex.
  Quad seen, old;
#pragma unroll
  for (u32 c = 0; c < 4; c++) seen.at[c] = counts.at[c] != 0 ? glance(&a.visited[tile.rows.at[c] / 32]) : ~0u;
#pragma unroll
  for (u32 c = 0; c < 4; c++) {
    const u32 u = tile.rows.at[c];
    old.at[c] = (seen.at[c] & bitOf(u)) == 0 ? fetchOr(&next[u / 32], bitOf(u)) : ~0u;
  }
  Range ranges[4];
#pragma unroll
  for (u32 c = 0; c < 4; c++) {
    ranges[c] = virtualsOf(a.walk.slices, tile.rows.at[c] / 8, firstInSet(old.at[c], tile.rows.at[c]));
  }
  u32 found = 0;
#pragma unroll
  for (u32 c = 0; c < 4; c++) {
    const u32 u = tile.rows.at[c];
    if ((old.at[c] & bitOf(u)) != 0) continue;
    redOr(&a.visited[u / 32], bitOf(u));
    record(u);
    if (a.parents) recordParent(a, u, parentOf(tile, c, alpha));
    found++;
  }
  enqueue(a.walk.queue + u64(level % 3) * a.queueCapacity, &loop.tally()->queued, ranges);
  return found;
}

// clearSpareFrontier empties the frontier of two levels ago for the next level.
// Bits in a slice set with no VSS stay, and nothing depends on them.
DEVICE void clearSpareFrontier(const SearchArgs& a, const LevelLoop& loop) {
  const u32 spare = (loop.s.level + 1) % 3;
  const u32* queue = a.walk.queue + u64(spare) * a.queueCapacity;
  u32* frontier = a.frontiers + spare * wordsFor(a.walk.n);
  // Counting from the last thread gives this to warps that have no VSS.
  for (u32 i = threadCount() - 1 - threadId(); i < loop.s.queuedBefore; i += threadCount()) {
    storeAny(&frontier[loadConst(&a.walk.slices.virtualToReal[load(&queue[i])]) / 4], 0);
  }
}

template <bool tensor, class F> DEVICE void runEagerLevel(const SearchArgs& a, LevelLoop& loop, F record) {
  const u32* queue = a.walk.queue + u64((loop.s.level - 1) % 3) * a.queueCapacity;
  u32 found = 0;
  for (u32 i = warpId(); i < loop.s.queued; i += warpCount()) found += expandEagerly<tensor>(a, loop, load(&queue[i]), record);
  addToTotal(&loop.tally()->found, found);
  clearSpareFrontier(a, loop);
  loop.end();
}

template <bool tensor> DEVICE void searchEagerly(const SearchArgs& a) {
  LevelLoop loop(a.walk);
  if (!a.walk.resume) startSearch(a, loop, 3, nullptr);
  while (loop.next()) runEagerLevel<tensor>(a, loop, [&](u32 u) { recordLevel(a, loop, u); });
  endSearch(a, loop);
}
