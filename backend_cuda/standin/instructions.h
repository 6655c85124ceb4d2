// PTX instructions, each for the running lanes of a warp. translate/opcodes.go
// says which opcode is which.
#pragma once

#include <limits>
#include <type_traits>
#include <utility>

#include "races.h"

template <class T> T fromBits(u64 bits) {
  if constexpr (std::is_floating_point_v<T>) {
    const std::conditional_t<sizeof(T) == 4, u32, u64> sized = bits;
    return __builtin_bit_cast(T, sized);
  } else if constexpr (std::is_same_v<T, pred>) {
    return bits & 1;
  } else {
    return T(bits);
  }
}

// toBits extends a signed integer's sign, as a load into a wider register does.
template <class T> u64 toBits(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    return __builtin_bit_cast(std::conditional_t<sizeof(T) == 4, u32, u64>, value);
  } else {
    return u64(value);
  }
}

// assign sets a register in the running lanes.
[[gnu::noinline]] inline void assign(const Warp& w, u64* __restrict to, const Register& value) {
  const u64 running = w.running;
  for (u64 l = 0; l < 32; l++) to[l] = (running >> l & 1) != 0 ? value.lanes[l] : to[l];
}

inline void broadcast(const Warp& w, u64* to, u64 bits) {
  Register value;
  for (u64& lane : value.lanes) lane = bits;
  assign(w, to, value);
}

// Arithmetic

template <class Result, class... Operands, class F, size_t... k>
void computeFrom(Warp& w, const Instruction& i, F f, std::index_sequence<k...>) {
  Register result;
  const u64* operands[] = {w.operand(i, k + 1)...};
  for (u32 l = 0; l < 32; l++) result.lanes[l] = toBits(Result(f(fromBits<Operands>(operands[k][l])...)));
  assign(w, w.operand(i, 0), result);
}

// compute applies f in all lanes, which vectorises, and keeps the running ones.
template <class Result, class... Operands, class F> void compute(Warp& w, const Instruction& i, F f) {
  computeFrom<Result, Operands...>(w, i, f, std::index_sequence_for<Operands...>());
}

inline u64 multiplyHigh(u64 a, u64 b) { return static_cast<unsigned __int128>(a) * b >> 64; }

template <class T> u32 leadingZeros(T a) { return a == 0 ? 8 * sizeof a : __builtin_clzll(a) - (64 - 8 * sizeof a); }

inline u32 reverseBits(u32 a) {
  a = (a & 0x55555555) << 1 | (a >> 1 & 0x55555555);
  a = (a & 0x33333333) << 2 | (a >> 2 & 0x33333333);
  a = (a & 0x0F0F0F0F) << 4 | (a >> 4 & 0x0F0F0F0F);
  return __builtin_bswap32(a);
}

template <class T> T insertField(T field, T into, u32 start, u32 length) {
  if (start >= 8 * sizeof(T)) return into;
  const T mask = (length < 8 * sizeof(T) ? (T(1) << length) - 1 : ~T(0)) << start;
  return (into & ~mask) | (field << start & mask);
}

// truncateInRange is cvt.rzi from f64, which gives a NaN the top bit alone.
template <class T> T truncateInRange(f64 a) {
  using Limits = std::numeric_limits<T>;
  if (a != a) return T(u64(1) << 63);
  return a <= f64(Limits::min()) ? Limits::min() : a >= f64(Limits::max()) ? Limits::max() : T(a);
}

template <class T> T addOf(T a, T b) { return a + b; }
template <class T> T andOf(T a, T b) { return a & b; }
template <class T> T orOf(T a, T b) { return a | b; }
template <class T> T xorOf(T a, T b) { return a ^ b; }
template <class T> T minOf(T a, T b) { return std::min(a, b); }
template <class T> T maxOf(T a, T b) { return std::max(a, b); }

inline void readClock(Warp& w, const Instruction& i) { broadcast(w, w.operand(i, 0), machine.nanoseconds()); }

// Memory

// The kernels index their parameter alike in all lanes, as its cache prefers.
template <class T, int count> void loadParameter(Warp& w, const Instruction& i) {
  const u64* addresses = w.operand(i, 0);
  const u64 address = addresses[__builtin_ctz(w.running)], running = w.running;
  u64 differences = 0;
  for (u64 l = 0; l < 32; l++) differences |= (running >> l & 1) != 0 ? addresses[l] ^ address : 0;
  require(differences == 0, "lanes read different parts of the parameter");
  const u64 offset = address + i.displacement;
  T values[count];
  require(offset % sizeof values == 0 && offset < machine.parameterSize, "a misaligned load, or one outside the parameter,");
  memcpy(values, machine.parameter + offset, sizeof values);
  for (int k = 0; k < count; k++) broadcast(w, w.operand(i, 1 + k), toBits(values[k]));
}

// Sectors counts the distinct 32-byte sectors that one instruction touches.
class Sectors {
 public:
  ~Sectors() { machine.counters.sectors += count; }

  void touch(u64 offset) {
    const u32 sector = offset / 32;
    const u64 hashed = u64(1) << (sector * 0x9E3779B1u >> 26);
    for (u32 k = (filter & hashed) != 0 ? count : 0; k > 0; k--) {
      if (seen[k - 1] == sector) return;
    }
    filter |= hashed;
    seen[count++] = sector;
  }

 private:
  u32 seen[32], count = 0;
  u64 filter = 0;
};

// access checks each running lane's use of size bytes, and then calls use.
template <size_t size, void check(const Access&), class F> void access(Warp& w, const Instruction& i, F use) {
  const u64* addresses = w.operand(i, 0);
  const u32 first = w.firstLane, epoch = w.epoch, firstThread = w.firstThread;
  Sectors sectors;
  for (u32 rest = w.running >> first | w.running << (32 - first) % 32; rest != 0; rest &= rest - 1) {
    const u32 lane = (__builtin_ctz(rest) + first) % 32;
    const u64 offset = addresses[lane] + i.displacement - u64(machine.base);
    if (offset >= Memory::span || offset % size != 0 || machine.cells[(offset + size - 1) / 4].written == Unallocated) {
      throw Fault{true, "a misaligned access, or one outside this device's allocations,", lane};
    }
    u32* words = reinterpret_cast<u32*>(machine.base + offset);
    for (size_t k = 0; k < size / 4; k++) check({machine.cells[offset / 4 + k], words[k], epoch, firstThread + lane});
    sectors.touch(offset);
    use(lane, static_cast<void*>(words));
  }
}

template <class T, int count, void check(const Access&)> void load(Warp& w, const Instruction& i) {
  access<count * sizeof(T), check>(w, i, [&](u32 lane, void* p) {
    for (int k = 0; k < count; k++) w.operand(i, 1 + k)[lane] = toBits(static_cast<T*>(p)[k]);
  });
}

template <class T, int count, void check(const Access&)> void store(Warp& w, const Instruction& i) {
  access<count * sizeof(T), check>(w, i, [&](u32 lane, void* p) {
    for (int k = 0; k < count; k++) static_cast<T*>(p)[k] = fromBits<T>(w.operand(i, 1 + k)[lane]);
  });
}

// glance is stale half of the time, as L1 may be.
inline void glance(Warp& w, const Instruction& i) {
  access<4, checkGlance>(w, i, [&](u32 lane, void* p) {
    const Cell& cell = machine.cells[(static_cast<char*>(p) - machine.base) / 4];
    const bool stale = cell.written >= w.epoch && machine.draw() % 2 != 0;
    w.operand(i, 1)[lane] = stale ? cell.before : *static_cast<u32*>(p);
  });
}

template <class T> void reduce(Warp& w, const Instruction& i, T combine(T, T)) {
  machine.counters.atomics += __builtin_popcount(w.running);
  access<sizeof(T), checkAtomic>(w, i, [&](u32 lane, void* p) {
    T& word = *static_cast<T*>(p);
    word = combine(word, fromBits<T>(w.operand(i, 1)[lane]));
  });
}

template <class T, void check(const Access&) = checkAtomic> void fetch(Warp& w, const Instruction& i, T combine(T, T)) {
  machine.counters.atomics += __builtin_popcount(w.running);
  access<sizeof(T), check>(w, i, [&](u32 lane, void* p) {
    T& word = *static_cast<T*>(p);
    w.operand(i, 1)[lane] = toBits(std::exchange(word, combine(word, fromBits<T>(w.operand(i, 2)[lane]))));
  });
}

// arrive is the release with which one thread brings its block to a grid sync.
inline void arrive(Warp& w, const Instruction& i) {
  require(__builtin_popcount(w.running) == 1, "several lanes arrived at a grid sync");
  fetch<u32, checkBarrier>(w, i, addOf<u32>);
  machine.arrived = true;
}

// Warp instructions. The scheduler runs them only with all 32 lanes.

inline void requireAllLanes(const Warp& w, const Instruction& i, int memberMask) {
  u64 named = allLanes;
  for (const u64 lanes : w.registers[i.operands[memberMask]].lanes) named &= lanes;
  require(named == allLanes, "a warp instruction names only some lanes");
}

inline void blockBarrier(Warp& w, const Instruction& i) { require(w.operand(i, 0)[0] == 0, "a barrier other than the first"); }

inline void ballot(Warp& w, const Instruction& i) {
  requireAllLanes(w, i, 2);
  broadcast(w, w.operand(i, 0), lanesWhere(w.operand(i, 1)));
}

inline void shuffle(Warp& w, const Instruction& i) {
  require(u32(w.operand(i, 4)[0]) == 31, "a shuffle within parts of a warp");
  requireAllLanes(w, i, 5);
  Register result;
  const u64 *values = w.operand(i, 2), *sources = w.operand(i, 3);
  for (u32 l = 0; l < 32; l++) result.lanes[l] = u32(values[sources[l] % 32]);
  assign(w, w.operand(i, 0), result);
  broadcast(w, w.operand(i, 1), true);
}

inline void reduceWarp(Warp& w, const Instruction& i, u32 combine(u32, u32)) {
  requireAllLanes(w, i, 2);
  u32 all = 0;
  for (u32 l = 0; l < 32; l++) all = combine(all, w.operand(i, 1)[l]);
  broadcast(w, w.operand(i, 0), all);
}

// multiplyBits is mma.m8n8k128 with and.popc, from the PTX ISA's fragment layout.
// Lane 4g+q holds bits 32q to 32q+31 of row g of A and of column g of B, and
// receives elements 2q and 2q+1 of row g of the product.
inline void multiplyBits(Warp& w, const Instruction& i) {
  u64 rows[16], columns[16];  // two words each
  const u64 *a = w.operand(i, 2), *b = w.operand(i, 3);
  for (u32 k = 0; k < 16; k++) {
    rows[k] = u32(a[2 * k]) | a[2 * k + 1] << 32;
    columns[k] = u32(b[2 * k]) | b[2 * k + 1] << 32;
  }
  Register product[2];
  for (u32 row = 0; row < 8; row++) {
#pragma GCC unroll 8
    for (u32 column = 0; column < 8; column++) {
      const u32 lane = 4 * row + column / 2, element = column % 2;
      product[element].lanes[lane] = u32(w.operand(i, 4 + element)[lane]) + __builtin_popcountll(rows[2 * row] & columns[2 * column]) +
                                     __builtin_popcountll(rows[2 * row + 1] & columns[2 * column + 1]);
    }
  }
  if (machine.brokenMma) std::swap(product[0].lanes[31], product[1].lanes[31]);
  assign(w, w.operand(i, 0), product[0]);
  assign(w, w.operand(i, 1), product[1]);
  machine.counters.mmas++;
}
