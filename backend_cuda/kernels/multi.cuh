// Algorithm 5: up to 256 searches at once. Each vertex has a bit for each
// search, in a.words 64-bit words. dirtySets is a bitmap.
#pragma once

// getVI is (u mod 8)·rho + u/8, or u itself when the host turns reindexing off.
DEVICE u64 getVI(const MultiArgs& a, u32 set, u32 column) { return column * a.columnStride + set * a.setStride; }

DEVICE u32 setCount(const MultiArgs& a) { return (a.walk.n + 7) / 8; }

DEVICE u64* wordOf(const MultiArgs& a, u64* array, u32 u, u32 k) { return &array[getVI(a, u / 8, u % 8) * a.words + k]; }

DEVICE void markDirty(const MultiArgs& a, u32 u) {
  u32* word = &a.dirtySets[u / 8 / 32];
  if (a.tracking && (glance(word) & bitOf(u / 8)) == 0) redOr(word, bitOf(u / 8));
}

// addDistances is backend.Sums.Add. One thread owns element i during a level.
DEVICE void addDistances(const Sums& sums, u64 i, u32 distance, u64 reciprocal, u32 count) {
  if (sums.reached) store(&sums.reached[i], load(&sums.reached[i]) + count);
  if (sums.farness) store(&sums.farness[i], load(&sums.farness[i]) + u64(distance) * count);
  if (sums.eccentricity && load(&sums.eccentricity[i]) < distance) store(&sums.eccentricity[i], distance);
  if (sums.harmonic) {
    Harmonic* h = &sums.harmonic[i];
    const u64 added = reciprocal * count, fraction = load(&h->fraction) + added;
    const u64 whole = distance == 1 ? count : multiplyHigh(reciprocal, count) + (fraction < added);
    store(&h->fraction, fraction);
    store(&h->whole, load(&h->whole) + whole);
  }
}

// reciprocalOf is the fraction of backend.Reciprocal. It wraps to 0 for 1.
DEVICE u64 reciprocalOf(u32 distance) { return distance == 0 ? 0 : ~0ull / distance + 1; }

// multiplyWord sets bit b of found[c] if slice c meets the frontier of search
// 64k+b. On tensor cores that takes two MMAs for each active search.
template <bool tensor> DEVICE void multiplyWord(const MultiArgs& a, const Tile& tile, u32 k, u64 active, u64 (&found)[4]) {
  if (tensor) {
    const u64 column = laneId() < 8 ? load(wordOf(a, a.frontier, 8 * tile.set + laneId(), k)) : 0;
    for (; active != 0; active &= active - 1) {
      const u64 search = active & (0 - active);
      const Quad counts = multiply<true>(tile.mask, warpBallot((column & search) != 0));
#pragma unroll
      for (u32 c = 0; c < 4; c++) found[c] |= counts.at[c] != 0 ? search : 0;
    }
  } else {
#pragma unroll
    for (u32 j = 0; j < 8; j++) {
      const u64 column = load(wordOf(a, a.frontier, 8 * tile.set + j, k));
#pragma unroll
      for (u32 c = 0; c < 4; c++) found[c] |= (tile.mask >> (8 * c + j) & 1) != 0 ? column : 0;
    }
  }
}

template <bool tensor> DEVICE void markBatch(const MultiArgs& a, u32 queued) {
  for (u32 i = warpId(); i < queued; i += warpCount()) {
    const Tile tile = loadTile(a.walk.slices, load(&a.walk.queue[i]));
    u32 marked = 0;
    for (u32 k = 0; k < a.words; k++) {
      const u64 active = a.tracking ? load(&a.activeSets[u64(tile.set) * a.words + k]) : ~0ull;
      if (active == 0) continue;
      u64 found[4] = {};
      multiplyWord<tensor>(a, tile, k, active, found);
#pragma unroll
      for (u32 c = 0; c < 4; c++) {
        if (found[c] == 0) continue;
        redOr(wordOf(a, a.marks, tile.rows.at[c], k), found[c]);
        marked |= 1 << c;
      }
    }
#pragma unroll
    for (u32 c = 0; c < 4; c++) {
      if ((marked >> c & 1) != 0) markDirty(a, tile.rows.at[c]);
    }
  }
}

// countBySource adds the vertices that the warp's slice sets have just gained
// to the count of each search, with one atomic for a search.
DEVICE void countBySource(const MultiArgs& a, u32 set, bool active) {
#pragma unroll 1
  for (u32 half = 0; half < 2 * a.words; half++) {
    u32 diffs[8], any = 0, mine = 0;
#pragma unroll
    for (u32 j = 0; j < 8; j++) {
      diffs[j] = active ? u32(load(wordOf(a, a.frontier, 8 * set + j, half / 2)) >> half % 2 * 32) : 0;
      any |= diffs[j];
    }
    for (u32 searches = warpOr(any); searches != 0; searches &= searches - 1) {
      const u32 b = lowestBit(searches);
      u32 count = 0;
#pragma unroll
      for (u32 j = 0; j < 8; j++) count += diffs[j] >> b & 1;
      count = warpSum(count);
      if (laneId() == b) mine = count;
    }
    if (mine != 0) redAdd(&a.foundBySource[32 * half + laneId()], mine);
  }
}

DEVICE void recordLevels(const MultiArgs& a, u32 level, u32 u, u32 k, u64 diff) {
  u32* levels = a.walk.levels + userIndex(a.walk.toOld, u);
  for (; diff != 0; diff &= diff - 1) store(&levels[u64(64 * k + lowestBit(diff)) * a.walk.n], level);
}

// finalizeSet is stage 2 for one slice set, and tells whether it is now active.
DEVICE bool finalizeSet(const MultiArgs& a, u32 level, u64 reciprocal, u32 set) {
  u64 active[MaxWords] = {};
#pragma unroll 1
  for (u32 j = 0; j < 8; j++) {
    const u64 index = getVI(a, set, j), at = index * a.words;
    u64 marked[MaxWords], diffs[MaxWords];
#pragma unroll
    for (u32 k = 0; k < MaxWords; k++) {
      marked[k] = k < a.words ? load(&a.marks[at + k]) : 0;
      diffs[k] = k < a.words ? marked[k] ^ load(&a.visited[at + k]) : 0;
    }
    u32 searches = 0;
#pragma unroll
    for (u32 k = 0; k < MaxWords; k++) {
      if (k < a.words) store(&a.frontier[at + k], diffs[k]);
      if (diffs[k] == 0) continue;
      store(&a.visited[at + k], marked[k]);
      if (a.walk.levels) recordLevels(a, level, 8 * set + j, k, diffs[k]);
      searches += popcount(diffs[k]);
      active[k] |= diffs[k];
    }
    if (searches != 0 && level > 0) addDistances(a.byTarget, index, level, reciprocal, searches);
  }
  u64 any = 0;
#pragma unroll
  for (u32 k = 0; k < MaxWords; k++) {
    if (k < a.words) store(&a.activeSets[u64(set) * a.words + k], active[k]);
    any |= active[k];
  }
  return any != 0;
}

// finalizeBatch deals the words of dirtySets to the warps in turn, since dirty
// sets cluster. A warp fetches 32 of its words at once, and gives a lane to
// each set of a word.
DEVICE void finalizeBatch(const MultiArgs& a, LevelLoop& loop) {
  const u32 words = wordsFor(setCount(a));
  const u64 reciprocal = reciprocalOf(loop.s.level);
  for (u32 base = warpId(); base < words; base += threadCount()) {
    const u32 w = base + laneId() * warpCount();
    const u32 mine = w >= words ? 0 : a.tracking ? load(&a.dirtySets[w]) : ~0u;
    if (mine != 0) store(&a.dirtySets[w], 0u);
    for (u32 owners = warpBallot(mine != 0); owners != 0; owners &= owners - 1) {
      const u32 owner = lowestBit(owners);
      const u32 set = 32 * (base + owner * warpCount()) + laneId();
      const u32 dirty = warpShuffle(mine, owner);
      const bool active = (dirty & bitOf(set)) != 0 && set < setCount(a) && finalizeSet(a, loop.s.level, reciprocal, set);
      if (a.foundBySource && loop.s.level > 0) countBySource(a, set, active);
      const Range range[1] = {virtualsOf(a.walk.slices, set, active)};
      enqueue(a.walk.queue, &loop.tally()->queued, range);
    }
  }
  loop.end();

  for (u32 k = threadId(); a.foundBySource && k < a.walk.sourceCount; k += threadCount()) {
    const u32 found = load(&a.foundBySource[k]);
    if (found == 0) continue;
    addDistances(a.bySource, k, loop.s.level, reciprocal, found);
    store(&a.foundBySource[k], 0u);
  }
}

// markSources leaves each source marked but not visited, even a blocked one,
// so that stage 2 makes level 0 of it.
DEVICE void markSources(const MultiArgs& a) {
  const Walk& walk = a.walk;
  fill(walk.levels, u64(walk.sourceCount) * walk.n, Unreached);
  fill(a.dirtySets, wordsFor(setCount(a)), 0u);
  fill(a.foundBySource, 64 * a.words, 0u);
  for (u32 u = threadId(); u < 8 * setCount(a); u += threadCount()) {
    const u64 blocked = walk.blocked && has(walk.blocked, u) ? ~0ull : 0;
    for (u32 k = 0; k < a.words; k++) {
      store(wordOf(a, a.visited, u, k), blocked);
      store(wordOf(a, a.marks, u, k), blocked);
    }
  }
  gridSync(walk.barrier);
  for (u32 k = threadId(); k < walk.sourceCount; k += threadCount()) {
    const u32 u = loadConst(&walk.sources[k]);
    redAnd(wordOf(a, a.visited, u, k / 64), ~(1ull << k % 64));
    redOr(wordOf(a, a.marks, u, k / 64), 1ull << k % 64);
    markDirty(a, u);
  }
}

template <bool tensor> DEVICE void searchBatch(const MultiArgs& a) {
  LevelLoop loop(a.walk);
  for (bool starting = !a.walk.resume; starting || loop.next(); starting = false) {
    if (starting) {
      markSources(a);
    } else {
      markBatch<tensor>(a, loop.s.queued);
    }
    gridSync(a.walk.barrier);
    finalizeBatch(a, loop);
  }
}
