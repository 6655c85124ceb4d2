// One masked product, for a user's own loop: the marking of Algorithms 3 and 4
// under any semiring, between building a queue and writing the output. The
// output is written last, so it may be the input or the mask.
#pragma once

DEVICE u64 outputWords(const ProductArgs& a) { return u64(a.width) * wordsFor(a.outLen); }

DEVICE bool allows(const Write& write, u64 place) { return (allowedBits(write, place / 32) & bitOf(place)) != 0; }

DEVICE void prepareProduct(const ProductArgs& a) {
  u64 allowed = 0;
  for (u64 w = threadId(); w < outputWords(a); w += threadCount()) {
    store(&a.result[w], 0u);
    if (a.direction == Auto) allowed += popcount(allowedBits(a.write, w));
  }
  if (a.direction == Auto) addToTotal(&a.tally->allowed, allowed);
  for (u64 place = threadId(); a.semiring == PlusAnd && place < 32 * outputWords(a); place += threadCount()) {
    if (allows(a.write, place) ? !a.write.accumulate : a.write.replace) store(&a.values[place], 0u);
  }
  if (a.direction == Pull) return;

  const u32 words = wordsFor(a.inLen);
  for (u32 base = 32 * warpId(); base < words; base += threadCount()) {
    const u32 w = base + laneId();
    u32 bits = 0;
    for (u32 k = 0; k < a.width && w < words; k++) bits |= load(&a.in[u64(k) * words + w]);
    enqueueWord(a.slices, a.queue, &a.tally->queued, w, bits);
  }
}

// addTerms adds at least one term to the result's bit and value at a place.
DEVICE void addTerms(const ProductArgs& a, u64 place, Terms terms) {
  if (a.semiring != XorAnd) {
    redOr(&a.result[place / 32], bitOf(place));
  } else if (terms.count % 2 != 0) {
    redXor(&a.result[place / 32], bitOf(place));
  }
  if (a.semiring == PlusAnd && allows(a.write, place)) redAdd(&a.values[place], terms.count);
  if (a.semiring == AnyParent && allows(a.write, place)) storeAny(&a.values[place], userIndex(a.toOld, terms.parent));
}

// pushProduct reads a VSS once for all vectors of a batch, and multiplies it
// for those in which its slice set is active.
template <bool tensor> DEVICE void pushProduct(const ProductArgs& a, u32 queued) {
  for (u32 i = warpId(); i < queued; i += warpCount()) {
    const Tile tile = loadTile(a.slices, load(&a.queue[i]));
    for (u32 base = 0; base < a.width; base += 32) {
      const u32 k = base + laneId();
      const u32 mine = k < a.width ? frontierByte(a.in + u64(k) * wordsFor(a.inLen), tile.set) : 0;
      for (u32 active = warpBallot(mine != 0); active != 0; active &= active - 1) {
        const u32 alpha = warpShuffle(mine, lowestBit(active));
        const u64 start = 32 * u64(base + lowestBit(active)) * wordsFor(a.outLen);
        const Quad counts = multiply<tensor>(tile.mask, alpha);
#pragma unroll
        for (u32 c = 0; c < 4; c++) {
          if (counts.at[c] != 0) addTerms(a, start + tile.rows.at[c], {counts.at[c], parentOf(tile, c, alpha)});
        }
      }
    }
  }
}

DEVICE void pullProduct(const ProductArgs& a) {
  const bool all = a.semiring == XorAnd || a.semiring == PlusAnd;
  for (u64 w = warpId(); w < outputWords(a); w += warpCount()) {
    const u32 allowed = allowedBits(a.write, w);
    if (allowed == 0) continue;
    const u64 k = w / wordsFor(a.outLen);
    const u32 row = 32 * u32(w - k * wordsFor(a.outLen)) + laneId();
    const bool wanted = row < a.outLen && (allowed & bitOf(row)) != 0;
    const Terms terms = pullRows(a.inEdges, a.in + k * wordsFor(a.inLen), row, wanted, all);
    if (terms.count != 0) addTerms(a, 32 * w + laneId(), terms);
  }
}

template <bool tensor> DEVICE void maskedProduct(const ProductArgs& a) {
  prepareProduct(a);
  gridSync(a.barrier);

  const u32 queued = load(&a.tally->queued);
  if (shouldPull(a.direction, a.eta, load(&a.tally->allowed), queued)) {
    if (threadId() == 0) store(&a.tally->pulled, 1u);
    pullProduct(a);
  } else {
    pushProduct<tensor>(a, queued);
  }
  gridSync(a.barrier);

  u64 count = 0;
  for (u64 w = threadId(); w < outputWords(a); w += threadCount()) {
    count += popcount(writeWord(a.write, a.out, w, load(&a.result[w]), a.semiring == XorAnd));
  }
  addToTotal(&a.tally->count, count);
}
