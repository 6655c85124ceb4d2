// The steps on bits alone. The bits that belong to no index or lane are always zero.
#pragma once

DEVICE u64 wordCount(const Shape& shape) { return u64(shape.rows) * shape.words; }

DEVICE bool hasBit(const u64* bitmap, u32 index) { return (load(&bitmap[index / 64]) >> index % 64 & 1) != 0; }

// validBits are the bits of word k of a row that belong to an index and a lane.
DEVICE u64 validBits(const Shape& shape, u32 row, u32 k) {
  const u32 left = shape.width == 1 ? shape.n - 64 * row : shape.width - 64 * k;
  return left >= 64 ? ~0ull : (1ull << left) - 1;
}

// allowedBits are those that the mask allows in word w. They may not all be valid.
DEVICE u64 allowedBits(const Step& s, u64 w) {
  if (!s.write.mask) return ~0ull;
  const u64 mask = s.write.narrow ? 0ull - hasBit(s.write.mask, w / s.shape.words) : load(&s.write.mask[w]);
  return s.write.complement ? ~mask : mask;
}

// writeWord is the GraphBLAS rule for word w of the output. It returns the number
// of bits that the word then has. The mask may be the output.
DEVICE u32 writeWord(const Step& s, u64 w, u64 allowed, u64 result, bool sumIsXor = false) {
  const u64 old = load(&s.out[w]);
  if (s.write.accumulate) result = sumIsXor ? old ^ result : old | result;
  const u64 word = (result & allowed) | (s.write.replace ? 0 : old & ~allowed);
  if (word != old) store(&s.out[w], word);
  return popcount(word);
}

DEVICE u64 combineWord(const Step& s, u64 w) {
  if (s.operation == Ones) return validBits(s.shape, w / s.shape.words, w % s.shape.words);
  const u64 x = load(&s.first[w]), y = load(&s.second[w]);
  return s.operation == Or ? x | y : s.operation == And ? x & y : s.operation == AndNot ? x & ~y : x ^ y;
}

// combineBits returns the number of bits in this thread's share of the output.
DEVICE u64 combineBits(const Step& s) {
  u64 count = 0;
  for (u64 w = threadId(); w < wordCount(s.shape); w += threadCount()) count += writeWord(s, w, allowedBits(s, w), combineWord(s, w));
  return count;
}

// pairOf reads a list. One that has a single pair is in the step's constants,
// which spares the host a copy.
DEVICE Pair pairOf(const Step& s, u64 i) {
  if (s.count == 1) return {s.x.constant, s.y.constant};
  return {load(&s.list[2 * i]), load(&s.list[2 * i + 1])};
}

DEVICE void editBits(const Step& s) {
  for (u64 i = threadId(); i < s.count; i += threadCount()) {
    const Pair pair = pairOf(s, i);
    if (s.kind == InsertBits) {
      redOr(&s.out[pair.place], pair.value);
    } else {
      redAnd(&s.out[pair.place], ~pair.value);
    }
  }
}

// listWords lists the words that are not zero, in any order. The tally's queue
// tells how many there are, and it stops growing soon after the list is full.
DEVICE void listWords(const Step& s, StepTally* tally) {
  for (u64 base = 32 * warpId(); base < wordCount(s.shape); base += threadCount()) {
    const u64 w = base + laneId(), word = w < wordCount(s.shape) ? load(&s.first[w]) : 0;
    const u32 lanes = warpBallot(word != 0);
    if (lanes == 0) continue;
    const u32 start = warpShuffle(laneId() == 0 ? fetchAdd(&tally->queued, popcount(lanes)) : 0, 0);
    if (start + popcount(lanes) > s.count) return;
    if (word == 0) continue;
    const u64 at = start + popcount(lanes & (bitOf(laneId()) - 1));
    store(&s.list[2 * at], w);
    store(&s.list[2 * at + 1], word);
  }
}
