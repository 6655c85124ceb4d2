// The element-wise operations. The bits past a lane's end are always zero.
#pragma once

DEVICE u32 allowedBits(const Write& write, u64 w) {
  if (!write.mask) return ~0u;
  return write.complement ? ~load(&write.mask[w]) : load(&write.mask[w]);
}

// writeWord is the GraphBLAS rule for word w of an output, which it returns.
// The mask may be the output.
DEVICE u32 writeWord(const Write& write, u32* out, u64 w, u32 result, bool sumIsXor) {
  const u32 allowed = allowedBits(write, w), old = load(&out[w]);
  if (write.accumulate) result = sumIsXor ? old ^ result : old | result;
  const u32 word = (result & allowed) | (write.replace ? 0 : old & ~allowed);
  if (word != old) store(&out[w], word);
  return word;
}

DEVICE void combineBits(const CombineArgs& a) {
  for (u64 w = threadId(); w < a.words; w += threadCount()) {
    const u32 x = load(&a.first[w]), y = load(&a.second[w]);
    const u32 result = a.operation == Or ? x | y : a.operation == And ? x & y : a.operation == AndNot ? x & ~y : x ^ y;
    writeWord(a.write, a.out, w, result, false);
  }
}

DEVICE void countBits(const CountArgs& a) {
  u64 count = 0;
  for (u64 w = threadId(); w < a.words; w += threadCount()) count += popcount(load(&a.bits[w]));
  addToTotal(a.count, count);
}

DEVICE void insertBits(const InsertArgs& a) {
  for (u64 i = threadId(); i < a.count; i += threadCount()) {
    const u64 place = loadConst(&a.places[i]);
    redOr(&a.bits[place / 32], bitOf(place));
  }
}
