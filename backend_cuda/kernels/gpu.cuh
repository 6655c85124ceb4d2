// The machine that the kernels are written for: each function is one instruction.
// The stand-in tells by a load's or a store's form which races it may take part in.
#pragma once

#define DEVICE __device__ __forceinline__
#define KERNEL(name, Args, threads, blocks) \
  extern "C" __global__ void __launch_bounds__(threads, blocks) name(const __grid_constant__ Args a)

DEVICE u32 threadInBlock() { return threadIdx.x; }
DEVICE u32 blockSize() { return blockDim.x; }
DEVICE u32 blockId() { return blockIdx.x; }
DEVICE u32 blockCount() { return gridDim.x; }

DEVICE u32 popcount(u32 x) { return __popc(x); }
DEVICE u32 popcount(u64 x) { return __popcll(x); }
DEVICE u32 lowestBit(u32 x) { return __ffs(x) - 1; }
DEVICE u32 lowestBit(u64 x) { return __ffsll(x) - 1; }
DEVICE u32 bitLength(u32 x) { return 32 - __clz(x); }
DEVICE u64 multiplyHigh(u64 x, u64 y) { return __umul64hi(x, y); }

DEVICE double asFloat(u64 bits) { return __longlong_as_double(bits); }
DEVICE u64 asBits(double x) { return __double_as_longlong(x); }

// These round towards zero, and then to the nearest in range.
DEVICE s64 toSigned(double x) { return __double2ll_rz(x); }
DEVICE u64 toUnsigned(double x) { return __double2ull_rz(x); }

DEVICE u64 nanoseconds() {
  u64 now;
  asm volatile("mov.u64 %0, %%globaltimer;" : "=l"(now));
  return now;
}

// load and store are for a word that no other thread writes, or for a store
// reads, between the same two grid syncs.
template <class T> DEVICE T load(const T* p) { return *p; }
template <class T> DEVICE void store(T* p, T value) { *p = value; }

#define GLOBAL(p) "l"(__cvta_generic_to_global(p))

// loadConst goes through the non-coherent cache: no kernel may write the word.
DEVICE u32 loadConst(const u32* p) {
  u32 value;
  asm volatile("ld.global.nc.u32 %0, [%1];" : "=r"(value) : GLOBAL(p));
  return value;
}
DEVICE u64 loadConst(const u64* p) {
  u64 value;
  asm volatile("ld.global.nc.u64 %0, [%1];" : "=l"(value) : GLOBAL(p));
  return value;
}
DEVICE Quad loadConst(const Quad* p) {
  Quad q;
  asm volatile("ld.global.nc.v4.u32 {%0, %1, %2, %3}, [%4];"
               : "=r"(q.at[0]), "=r"(q.at[1]), "=r"(q.at[2]), "=r"(q.at[3])
               : GLOBAL(p));
  return q;
}

// glance reads through L1 a word that others are changing atomically. It may
// miss any change since the last grid sync.
DEVICE u32 glance(const u32* p) {
  u32 value;
  asm volatile("ld.relaxed.cta.global.u32 %0, [%1];" : "=r"(value) : GLOBAL(p) : "memory");
  return value;
}

// storeAny is a store that others may make too. One of the values stays.
DEVICE void storeAny(u32* p, u32 value) {
  asm volatile("st.relaxed.gpu.global.u32 [%0], %1;" ::GLOBAL(p), "r"(value) : "memory");
}

#define FETCH(name, operation)                                                    \
  DEVICE u32 name(u32* p, u32 value) {                                            \
    u32 old;                                                                      \
    asm volatile("atom." operation " %0, [%1], %2;" : "=r"(old) : GLOBAL(p), "r"(value) : "memory"); \
    return old;                                                                   \
  }
FETCH(fetchOr, "relaxed.gpu.global.or.b32")
FETCH(fetchAdd, "relaxed.gpu.global.add.u32")
FETCH(arrive, "release.gpu.global.add.u32")

// The reductions return nothing, so the warp does not wait for them.
#define REDUCTION(name, T, operation, reg)                                                          \
  DEVICE void name(T* p, T value) {                                                                 \
    asm volatile("red.relaxed.gpu.global." operation " [%0], %1;" ::GLOBAL(p), reg(value) : "memory"); \
  }
REDUCTION(redOr, u32, "or.b32", "r")
REDUCTION(redOr, u64, "or.b64", "l")
REDUCTION(redAnd, u64, "and.b64", "l")
REDUCTION(redXor, u64, "xor.b64", "l")
REDUCTION(redMax, u64, "max.u64", "l")
REDUCTION(redAdd, double, "add.f64", "d")
REDUCTION(redAdd, u32, "add.u32", "r")
REDUCTION(redAdd, u64, "add.u64", "l")

// observe pairs with arrive, and drops what L1 holds.
DEVICE u32 observe(const u32* p) {
  u32 value;
  asm volatile("ld.acquire.gpu.global.u32 %0, [%1];" : "=r"(value) : GLOBAL(p) : "memory");
  return value;
}

DEVICE void blockSync() { __syncthreads(); }

// All 32 lanes of a warp must reach each of the following together.
DEVICE u32 warpBallot(bool vote) { return __ballot_sync(~0u, vote); }
DEVICE u32 warpShuffle(u32 value, u32 lane) { return __shfl_sync(~0u, value, lane); }
DEVICE u32 warpSum(u32 value) { return __reduce_add_sync(~0u, value); }
DEVICE u32 warpOr(u32 value) { return __reduce_or_sync(~0u, value); }

DEVICE void mma(u32 fragA, u32 fragB, u32& fragC0, u32& fragC1) {
  asm volatile("mma.sync.aligned.m8n8k128.row.col.s32.b1.b1.s32.and.popc {%0, %1}, {%2}, {%3}, {%4, %4};"
               : "=r"(fragC0), "=r"(fragC1)
               : "r"(fragA), "r"(fragB), "r"(0));
}
