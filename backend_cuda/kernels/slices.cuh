// One warp's product of a virtual slice set (VSS) with a frontier byte, and
// the queue of VSSs.
#pragma once

// Tile is a lane's share of a VSS. A lane beyond a short VSS has mask 0, and
// the row of a slice with mask 0 is never used.
struct Tile {
  u32 set;
  u32 mask;
  Quad rows;
};

DEVICE Tile loadTile(const Slices& m, u32 vss) {
  Tile tile = {loadConst(&m.virtualToReal[vss]), 0, {}};
  const u64 mine = loadConst(&m.offsets[vss]) / 4 + laneId();
  if (mine < loadConst(&m.offsets[vss + 1]) / 4) {
    tile.mask = loadConst(&m.masks[mine]);
    tile.rows = loadConst(&m.rowIDs[mine]);
  }
  return tile;
}

DEVICE u32 frontierByte(const u32* frontier, u32 set) { return byteOf(load(&frontier[set / 4]), set % 4); }

// multiply gives each lane the number of bits that each of its four masks
// shares with alpha: lines 17 to 23 of Algorithm 2. Eight lanes of fragB hold
// alpha, placed so that each count lands in the lane that owns its slice.
template <bool tensor> DEVICE Quad multiply(u32 mask, u32 alpha) {
  Quad counts;
  if (tensor) {
    u32 fragB = 0;
    if (laneId() % 9 == 0) fragB = alpha;
    if (laneId() % 9 == 4) fragB = alpha << 8;
    mma(mask & 0xFFFF, fragB, counts.at[0], counts.at[1]);
    mma(mask >> 16, fragB, counts.at[2], counts.at[3]);
  } else {
#pragma unroll
    for (u32 c = 0; c < 4; c++) counts.at[c] = popcount(mask & alpha << 8 * c);
  }
  return counts;
}

// Columns is one 64-bit word of a batch's frontier for each of a slice set's 8
// vertices. Only count of them exist.
struct Columns {
  const u64* first;
  u64 stride;
  u32 count;

  // No mask has a bit for a column beyond the last, so any other may stand for it.
  DEVICE u64 operator[](u32 j) const { return load(&first[min(j, count - 1) * stride]); }

  // ofLane is column j in lane j, and zero in the lanes from 8 on.
  DEVICE u64 ofLane() const { return laneId() < 8 ? (*this)[laneId()] : 0; }
};

// multiplyEachSearch sets bit b of found[c] if slice c meets the frontier of
// search b, with two MMAs for each active search: lines 16 to 30 of Algorithm 5.
// Lane j holds column j.
DEVICE void multiplyEachSearch(u32 mask, u64 column, u64 active, u64 (&found)[4]) {
  for (; active != 0; active &= active - 1) {
    const u64 search = active & (0 - active);
    const Quad counts = multiply<true>(mask, warpBallot((column & search) != 0));
#pragma unroll
    for (u32 c = 0; c < 4; c++) found[c] |= counts.at[c] != 0 ? search : 0;
  }
}

// multiplyAllSearches gives the same for all 64 searches at once, by the method of
// the Four Russians. Lanes 0 to 15 hold the sum of each subset of the first four
// columns and lanes 16 to 31 of the last four, so a slice takes two look-ups.
DEVICE void multiplyAllSearches(u32 mask, const Columns& columns, bool sumIsXor, u64 (&found)[4]) {
  u64 table = 0;
#pragma unroll
  for (u32 t = 0; t < 4; t++) {
    const u64 column = columns[laneId() / 16 * 4 + t];
    if ((laneId() >> t & 1) != 0) table = sumIsXor ? table ^ column : table | column;
  }
#pragma unroll
  for (u32 c = 0; c < 4; c++) {
    const u32 first = byteOf(mask, c) % 16, second = 16 + byteOf(mask, c) / 16;
    const auto lookUp = [&](u32 half) {
      const u32 x = warpShuffle(half, first), y = warpShuffle(half, second);
      return sumIsXor ? x ^ y : x | y;
    };
    const u32 low = lookUp(u32(table));
    found[c] = u64(lookUp(u32(table >> 32))) << 32 | low;
  }
}

// parentOf names a frontier vertex with an edge to the row of slice c.
DEVICE u32 parentOf(const Tile& tile, u32 c, u32 alpha) {
  return 8 * tile.set + lowestBit(byteOf(tile.mask, c) & alpha);
}

struct Range {
  u32 first;
  u32 count;
};

DEVICE Range virtualsOf(const Slices& m, u32 set, bool wanted) {
  if (!wanted) return {0, 0};
  const u32 first = loadConst(&m.realPtrs[set]);
  return {first, loadConst(&m.realPtrs[set + 1]) - first};
}

// enqueue appends all lanes' ranges with one atomic. The whole warp calls it,
// and shares the writing of a hub's long range.
template <u32 N> DEVICE void enqueue(u32* queue, u32* size, const Range (&ranges)[N]) {
  u32 mine = 0;
#pragma unroll
  for (u32 k = 0; k < N; k++) mine += ranges[k].count;
  const u32 total = warpSum(mine);
  if (total == 0) return;

  u32 base = 0;
  if (laneId() == 0) base = fetchAdd(size, total);
  const u32 below = countBelow(mine);
  u32 at = warpShuffle(base, 0) + below;

#pragma unroll
  for (u32 k = 0; k < N; k++) {
    const Range range = ranges[k];
    const bool isLong = range.count > 32;
#pragma unroll 1
    for (u32 i = 0; !isLong && i < range.count; i++) store(&queue[at + i], range.first + i);
    for (u32 owners = total > 32 ? warpBallot(isLong) : 0; owners != 0; owners &= owners - 1) {
      const u32 owner = lowestBit(owners);
      const u32 to = warpShuffle(at, owner);
      const u32 first = warpShuffle(range.first, owner);
      const u32 count = warpShuffle(range.count, owner);
#pragma unroll 1
      for (u32 i = laneId(); i < count; i += 32) store(&queue[to + i], first + i);
    }
    at += range.count;
  }
}

// enqueueWord queues the slice sets that hold the bits of word w of a bitmap.
DEVICE void enqueueWord(const Slices& m, u32* queue, u32* size, u32 w, u32 bits) {
  Range ranges[4];
#pragma unroll
  for (u32 k = 0; k < 4; k++) ranges[k] = virtualsOf(m, 4 * w + k, byteOf(bits, k) != 0);
  enqueue(queue, size, ranges);
}
