// kernels/gpu.cuh for the host. Each access is checked against the shadow, so a
// race fails the launch whichever thread comes first.
#pragma once

#include "grid.h"

#define DEVICE inline

struct Kernel {
  const char* name;
  void (*body)(const void*);
  size_t argumentSize;
  int maxThreads;
};

static std::vector<Kernel> kernels;

#define KERNEL(name, Args, threads, blocks)                                                                    \
  static void name(const Args& a);                                                                             \
  static const Kernel& name##Entry = kernels.emplace_back(                                                     \
      Kernel{#name, [](const void* a) { name(*static_cast<const Args*>(a)); }, sizeof(Args), threads});        \
  [[gnu::flatten]] static void name(const Args& a)

inline u32 threadInBlock() { return grid.warp->firstInBlock + grid.lane; }
inline u32 blockSize() { return grid.threads; }
inline u32 blockId() { return grid.warp->block; }
inline u32 blockCount() { return grid.blocks; }

inline u32 popcount(u32 x) { return __builtin_popcount(x); }
inline u32 popcount(u64 x) { return __builtin_popcountll(x); }
inline u32 lowestBit(u32 x) { return __builtin_ffs(x) - 1; }
inline u32 lowestBit(u64 x) { return __builtin_ffsll(x) - 1; }
inline u64 multiplyHigh(u64 x, u64 y) { return static_cast<unsigned __int128>(x) * y >> 64; }

// The clock is not the host's, so that a run repeats: a grid sync takes 10 µs,
// and an MMA 100 ns.
inline u64 nanoseconds() { return 10000 * grid.gridSyncs + 100 * grid.mmas; }

inline void require(bool holds, const char* otherwise) {
  if (__builtin_expect(!holds, 0)) grid.fail(CUDA_ERROR_LAUNCH_FAILED, otherwise);
}

// cellsOf checks an address. The cells of its words follow each other.
template <class T> Cell* cellsOf(const T* p) {
  const uintptr_t offset = uintptr_t(p) - uintptr_t(grid.base);
  if (offset >= Memory::span || offset % sizeof(T) != 0 || grid.cells[(offset + sizeof(T) - 1) / 4].written == Unallocated) {
    grid.fail(CUDA_ERROR_ILLEGAL_ADDRESS, "a misaligned access, or one outside this device's allocations,");
  }
  return &grid.cells[offset / 4];
}

template <class T> [[gnu::noinline]] T load(const T* p) {
  const u32 epoch = grid.warp->epoch, me = grid.thread();
  for (Cell *c = cellsOf(p), *end = c + sizeof(T) / 4; c < end; c++) {
    require(c->written != Unwritten, "a load of memory that was never written");
    require(c->written < epoch || c->writer == me, "a race: a load of a word that another thread wrote since the last grid sync");
    c->reader = c->read == epoch && c->reader != me ? Several : uint16_t(me);
    c->read = epoch;
  }
  return *p;
}

template <class T> [[gnu::noinline]] void store(T* p, T value) {
  const u32 epoch = grid.warp->epoch, me = grid.thread();
  for (Cell *c = cellsOf(p), *end = c + sizeof(T) / 4; c < end; c++) {
    require((c->written < epoch || c->writer == me) && (c->read < epoch || c->reader == me),
            "a race: a store to a word that another thread used since the last grid sync");
    c->written = epoch;
    c->writer = me;
  }
  *p = value;
}

template <class T> T loadConst(const T* p) {
  const Cell* c = cellsOf(p);
  require(c->written == WrittenByHost, "a non-coherent load of memory that the host did not write");
  return *p;
}

// shared admits an atomic change, and returns the word to change.
template <class T> [[gnu::noinline]] T& shared(T* p, bool reads = true) {
  const u32 epoch = grid.warp->epoch;
  Cell* cells = cellsOf(p);
  for (size_t k = 0; k < sizeof(T) / 4; k++) {
    Cell& c = cells[k];
    require(!reads || c.written != Unwritten, "an atomic on memory that was never written");
    require((c.written < epoch || (c.written == epoch && c.writer == Atomically)) && c.read < epoch,
            "a race: an atomic on a word that was loaded or stored since the last grid sync");
    if (c.written < epoch) memcpy(&c.before, reinterpret_cast<char*>(p) + 4 * k, 4);
    c.written = epoch;
    c.writer = Atomically;
  }
  return *p;
}

// glance is stale half of the time, as L1 may be.
inline u32 glance(const u32* p) {
  const Cell* c = cellsOf(p);
  require(c->written != Unwritten, "a glance at memory that was never written");
  if (c->written < grid.warp->epoch) return *p;
  require(c->writer == Atomically, "a race: a glance at a word that was stored since the last grid sync");
  return grid.draw() % 2 != 0 ? c->before : *p;
}

inline void storeAny(u32* p, u32 value) { shared(p, false) = value; }
template <class T> void redOr(T* p, T value) { shared(p) |= value; }
template <class T> void redAnd(T* p, T value) { shared(p) &= value; }
template <class T> void redXor(T* p, T value) { shared(p) ^= value; }
template <class T> void redAdd(T* p, T value) { shared(p) += value; }

inline u32 fetchOr(u32* p, u32 value) {
  const u32 old = shared(p);
  *p = old | value;
  return old;
}

inline u32 fetchAdd(u32* p, u32 value) { return (shared(p) += value) - value; }

inline u32 arrive(u32* p, u32 value) {
  require(cellsOf(p)->written != Unwritten, "a barrier on memory that was never written");
  grid.arrived();
  return (*p += value) - value;
}

inline u32 observe(const u32* p) {
  grid.awaitArrival();
  return *p;
}

// A site tells apart the places in the source where lanes meet.
constexpr u32 siteOf(const char* file, u32 line) { return *file != 0 ? 31 * siteOf(file + 1, line) + *file : line; }
#define SITE std::integral_constant<u32, siteOf(__FILE__, __LINE__)>::value

inline u32 reduceAt(Meeting meeting, u32 site, u32 value) {
  grid.meet(meeting, site, value);
  return grid.warp->result[0][0];
}

inline u32 ballotAt(u32 site, bool vote) { return reduceAt(Meeting::Ballot, site, u32(vote) << grid.lane); }

inline u32 shuffleAt(u32 site, u32 value, u32 from) {
  grid.meet(Meeting::Shuffle, site, value, from);
  return grid.warp->result[grid.lane][0];
}

inline void mmaAt(u32 site, u32 fragA, u32 fragB, u32& fragC0, u32& fragC1) {
  grid.meet(Meeting::Mma, site, fragA, fragB);
  fragC0 = grid.warp->result[grid.lane][0];
  fragC1 = grid.warp->result[grid.lane][1];
}

#define blockSync() grid.meet(Meeting::BlockSync, SITE)
#define warpBallot(vote) ballotAt(SITE, vote)
#define warpShuffle(value, from) shuffleAt(SITE, value, from)
#define warpSum(value) reduceAt(Meeting::Sum, SITE, value)
#define warpOr(value) reduceAt(Meeting::Or, SITE, value)
#define mma(...) mmaAt(SITE, __VA_ARGS__)
