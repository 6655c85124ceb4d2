// A thread's place in the grid, and the grid-wide barrier.
#pragma once

DEVICE u32 laneId() { return threadInBlock() % 32; }
DEVICE u32 threadId() { return blockId() * blockSize() + threadInBlock(); }
DEVICE u32 threadCount() { return blockCount() * blockSize(); }
DEVICE u32 warpCount() { return threadCount() / 32; }

// Neighbouring warp ids share a block, and so an L1.
DEVICE u32 warpId() { return threadId() / 32; }

DEVICE u32 wordsFor(u32 bits) { return (bits + 31) / 32; }
DEVICE u32 bitOf(u64 index) { return 1u << (index % 32); }
DEVICE u32 byteOf(u32 word, u32 k) { return word >> 8 * k & 0xFF; }

// renumber applies an order's toOld or toNew, which is null for no order.
DEVICE u32 renumber(const u32* map, u32 index) { return map ? loadConst(&map[index]) : index; }

template <class T> DEVICE void fill(T* array, u64 count, T value) {
  if (!array) return;
  for (u64 i = threadId(); i < count; i += threadCount()) store(&array[i], value);
}

// gridSync is the barrier of cooperative groups, on a counter of our own. The
// arrivals add up to 2^31, so the last flips the top bit and leaves the rest
// zero for the next barrier or launch.
DEVICE void gridSync(u32* counter) {
  constexpr u32 top = 1u << 31;
  blockSync();
  if (threadInBlock() == 0) {
    const u32 before = arrive(counter, blockId() == 0 ? top - (blockCount() - 1) : 1);
    while (((observe(counter) ^ before) & top) == 0) {
    }
  }
  blockSync();
}

DEVICE u64 warpShuffle(u64 value, u32 lane) { return u64(warpShuffle(u32(value >> 32), lane)) << 32 | warpShuffle(u32(value), lane); }

// countBelow returns the sum of the counts of the lanes before this one.
DEVICE u32 countBelow(u32 count) {
  u32 upToMine = count;
#pragma unroll
  for (u32 distance = 1; distance < 32; distance *= 2) {
    const u32 below = warpShuffle(upToMine, (laneId() - distance) % 32);
    if (laneId() >= distance) upToMine += below;
  }
  return upToMine - count;
}

// addToTotal adds the lanes' counts with one atomic for the warp.
DEVICE void addToTotal(u32* total, u32 count) {
  const u32 sum = warpSum(count);
  if (laneId() == 0 && sum != 0) redAdd(total, sum);
}

// A wide batch has more than 2^32 bits, but no thread counts 2^43.
DEVICE void addToTotal(u64* total, u64 count) {
  const u64 sum = (u64(warpSum(u32(count >> 16))) << 16) + warpSum(u32(count & 0xFFFF));
  if (laneId() == 0 && sum != 0) redAdd(total, sum);
}
