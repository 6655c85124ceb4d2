// What the host and the kernels exchange. args.go has the same structs, and a
// test compares each offset and constant.
#pragma once

typedef unsigned int u32;
typedef unsigned long long u64;

struct alignas(16) Quad {
  u32 at[4];
};

// Slices is a BVSS, as in package bvss. VSS v owns the slices from offsets[v] to
// offsets[v+1]. Four of them are a tile, one lane's work.
struct Slices {
  const u32* realPtrs;
  const u32* virtualToReal;
  const u64* offsets;
  const Quad* rowIDs;
  const u32* masks;
};

// InEdges lists the vertices that have an edge into each vertex.
struct InEdges {
  const u64* offsets;
  const u32* indices;
};

enum : u32 { Unreached = ~0u, MaxWords = 4 };
enum : u32 { Auto, Push, Pull };
enum : u32 { OrAnd, XorAnd, PlusAnd, AnyParent };
enum : u32 { Or, And, AndNot, Xor };

// Tally is what the threads add up during one level.
struct Tally {
  u32 queued;
  u32 found;
  u32 stop;
};

// Status is where a fixed point stands when a launch ends.
struct Status {
  u32 finished;
  u32 level;
  u32 depth;
  u32 reached;
  u32 queued;
  u32 queuedBefore;
  u32 traced;
};

struct Control {
  Status status;
  Tally tallies[3];
};

struct LevelRecord {
  u64 began;
  u64 ended;
  u32 queued;
  u32 unvisited;
  u32 found;
  u32 pulled;
};

// Walk is what all fixed points share. Vertices have their stored numbers, but
// in the sinks, which toOld (if not null) puts into the user's.
struct Walk {
  Slices slices;
  u32* barrier;
  Control* control;
  LevelRecord* trace;
  u32* queue;
  const u32* sources;
  const u32* blocked;
  const u32* toOld;
  u32* levels;
  u64 timeSlice;
  u32 sourceCount;
  u32 n;
  u32 maxDepth;
  u32 traceCapacity;
  u32 resume;
};

struct SearchArgs {
  Walk walk;
  InEdges inEdges;
  u32* visited;
  u32* frontiers;
  u32* parents;
  u32* reachedOut;
  u32 queueCapacity;
  u32 target;
  u32 direction;
  float eta;
};

struct Harmonic {
  u64 whole;
  u64 fraction;
};

struct Sums {
  u32* reached;
  u64* farness;
  Harmonic* harmonic;
  u32* eccentricity;
};

struct MultiArgs {
  Walk walk;
  Sums bySource;
  Sums byTarget;
  u64* visited;
  u64* marks;
  u64* frontier;
  u64* activeSets;
  u32* dirtySets;
  u32* foundBySource;
  u32 words;
  u32 columnStride;
  u32 setStride;
  u32 tracking;
};

struct Write {
  const u32* mask;
  u32 complement;
  u32 replace;
  u32 accumulate;
};

struct ProductTally {
  u64 count;
  u64 allowed;
  u32 queued;
  u32 pulled;
};

// A batch is its lanes' bitmaps, one after another, and values lie as bits do.
struct ProductArgs {
  Slices slices;
  InEdges inEdges;
  Write write;
  u32* barrier;
  ProductTally* tally;
  u32* queue;
  u32* result;
  const u32* in;
  u32* out;
  u32* values;
  const u32* toOld;
  u32 inLen;
  u32 outLen;
  u32 width;
  u32 semiring;
  u32 direction;
  float eta;
};

struct CombineArgs {
  Write write;
  const u32* first;
  const u32* second;
  u32* out;
  u64 words;
  u32 operation;
};

struct CountArgs {
  const u32* bits;
  u64* count;
  u64 words;
};

struct InsertArgs {
  u32* bits;
  const u64* places;
  u64 count;
};
