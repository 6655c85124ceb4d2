// Arithmetic on numbers whose type is known only at run time, as package backend
// defines it. In a register each is 64 bits: an Int32 has its sign extended.
#pragma once

enum : u64 { SignBit = 1ull << 63 };

DEVICE bool isSigned(u32 type) { return type == Int32 || type == Int64; }

DEVICE u64 loadNumber(const void* numbers, u32 type, u64 at) {
  if (type >= Int64) return load(static_cast<const u64*>(numbers) + at);
  const u32 x = load(static_cast<const u32*>(numbers) + at);
  return type == Int32 ? s64(int(x)) : x;
}

DEVICE void storeNumber(void* numbers, u32 type, u64 at, u64 x) {
  if (type >= Int64) {
    store(static_cast<u64*>(numbers) + at, x);
  } else {
    store(static_cast<u32*>(numbers) + at, u32(x));
  }
}

// convert is Type.Convert, but leaves it to storeNumber to cut an integer short.
DEVICE u64 convert(u32 from, u32 to, u64 x) {
  if ((from == Float64) == (to == Float64)) return x;
  if (to == Float64) return asBits(isSigned(from) ? double(s64(x)) : double(x));
  const double f = asFloat(x);
  if (f != f) return 0;
  if (to == Int32) return max(min(toSigned(f), 0x7FFFFFFFll), -0x80000000ll);
  if (to == Uint32) return min(toUnsigned(f), 0xFFFFFFFFull);
  return to == Int64 ? toSigned(f) : toUnsigned(f);
}

// rankOf maps numbers to unsigned integers in the same order, and numberOf back.
DEVICE u64 rankOf(u32 type, u64 x) {
  if (type == Float64) return (x & SignBit) != 0 ? ~x : x | SignBit;
  return isSigned(type) ? x ^ SignBit : x;
}

DEVICE u64 numberOf(u32 type, u64 rank) {
  if (type == Float64) return (rank & SignBit) != 0 ? rank ^ SignBit : ~rank;
  return isSigned(type) ? rank ^ SignBit : rank;
}

DEVICE u64 divide(u32 type, u64 x, u64 y) {
  if (type == Float64) return asBits(asFloat(x) / asFloat(y));
  if (y == 0) return 0;
  const bool xNegative = isSigned(type) && s64(x) < 0, yNegative = isSigned(type) && s64(y) < 0;
  const u64 quotient = (xNegative ? 0 - x : x) / (yNegative ? 0 - y : y);
  return xNegative != yNegative ? 0 - quotient : quotient;
}

// applySum is Arithmetic.Apply for Plus, Min and Max.
DEVICE u64 applySum(u32 operation, u32 type, u64 x, u64 y) {
  if (operation == Plus) return type == Float64 ? asBits(asFloat(x) + asFloat(y)) : x + y;
  return (rankOf(type, x) < rankOf(type, y)) == (operation == Min) ? x : y;
}

// apply is Arithmetic.Apply for all but First.
DEVICE u64 apply(u32 operation, u32 type, u64 x, u64 y) {
  if (operation <= Max) return applySum(operation, type, x, y);
  if (operation == Minus) return type == Float64 ? asBits(asFloat(x) - asFloat(y)) : x - y;
  if (operation == Times) return type == Float64 ? asBits(asFloat(x) * asFloat(y)) : x * y;
  return divide(type, x, y);
}

// holds is Relation.Holds.
DEVICE bool holds(u32 relation, u32 type, u64 x, u64 y) {
  const bool less = type == Float64 ? asFloat(x) < asFloat(y) : rankOf(type, x) < rankOf(type, y);
  const bool greater = type == Float64 ? asFloat(x) > asFloat(y) : rankOf(type, x) > rankOf(type, y);
  const bool equal = type == Float64 ? asFloat(x) == asFloat(y) : x == y;
  if (relation <= NotEqual) return equal == (relation == Equal);
  return (relation <= AtMost ? less : greater) || (equal && (relation == AtMost || relation == AtLeast));
}

// A partial sum is a form of a reduction in which zero stands for no terms, and
// which an atomic can add to. For Plus it is the sum, for Max the greatest rank,
// and for Min the complement of the least.
DEVICE u64 toPartial(const Step& s, u64 x) {
  if (s.operation == Plus) return x;
  return s.operation == Max ? rankOf(s.type, x) : ~rankOf(s.type, x);
}

DEVICE u64 fromPartial(const Step& s, u64 partial) {
  if (s.operation == Plus) return partial;
  return numberOf(s.type, s.operation == Max ? partial : ~partial);
}

DEVICE u64 addPartials(const Step& s, u64 x, u64 y) { return s.operation == Plus ? applySum(Plus, s.type, x, y) : max(x, y); }

DEVICE void addPartialAtomically(const Step& s, u64* total, u64 partial) {
  if (s.operation != Plus) {
    redMax(total, partial);
  } else if (s.type == Float64) {
    redAdd(reinterpret_cast<double*>(total), asFloat(partial));
  } else {
    redAdd(total, partial);
  }
}
