// Algorithm 5: up to 256 searches at once. Each vertex has a bit for each search.
// dirtySets is a bitmap.
#pragma once

DEVICE void markDirty(const MultiArgs& a, u32 u) {
  u32* word = &a.dirtySets[u / 8 / 32];
  if (a.tracking && (glance(word) & bitOf(u / 8)) == 0) redOr(word, bitOf(u / 8));
}

// markBatch is stage 1. MMAs cost by the active searches and the table does not,
// so their number decides which multiplies a word.
template <bool tensor> DEVICE void markBatch(const MultiArgs& a, u32 queued) {
  const BatchLayout& l = a.layout;
  for (u32 i = warpId(); i < queued; i += warpCount()) {
    const Tile tile = loadTile(a.walk.slices, load(&a.walk.queue[i]));
    u32 marked = 0;
#pragma unroll 1
    for (u32 k = 0; k < l.words; k++) {
      const u64 active = a.tracking ? load(&a.activeSets[u64(tile.set) * l.words + k]) : ~0ull;
      if (active == 0) continue;
      const Columns columns = {&a.frontier[wordAt(l, 8 * tile.set, k)], u64(l.columnStride) * l.words, 8};
      u64 found[4] = {};
      if (tensor && popcount(active) <= a.tensorSearches) {
        multiplyEachSearch(tile.mask, columns.ofLane(), active, found);
      } else {
        multiplyAllSearches(tile.mask, columns, false, found);
      }
#pragma unroll
      for (u32 c = 0; c < 4; c++) {
        if (found[c] == 0) continue;
        redOr(&a.marks[wordAt(l, tile.rows.at[c], k)], found[c]);
        marked |= 1 << c;
      }
    }
#pragma unroll
    for (u32 c = 0; c < 4; c++) {
      if ((marked >> c & 1) != 0) markDirty(a, tile.rows.at[c]);
    }
  }
}

// finalizeSet is stage 2 for one word of each vertex of a slice set, if that is
// dirty. It tells whether the word has a search that is now active there.
DEVICE bool finalizeSet(const MultiArgs& a, u32 level, u64 reciprocals, u32 set, bool dirty) {
  const BatchLayout& l = a.layout;
  const u32 k = wordOfLane(l);
  u64 active = 0;
  u32 index = getVI(l, 8 * set);
#pragma unroll 1
  for (u32 j = 0; j < 8; j++, index += l.columnStride) {
    const u64 at = u64(index) * l.words + k;
    u64 diff = 0;
    if (dirty) {
      const u64 marked = load(&a.marks[at]);
      diff = marked ^ load(&a.visited[at]);
      store(&a.frontier[at], diff);
      if (diff != 0) store(&a.visited[at], marked);
      if (diff != 0 && a.levelPlanes) recordLevels(a, level, at, diff);
    }
    active |= diff;
    if (a.weights.rows != 0 && level > 0 && warpBallot(diff != 0) != 0) addByTarget(a, level, reciprocals, index, diff);
  }
  if (dirty) store(&a.activeSets[u64(set) * l.words + k], active);
  return active != 0;
}

// finalizeSets is stage 2 for the 32 slice sets of a word of dirtySets. A set takes
// a lane for each word of a vertex, so that the warp's loads fill their sectors.
DEVICE void finalizeSets(const MultiArgs& a, const LevelLoop& loop, u64 reciprocals, u32 firstSet, u32 dirtySets) {
  const u32 words = a.layout.words, shift = lowestBit(words), setsAtOnce = 32 >> shift;
  bool isActive = false;  // for set firstSet + laneId()
#pragma unroll 1
  for (u32 first = 0; first < 32; first += setsAtOnce) {
    const u32 set = firstSet + first + (laneId() >> shift);
    const bool dirty = (dirtySets & bitOf(set)) != 0 && set < a.layout.sets;
    if (warpBallot(dirty) == 0) continue;
    const bool active = finalizeSet(a, loop.s.level, reciprocals, set, dirty);
    if (a.foundBySource && loop.s.level > 0) countBySource(a, set, active);
    const u32 activeLanes = warpBallot(active), mine = laneId() - first;
    if (mine < setsAtOnce) isActive = (activeLanes >> (mine << shift) & ((1u << words) - 1)) != 0;
  }
  const Range range[1] = {virtualsOf(a.walk.slices, firstSet + laneId(), isActive)};
  enqueue(a.walk.queue, &loop.tally()->queued, range);
}

// finalizeBatch deals the words of dirtySets to the warps in turn, since dirty
// sets cluster. A warp fetches 32 of its words at once.
DEVICE void finalizeBatch(const MultiArgs& a, const LevelLoop& loop) {
  const u32 words = wordsFor(a.layout.sets);
  const u64 reciprocals = a.byTarget.harmonic ? reciprocalOf(loop.s.level + laneId()) : 0;
  for (u32 base = warpId(); base < words; base += threadCount()) {
    const u32 w = base + laneId() * warpCount();
    const u32 mine = w >= words ? 0 : a.tracking ? load(&a.dirtySets[w]) : ~0u;
    if (mine != 0) store(&a.dirtySets[w], 0u);
    for (u32 owners = warpBallot(mine != 0); owners != 0; owners &= owners - 1) {
      const u32 owner = lowestBit(owners);
      finalizeSets(a, loop, reciprocals, 32 * (base + owner * warpCount()), warpShuffle(mine, owner));
    }
  }
}

// markSources leaves each source marked but not visited, even a blocked one,
// so that stage 2 makes level 0 of it.
DEVICE void markSources(const MultiArgs& a) {
  const Walk& walk = a.walk;
  const BatchLayout& l = a.layout;
  fill(a.dirtySets, wordsFor(l.sets), 0u);
  fill(a.foundBySource, 64 * l.words, 0u);
  for (u32 u = threadId() / l.words; u < 8 * l.sets; u += threadCount() / l.words) {
    const u64 blocked = walk.blocked && has(walk.blocked, u) ? ~0ull : 0, at = wordAt(l, u, wordOfLane(l));
    store(&a.visited[at], blocked);
    store(&a.marks[at], blocked);
  }
  gridSync(walk.barrier);
  for (u32 k = threadId(); k < walk.sourceCount; k += threadCount()) {
    const u32 u = loadConst(&walk.sources[k]);
    redAnd(&a.visited[wordAt(l, u, k / 64)], ~(1ull << k % 64));
    redOr(&a.marks[wordAt(l, u, k / 64)], 1ull << k % 64);
    markDirty(a, u);
  }
}

template <bool tensor> DEVICE void searchBatch(const MultiArgs& a) {
  LevelLoop loop(a.walk, true);
  for (bool starting = !a.walk.resume; starting || loop.next(); starting = false) {
    if (starting) {
      markSources(a);
    } else {
      markBatch<tensor>(a, loop.s.queued);
    }
    clearNewPlane(a, loop.s.level);
    gridSync(a.walk.barrier);
    finalizeBatch(a, loop);
    loop.end();
    if (a.foundBySource) addBySource(a, loop.s.level);
  }
}
