// The sums of distances that a batch of searches feeds.
#pragma once

// reciprocalOf is the fraction of backend.Reciprocal. It wraps to 0 for 1.
DEVICE u64 reciprocalOf(u32 distance) { return distance == 0 ? 0 : ~0ull / distance + 1; }

// addDistances is backend.Sums.Add. One thread owns element i during a level.
DEVICE void addDistances(const Sums& sums, u32 i, u32 distance, u64 reciprocal, u32 count) {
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

// weigh returns the sum of one row of weights over the searches in diff, and
// moves plane on to the next row.
DEVICE u32 weigh(const MultiArgs& a, u32 row, const u64*& plane, u64 diff) {
  if (!a.weights.planes) return popcount(diff);
  u32 weight = 0;
#pragma unroll 1
  for (u32 digit = 0; digit < byteOf(a.weights.digits, row); digit++, plane += a.layout.words) {
    weight += popcount(diff & loadConst(plane)) << digit;
  }
  return weight;
}

// addByTarget is the formula of backend.WeightedSearches for the searches that have
// just found the vertex at getVI index. The lanes that hold its words share out
// its slots. Lane t has the reciprocal of level+t.
DEVICE void addByTarget(const MultiArgs& a, u32 level, u64 reciprocals, u32 index, u64 diff) {
  const u32 k = wordOfLane(a.layout);
  const u64* plane = a.weights.planes + k;
#pragma unroll 1
  for (u32 row = 0; row < a.weights.rows; row++) {
    const u32 count = sumOverWords(a.layout, weigh(a, row, plane, diff));
    u32 first = index, slots = 1;
    if (a.weights.slots && count != 0) {
      first = loadConst(&a.weights.slots[index]);
      slots = loadConst(&a.weights.slots[index + 1]) - first;
    }
#pragma unroll 1
    for (u32 base = 0; base < a.weights.mostSlots; base += a.layout.words) {
      const u32 slot = base + k, distance = row + level + slot;
      const u64 reciprocal = a.byTarget.harmonic ? warpShuffle(reciprocals, row + slot) : 0;
      if (count != 0 && slot < slots && distance <= a.walk.maxDepth) addDistances(a.byTarget, first + slot, distance, reciprocal, count);
    }
  }
}

// countBySource adds the vertices that the lanes' slice sets have just gained to
// the count of each search, with one atomic for a search. The counts for a
// vertex's words share one sum over the warp, each in a field of its own.
DEVICE void countBySource(const MultiArgs& a, u32 set, bool active) {
  const u32 k = wordOfLane(a.layout), fieldBits = 32 / a.layout.words;
#pragma unroll 1
  for (u32 half = 0; half < 2; half++) {
    u32 diffs[8], any = 0, fields = 0;
#pragma unroll
    for (u32 j = 0; j < 8; j++) {
      diffs[j] = active ? u32(load(&a.frontier[wordAt(a.layout, 8 * set + j, k)]) >> 32 * half) : 0;
      any |= diffs[j];
    }
    for (u32 searches = warpOr(any); searches != 0; searches &= searches - 1) {
      const u32 b = lowestBit(searches);
      u32 count = 0;
#pragma unroll
      for (u32 j = 0; j < 8; j++) count += diffs[j] >> b & 1;
      count = warpSum(count << k * fieldBits);
      if (laneId() == b) fields = count;
    }
#pragma unroll 1
    for (u32 word = 0; word < a.layout.words; word++) {
      const u32 count = fields >> word * fieldBits & ~0u >> (32 - fieldBits);
      if (count != 0) redAdd(&a.foundBySource[64 * word + 32 * half + laneId()], count);
    }
  }
}

// addBySource moves a finished level's counts into the sums.
DEVICE void addBySource(const MultiArgs& a, u32 level) {
  for (u32 k = threadId(); k < a.walk.sourceCount; k += threadCount()) {
    const u32 found = load(&a.foundBySource[k]);
    if (found == 0) continue;
    addDistances(a.bySource, k, level, a.bySource.harmonic ? reciprocalOf(level) : 0, found);
    store(&a.foundBySource[k], 0u);
  }
}
