// One masked product: the marking of Algorithms 3 and 4, or of Algorithm 5 for a
// batch, between building a queue and writing the output. The outputs are written
// last, so they may be the inputs or the mask.
//
// With plain set, the code serves only the bits of a vector, and needs fewer registers.
#pragma once

// The fused kernels' functions read a vector in 32-bit words.
DEVICE const u32* inputBitmap(const Step& s) { return reinterpret_cast<const u32*>(s.first); }

DEVICE void queueVector(const Step& s, StepTally* tally) {
  const u32 words = wordsFor(s.product.inLen);
  for (u32 base = 32 * warpId(); base < words; base += threadCount()) {
    const u32 w = base + laneId();
    enqueueWord(s.product.slices, s.product.queue, &tally->queued, w, w < words ? load(&inputBitmap(s)[w]) : 0);
  }
}

// queueBatch gives a warp the words of 32 slice sets, which follow each other.
DEVICE void queueBatch(const Step& s, StepTally* tally) {
  const Product& p = s.product;
  const u32 setWords = 8 * s.shape.words;
  for (u32 firstSet = 32 * warpId(); firstSet < (p.inLen + 7) / 8; firstSet += threadCount()) {
    const u64* words = s.first + u64(firstSet) * setWords;
    const u64 count = u64(min(256u, p.inLen - 8 * firstSet)) * s.shape.words;
    u32 sets = 0;
#pragma unroll 1
    for (u64 w = laneId(); w < count; w += 32) {
      if (load(&words[w]) != 0) sets |= bitOf(w / setWords);
    }
    const Range range[1] = {virtualsOf(p.slices, firstSet + laneId(), (warpOr(sets) & bitOf(laneId())) != 0)};
    enqueue(p.queue, &tally->queued, range);
  }
}

DEVICE void countAllowed(const Step& s, StepTally* tally) {
  u64 allowed = 0;
  for (u32 w = threadId(); w < s.shape.rows; w += threadCount()) allowed += popcount(allowedBits(s, w) & validBits(s.shape, w, 0));
  addToTotal(&tally->allowed, allowed);
}

DEVICE void addBits(const Product& p, u64 w, u64 bits) {
  if (p.sumIsXor) {
    redXor(&p.result[w], bits);
  } else {
    redOr(&p.result[w], bits);
  }
}

// addTerms adds the numbers that some lanes of word k carry along an edge.
DEVICE void addTerms(const Step& s, u32 from, u32 to, u32 k, u64 lanes) {
  for (; lanes != 0; lanes &= lanes - 1) {
    const u32 lane = 64 * k + lowestBit(lanes);
    addPartialAtomically(s, &s.product.sums[offsetOf(s.shape, {to, lane})], toPartial(s, valueOf(s, s.x, {from, lane})));
  }
}

// addTileTerms is addTerms for some of a tile's edges, given as bits of its mask.
DEVICE void addTileTerms(const Step& s, const Tile& tile, u32 edges, u32 k) {
  for (; edges != 0; edges &= edges - 1) {
    const u32 c = lowestBit(edges) / 8, from = 8 * tile.set + lowestBit(edges) % 8;
    const u32 to = c == 0 ? tile.rows.at[0] : c == 1 ? tile.rows.at[1] : c == 2 ? tile.rows.at[2] : tile.rows.at[3];
    addTerms(s, from, to, k, (s.shape.width == 1 ? 1 : lanesOf(s.shape, s.first, from, k)) & allowedLanes(s, to, k));
  }
}

template <bool tensor, bool plain> DEVICE void pushVector(const Step& s, u32 queued) {
  const Product& p = s.product;
  for (u32 i = warpId(); i < queued; i += warpCount()) {
    const Tile tile = loadTile(p.slices, load(&p.queue[i]));
    const u32 alpha = frontierByte(inputBitmap(s), tile.set);
    const Quad counts = multiply<tensor>(tile.mask, alpha);
#pragma unroll
    for (u32 c = 0; c < 4; c++) {
      const u32 u = tile.rows.at[c];
      if ((counts.at[c] & (p.sumIsXor ? 1 : ~0u)) != 0) addBits(p, u / 64, 1ull << u % 64);
    }
    if (!plain && s.numbers) addTileTerms(s, tile, tile.mask & alpha * 0x01010101, 0);
  }
}

// pushBatch is markBatch, but finds the active searches of a word as it goes.
template <bool tensor> DEVICE void pushBatch(const Step& s, u32 queued, u32 tensorSearches) {
  const Product& p = s.product;
  const u32 words = s.shape.words;
  for (u32 i = warpId(); i < queued; i += warpCount()) {
    const Tile tile = loadTile(p.slices, load(&p.queue[i]));
#pragma unroll 1
    for (u32 k = 0; k < words; k++) {
      const Columns columns = {s.first + u64(8 * tile.set) * words + k, words, min(8u, p.inLen - 8 * tile.set)};
      const u64 column = columns.ofLane();
      const u64 active = u64(warpOr(u32(column >> 32))) << 32 | warpOr(u32(column));
      if (active == 0) continue;
      u64 found[4] = {};
      if (tensor && !p.sumIsXor && popcount(active) <= tensorSearches) {
        multiplyEachSearch(tile.mask, column, active, found);
      } else {
        multiplyAllSearches(tile.mask, columns, p.sumIsXor, found);
      }
#pragma unroll
      for (u32 c = 0; c < 4; c++) {
        if (found[c] != 0) addBits(p, u64(tile.rows.at[c]) * words + k, found[c]);
      }
      if (s.numbers) addTileTerms(s, tile, tile.mask & warpBallot(column != 0) * 0x01010101, k);
    }
  }
}

// pullFirstTerm serves a vector for which one term is enough: Algorithm 4.
template <bool plain> DEVICE void pullFirstTerm(const Step& s) {
  for (u32 w = warpId(); w < wordsFor(s.shape.n); w += warpCount()) {
    const u32 allowed = u32(allowedBits(s, w / 2) >> w % 2 * 32), row = 32 * w + laneId();
    if (allowed == 0) continue;
    const u32 parent = findParent(s.product.inEdges, inputBitmap(s), row, row < s.shape.n && (allowed & bitOf(row)) != 0);
    if (!plain && s.numbers && parent != Unreached) addTerms(s, parent, row, 0, 1);
    const u32 found = warpBallot(parent != Unreached);
    if (laneId() == 0 && found != 0) store(reinterpret_cast<u32*>(s.product.result) + w, found);
  }
}

// pullAllTerms serves the other products. They pull only when they are told to.
DEVICE void pullAllTerms(const Step& s) {
  const Product& p = s.product;
  for (u32 to = threadId(); to < s.shape.n; to += threadCount()) {
    for (u32 k = 0; k < s.shape.words; k++) {
      const u64 allowed = allowedLanes(s, to, k);
      if (allowed == 0) continue;
      u64 found = 0;
      for (u64 i = loadConst(&p.inEdges.offsets[to]), end = loadConst(&p.inEdges.offsets[to + 1]); i < end; i++) {
        const u32 from = loadConst(&p.inEdges.indices[i]);
        const u64 lanes = lanesOf(s.shape, s.first, from, k) & allowed;
        found = p.sumIsXor ? found ^ lanes : found | lanes;
        if (s.numbers) addTerms(s, from, to, k, lanes);
      }
      if (found == 0) continue;
      const bool isVector = s.shape.width == 1;
      addBits(p, isVector ? to / 64 : u64(to) * s.shape.words + k, isVector ? found << to % 64 : found);
    }
  }
}

// takeResult returns a word of the result, and leaves it zero for the next product.
DEVICE u64 takeResult(const Product& p, u64 w) {
  const u64 word = load(&p.result[w]);
  if (word != 0) store(&p.result[w], 0ull);
  return word;
}

// writeBits and writeBitsAndNumbers return the number of bits in this thread's
// share of the output.
DEVICE u64 writeBits(const Step& s) {
  u64 count = 0;
  for (u64 w = threadId(); w < wordCount(s.shape); w += threadCount()) {
    count += writeWord(s, w, allowedBits(s, w), takeResult(s.product, w), s.product.sumIsXor);
  }
  return count;
}

DEVICE u64 writeBitsAndNumbers(const Step& s) {
  u64 count = 0;
  forEachWord(s, [&](const Word& word) {
    const u64 result = word.exists ? takeResult(s.product, word.at) : 0;
    if (word.exists) count += writeWord(s, word.at, word.allowed, result);
    forEachPlace(s, word, result & word.allowed, [&](Place p) {
      const u64 at = offsetOf(s.shape, p);
      u64 sum = fromPartial(s, load(&s.product.sums[at]));
      store(&s.product.sums[at], 0ull);
      if (s.product.addsToNumbers) sum = applySum(s.operation, s.type, loadNumber(s.numbers, s.type, at), sum);
      storeNumber(s.numbers, s.type, at, sum);
      return true;
    });
  });
  return count;
}

template <bool tensor, bool plain> DEVICE u64 maskedProduct(const StepsArgs& a, const Step& s, StepTally* tally) {
  const Product& p = s.product;
  const bool isVector = plain || s.shape.width == 1;
  u32 queued = 0;
  if (p.direction != Pull) {
    if (p.direction == Auto) countAllowed(s, tally);
    if (isVector) {
      queueVector(s, tally);
    } else {
      queueBatch(s, tally);
    }
    gridSync(a.barrier);
    queued = load(&tally->queued);
  }

  if (shouldPull(p.direction, p.eta, load(&tally->allowed), queued)) {
    if (threadId() == 0) store(&tally->pulled, 1u);
    if (plain || (isVector && p.anyTerm)) {
      pullFirstTerm<plain>(s);
    } else {
      pullAllTerms(s);
    }
  } else if (isVector) {
    pushVector<tensor, plain>(s, queued);
  } else {
    pushBatch<tensor>(s, queued, a.tensorSearches);
  }
  gridSync(a.barrier);
  return !plain && s.numbers ? writeBitsAndNumbers(s) : writeBits(s);
}
