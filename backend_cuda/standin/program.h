// The form that the Go command in translate/ gives to PTX.
#pragma once

#include <cstddef>
#include <cstdint>

// PTX's types.
using pred = bool;
using u8 = uint8_t;
using u16 = uint16_t;
using u32 = uint32_t;
using u64 = uint64_t;
using s8 = int8_t;
using s16 = int16_t;
using s32 = int32_t;
using s64 = int64_t;
using b8 = u8;
using b16 = u16;
using b32 = u32;
using b64 = u64;
using f32 = float;
using f64 = double;

// The registers that tell a thread its place.
enum : u16 { ThreadInBlock, BlockSize, BlockId, BlockCount };

// Constant is a register that holds an immediate operand.
struct Constant {
  u16 number;
  u64 bits;
};

struct Instruction {
  u16 operation;
  u16 operands[7];  // registers in PTX's order, but an address comes first
  s32 displacement;
  u32 line;
};

// Block is a basic block. Lanes whose guard holds go on to taken, and the others
// to next.
struct Block {
  // From Meeting on, all 32 lanes must enter together. A Poll starts with the
  // load of a grid barrier, and a Meeting with a warp instruction.
  enum Kind : u16 { Plain, Poll, Meeting, Barrier, Exit } kind;
  u16 first, count;
  u16 cost;  // count, and the branch
  u16 guard, taken, next;
};

struct Kernel {
  const char* name;
  u64 module;  // the FNV-1a hash of its PTX file
  u32 parameterSize;
  int maxThreads;
  u32 registers;
  const Instruction* code;
  const Block* blocks;
  const Constant* constants;
  u32 constantCount;
};

struct Warp;
using Operation = void (*)(Warp&, const Instruction&);

extern const Operation operations[];
extern const Kernel kernels[];
extern const size_t kernelCount;
