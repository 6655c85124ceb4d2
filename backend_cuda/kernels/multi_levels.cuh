// The levels of a batch of searches. They are kept in binary and in the stored
// order: plane p is laid out like the visited bits, and holds digit p of each
// packed level. So one store serves 64 searches.
#pragma once

// clearNewPlane clears a plane just before the first level that needs it.
DEVICE void clearNewPlane(const MultiArgs& a, u32 level) {
  const u32 packed = level + 1;
  if (a.levelPlanes && (packed & level) == 0) fill(a.levelPlanes + lowestBit(packed) * wordCount(a.layout), wordCount(a.layout), 0ull);
}

DEVICE void recordLevels(const MultiArgs& a, u32 level, u64 at, u64 diff) {
  for (u32 digits = level + 1; digits != 0; digits &= digits - 1) {
    u64* word = &a.levelPlanes[lowestBit(digits) * wordCount(a.layout) + at];
    store(word, load(word) | diff);
  }
}

// packBatchLevels turns the planes into a row of packed levels for each search, in
// the user's order. A thread makes the same word of 32 rows at a time.
DEVICE void packBatchLevels(const PackArgs& a) {
  const u32 bits = levelBits(a.level), perWord = 32 / bits, planes = bitLength(a.level + 1);
  const u32 rowWords = (a.n + perWord - 1) / perWord;
  for (u32 i = threadId(); i < rowWords; i += threadCount()) {
    for (u32 firstSearch = 0; firstSearch < a.searches; firstSearch += 32) {
      u32 words[32] = {};
#pragma unroll 1
      for (u32 t = 0; t < perWord && i * perWord + t < a.n; t++) {
        const u64* digit = &a.levelPlanes[wordAt(a.layout, renumber(a.toNew, i * perWord + t), firstSearch / 64)];
#pragma unroll 1
        for (u32 p = 0; p < planes; p++, digit += wordCount(a.layout)) {
          const u32 searches = u32(load(digit) >> firstSearch % 64), place = 1u << (t * bits + p);
#pragma unroll
          for (u32 b = 0; b < 32; b++) words[b] += (searches >> b & 1) * place;
        }
      }
      u32* out = &a.packedLevels[u64(firstSearch) * rowWords + i];
#pragma unroll
      for (u32 b = 0; b < 32; b++, out += rowWords) {
        if (firstSearch + b < a.searches) store(out, words[b]);
      }
    }
  }
}
