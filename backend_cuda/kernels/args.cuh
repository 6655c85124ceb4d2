// What the host and the kernels exchange. args.go has the same structs, and a
// test compares each offset and constant.
#pragma once

typedef unsigned int u32;
typedef unsigned long long u64;
typedef long long s64;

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

enum : u32 { Unreached = ~0u };
enum : u32 { Auto, Push, Pull };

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

// Walk is what all fixed points share. Vertices have their stored numbers.
struct Walk {
  Slices slices;
  u32* barrier;
  Control* control;
  LevelRecord* trace;
  u32* queue;
  const u32* sources;
  const u32* blocked;
  u64 timeSlice;
  u32 sourceCount;
  u32 n;
  u32 maxDepth;
  u32 traceCapacity;
  u32 resume;
};

// SearchArgs has levels and parents in the stored order. The search ends by
// putting them into the user's, as packedLevels and userParents.
struct SearchArgs {
  Walk walk;
  InEdges inEdges;
  u32* visited;
  u32* frontiers;
  u32* levels;
  u32* parents;
  u32* packedLevels;
  u32* userParents;
  const u32* toOld;
  const u32* toNew;
  u32* reachedOut;
  u32 queueCapacity;
  u32 target;
  u32 direction;
  float eta;
};

// MeetArgs has a search along the edges and one against them. The kernel leaves the
// length of the path, or 0, and then its vertices.
struct MeetArgs {
  SearchArgs forward;
  SearchArgs backward;
  u32* middle;
  u32* path;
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

// BatchLayout places the bits of a batch of searches: 1, 2 or 4 words for each vertex.
struct BatchLayout {
  u32 words;
  u32 columnStride;
  u32 setStride;
  u32 sets;
};

// Weights are those of backend.WeightedSearches, in binary. Row i takes byte i of
// digits, its number of binary digits, and planes has a bit for each digit and
// search. Without planes there is one row of ones.
struct Weights {
  const u64* planes;
  const u32* slots;  // by getVI, or null for one slot a vertex
  u32 rows;
  u32 digits;
  u32 mostSlots;
};

struct MultiArgs {
  Walk walk;
  BatchLayout layout;
  Weights weights;
  Sums bySource;
  Sums byTarget;
  u64* visited;
  u64* marks;
  u64* frontier;
  u64* activeSets;
  u64* levelPlanes;
  u32* dirtySets;
  u32* foundBySource;
  u32 tracking;
  u32 tensorSearches;  // the most searches in a word for which MMAs are used
};

struct PackArgs {
  BatchLayout layout;
  const u64* levelPlanes;
  const u32* toNew;
  u32* packedLevels;
  u32 n;
  u32 searches;
  u32 level;  // the highest
};

// The rest is for the steps of a user's own loop.

enum : u32 { MaxSteps = 12 };
enum : u32 {
  SetWords, Combine, InsertBits, RemoveBits, ListWords, Multiply,
  Compute, Compare, ReduceByLane, ReduceByIndex, Gather, Scatter, GatherLane, ScatterLane,
};
enum : u32 { Or, And, AndNot, Xor, Ones };
enum : u32 { Int32, Uint32, Int64, Uint64, Float64 };
enum : u32 { Plus, Min, Max, Minus, Times, DividedBy, First };
enum : u32 { Equal, NotEqual, Less, AtMost, Greater, AtLeast };
enum : u32 { Constant, EachPlace, EachIndex, UserIndex };

// Shape is the layout of bits as rows of 64-bit words. A vector is a bitmap, with
// one word in a row. A batch has a row for each index, with a bit for each lane.
// Numbers have no padding: that of an index and lane is at index·width + lane.
struct Shape {
  u32 n;
  u32 width;
  u32 rows;
  u32 words;
};

struct Write {
  const u64* mask;
  u32 narrow;  // the mask is a vector, and the output a batch
  u32 complement;
  u32 replace;
  u32 accumulate;
};

// Term is an input of an operation on numbers. For UserIndex, numbers is the
// order's toOld or null, and the term is the user's index less the constant.
struct Term {
  const void* numbers;
  u64 constant;
  u32 kind;
  u32 type;
};

// Pair is an element of a list: the place of a word or a number, and its value.
struct Pair {
  u64 place;
  u64 value;
};

// Product is what only a Multiply step needs. result and sums are zero between steps.
struct Product {
  Slices slices;
  InEdges inEdges;
  u32* queue;
  u64* result;
  u64* sums;
  u32 inLen;
  u32 direction;
  float eta;
  u32 sumIsXor;
  u32 anyTerm;  // any one term serves as the sum
  u32 addsToNumbers;
};

// Step is one operation. out and numbers are its outputs, and type is that of its numbers.
struct Step {
  u32 kind;
  u32 operation;
  u32 type;
  u32 counted;  // the tally is to count the bits of out
  Shape shape;
  Write write;
  u64* out;
  const u64* first;
  const u64* second;
  void* numbers;
  Term x;
  Term y;
  u64* list;
  u64 count;
  Product product;
};

struct StepTally {
  u64 count;
  u32 pulled;
  u32 queued;
  u64 allowed;
};

// The steps take the MaxSteps+1 tallies in turn, and each clears the next one's.
struct StepsArgs {
  u32* barrier;
  StepTally* tallies;
  u32 tensorSearches;
  u32 firstTally;
  u32 count;
  Step steps[MaxSteps];
};
