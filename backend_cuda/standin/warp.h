// The state of a warp, and of the launch that it belongs to.
#pragma once

#include "memory.h"
#include "program.h"

constexpr u32 allLanes = ~0u;

// Register has 64 bits for each lane, whatever its type.
struct alignas(64) Register {
  u64 lanes[32];
};

inline u32 lanesWhere(const u64* predicate) {
  u64 lanes = 0;
  for (u64 l = 0; l < 32; l++) lanes |= (predicate[l] & 1) << l;
  return lanes;
}

// Path is some lanes of a warp, and the block that they run next.
struct Path {
  u32 block, lanes;
};

struct Warp {
  Register* registers;
  Path paths[32];  // by falling block, so that the last is furthest behind
  u32 pathCount;
  u32 running;    // the lanes of the path that runs
  u32 firstLane;  // atomics take the lanes in turn from this one
  u32 block, firstThread;
  u32 epoch;
  u32 barrier;  // the block of the barrier at which it last waited
  u64 arrivalsSeen;

  u64* operand(const Instruction& i, int k) const { return registers[i.operands[k]].lanes; }
};

// Fault ends a launch.
struct Fault {
  bool illegalAddress;
  const char* what;
  u32 lane;
};

[[gnu::always_inline]] inline void require(bool holds, const char* otherwise, u32 lane = 0) {
  if (__builtin_expect(!holds, 0)) throw Fault{false, otherwise, lane};
}

struct Counters {
  u64 launches, bytesCopied, warpInstructions, atomics, sectors, mmas, gridSyncs, waits;
};

// Machine is what the instructions of all warps share.
struct Machine {
  Counters counters = {};
  u64 random = 1;
  bool brokenMma = false;  // swaps the last lane's results

  char* base = nullptr;
  Cell* cells = nullptr;
  const char* parameter = nullptr;
  u32 parameterSize = 0;
  bool arrived = false;  // at the grid barrier, in the block that just ran

  u64 draw() {
    random = random * 6364136223846793005ull + 1442695040888963407ull;
    return random >> 33;
  }

  // The clock is not the host's, so that a run repeats: a grid sync takes 10 µs,
  // and an MMA 100 ns.
  u64 nanoseconds() const { return 10000 * counters.gridSyncs + 100 * counters.mmas; }
};

inline Machine machine;
