// Runs a grid: lanes take turns within a warp, from one warp instruction to the
// next, and warps take turns at random.
#pragma once

#include <string>
#include <vector>

#include "fiber.h"
#include "memory.h"

enum class Meeting : u32 { Exit, BlockSync, Ballot, Shuffle, Sum, Or, Mma };

struct Warp {
  u32 a[32], b[32];        // operands
  u32 result[32][2];
  u64 site[32];            // the meeting and its place in the source
  Fiber lanes[32];
  u32 block, firstInBlock;
  u32 turn, order;         // lane turn^order is running
  u32 epoch;
  u64 arrivalsSeen;
};

class Grid {
 public:
  // What the running lane sees.
  Warp* warp;
  u32 lane, blocks, threads, firstEpoch;
  char* base;
  Cell* cells;

  u64 random = 1, mmas = 0, gridSyncs = 0;
  bool brokenMma = false;  // swaps the last lane's results
  CUresult failure;
  std::string complaint;

  u64 draw() {
    random = random * 6364136223846793005ull + 1442695040888963407ull;
    return random >> 33;
  }

  u32 thread() const { return warp->block * threads + warp->firstInBlock + lane; }

  CUresult run(void (*kernel)(const void*), const void* args, u32 blockCount, u32 blockSize, const Memory& memory);

  // meet waits until the warp's other lanes have come, and the result is there.
  [[gnu::always_inline]] void meet(Meeting meeting, u32 site, u32 a = 0, u32 b = 0) {
    Warp* w = warp;
    const u32 me = lane;
    w->a[me] = a;
    w->b[me] = b;
    w->site[me] = u64(site) << 32 | u32(meeting);
    lane = (++w->turn ^ w->order) % 32;
    switchFiber(&w->lanes[me], w->turn == 32 ? &scheduler : &w->lanes[lane]);
  }

  // arrived moves the running block to its next epoch, and wakes the pollers.
  void arrived() {
    for (u32 i = 0; i < threads / 32; i++) warps[warp->block * (threads / 32) + i].epoch++;
    if (warp->block == 0) gridSyncs++;
    arrivals++;
    ready.insert(ready.end(), polling.begin(), polling.end());
    polling.clear();
  }

  // awaitArrival parks a warp that polls, while polling would show nothing new.
  void awaitArrival() {
    if (warp->arrivalsSeen == arrivals) switchFiber(&warp->lanes[lane], &scheduler);
    warp->arrivalsSeen = arrivals;
  }

  [[noreturn, gnu::cold, gnu::noinline]] void fail(CUresult code, const char* what) {
    failure = code;
    complaint = std::string(what) + " in thread " + std::to_string(thread()) + ", after " +
                std::to_string(warp->epoch - firstEpoch) + " grid syncs";
    switchFiber(&warp->lanes[lane], &scheduler);
    __builtin_trap();
  }

 private:
  // The odd size spreads the stacks' tops over the cache's sets.
  static constexpr size_t stackSize = 32 * 1024 + 448;
  Fiber scheduler;
  std::vector<Warp> warps;
  std::vector<Warp*> ready, polling;
  std::vector<u32> waiting;  // warps at each block's barrier
  char* stacks = nullptr;
  size_t stackCount = 0;
  u64 arrivals = 0;
  u32 exited, nextEpoch = FirstEpoch;
  void (*body)(const void*);
  const void* arguments;

  static void enter();
  void start();
  bool step();
  void multiply();
  bool refuse(const char* what) {
    failure = CUDA_ERROR_LAUNCH_FAILED;
    complaint = what;
    return false;
  }
};

static Grid grid;

inline void Grid::enter() {
  grid.body(grid.arguments);
  grid.meet(Meeting::Exit, 0);
  __builtin_trap();
}

inline void Grid::start() {
  const u32 perBlock = threads / 32;
  if (stackCount < size_t(blocks) * threads) {
    delete[] stacks;
    stackCount = size_t(blocks) * threads;
    stacks = new char[stackCount * stackSize];
  }
  if (warps.size() < blocks * perBlock) warps.resize(blocks * perBlock);
  waiting.assign(blocks, 0);
  ready.clear();
  polling.clear();
  for (u32 i = 0; i < blocks * perBlock; i++) {
    Warp& w = warps[i];
    w.block = i / perBlock;
    w.firstInBlock = i % perBlock * 32;
    w.turn = 0;
    w.order = draw() % 32;
    w.epoch = firstEpoch;
    w.arrivalsSeen = arrivals;
    for (u32 l = 0; l < 32; l++) startFiber(w.lanes[l], stacks + (32 * i + l) * stackSize, stackSize, enter);
    ready.push_back(&w);
  }
}

// multiply is mma.m8n8k128 with and.popc, from the PTX ISA's fragment layout.
// Lane 4g+q holds bits 32q to 32q+31 of row g of A and of column g of B, and
// receives elements 2q and 2q+1 of row g of the product.
inline void Grid::multiply() {
  u64 rows[8][2], columns[8][2];
  memcpy(rows, warp->a, sizeof rows);
  memcpy(columns, warp->b, sizeof columns);
  for (u32 row = 0; row < 8; row++) {
#pragma GCC unroll 8
    for (u32 column = 0; column < 8; column++) {
      warp->result[4 * row + column / 2][column % 2] =
          __builtin_popcountll(rows[row][0] & columns[column][0]) + __builtin_popcountll(rows[row][1] & columns[column][1]);
    }
  }
  if (brokenMma) std::swap(warp->result[31][0], warp->result[31][1]);
  mmas++;
}

// step runs the warp to its next meeting, and tells whether it can go on.
inline bool Grid::step() {
  lane = warp->turn ^ warp->order;
  switchFiber(&scheduler, &warp->lanes[lane]);
  if (failure != CUDA_SUCCESS) return false;
  Warp& w = *warp;
  if (w.turn < 32) {
    polling.push_back(&w);
    return false;
  }
  w.turn = 0;
  u64 differences = 0;
  for (const u64 site : w.site) differences |= site ^ w.site[0];
  if (differences != 0) return refuse("only some lanes of a warp reached a warp instruction or barrier");

  u32 all = 0;
  switch (Meeting(u32(w.site[0]))) {
    case Meeting::Exit:
      exited++;
      return false;
    case Meeting::BlockSync:
      w.order = draw() % 32;
      if (++waiting[w.block] < threads / 32) return false;
      waiting[w.block] = 0;
      for (u32 i = 0; i < threads / 32; i++) {
        Warp* other = &warps[w.block * (threads / 32) + i];
        if (other->site[0] != w.site[0]) return refuse("the warps of a block reached different barriers");
        ready.push_back(other);
      }
      return false;
    case Meeting::Mma:
      multiply();
      return true;
    case Meeting::Shuffle:
      for (u32 l = 0; l < 32; l++) w.result[l][0] = w.a[w.b[l] % 32];
      return true;
    case Meeting::Sum:
      for (const u32 a : w.a) all += a;
      break;
    case Meeting::Ballot:
    case Meeting::Or:
      for (const u32 a : w.a) all |= a;
      break;
  }
  w.result[0][0] = all;
  return true;
}

inline CUresult Grid::run(void (*kernel)(const void*), const void* args, u32 blockCount, u32 blockSize, const Memory& memory) {
  body = kernel;
  arguments = args;
  blocks = blockCount;
  threads = blockSize;
  base = memory.base;
  cells = memory.cells;
  firstEpoch = nextEpoch;
  failure = CUDA_SUCCESS;
  exited = 0;
  start();

  // Launches range from a new warp at each instruction to long bursts.
  const u32 longestBurst = 1 << draw() % 4 * 3;
  while (!ready.empty() && failure == CUDA_SUCCESS) {
    std::swap(ready[draw() % ready.size()], ready.back());
    warp = ready.back();
    ready.pop_back();
    bool runnable = true;
    for (u32 burst = 1 + draw() % longestBurst; burst > 0 && runnable; burst--) runnable = step();
    if (runnable) ready.push_back(warp);
  }
  const u32 warpCount = blocks * threads / 32;
  if (failure == CUDA_SUCCESS && exited < warpCount) refuse("deadlock: only some warps reached a barrier");
  for (u32 i = 0; i < warpCount; i++) nextEpoch = std::max(nextEpoch, warps[i].epoch + 1);
  return failure;
}
