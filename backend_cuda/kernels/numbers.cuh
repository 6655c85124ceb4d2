// The steps on numbers. Each sweeps the words of its mask, and touches only the
// numbers under the bits that the mask allows.
#pragma once

struct Place {
  u32 index, lane;
};

DEVICE u64 offsetOf(const Shape& shape, Place p) { return u64(p.index) * shape.width + p.lane; }

DEVICE u64 valueOf(const Step& s, const Term& term, Place p) {
  if (term.kind == Constant) return term.constant;
  if (term.kind == UserIndex) return renumber(static_cast<const u32*>(term.numbers), p.index) - u32(term.constant);
  return loadNumber(term.numbers, term.type, term.kind == EachIndex ? p.index : offsetOf(s.shape, p));
}

// Word is a lane's share of a sweep. Lane t of the warp has word k of row firstRow+t.
struct Word {
  u32 firstRow, k;
  bool exists;
  u64 at;
  u64 allowed;  // and valid
};

// forEachWord calls visit, in all lanes, for word k of each row. A warp takes up to
// 32 rows at once, and fewer if that would leave other warps idle.
template <class F> DEVICE void forEachWord(const Step& s, u32 k, F visit) {
  const u32 run = min(32u, (s.shape.rows + warpCount() - 1) / warpCount());
  for (u32 first = warpId() * run; first < s.shape.rows; first += warpCount() * run) {
    const u32 row = first + laneId();
    const bool exists = laneId() < run && row < s.shape.rows;
    const u64 at = u64(row) * s.shape.words + k;
    visit(Word{first, k, exists, at, exists ? allowedBits(s, at) & validBits(s.shape, row, k) : 0});
  }
}

template <class F> DEVICE void forEachWord(const Step& s, F visit) {
  for (u32 k = 0; k < s.shape.words; k++) forEachWord(s, k, visit);
}

// forEachPlace calls visit for the places under each lane's bits, with the warp on
// neighbouring numbers. It returns the lane's bits for which visit was true.
template <class F> DEVICE u64 forEachPlace(const Step& s, const Word& word, u64 bits, F visit) {
  u64 held = 0;
#pragma unroll 1
  for (u32 half = 0; half < 64; half += 32) {
    const u32 mine = u32(bits >> half), bit = half + laneId();
    for (u32 owners = warpBallot(mine != 0); owners != 0; owners &= owners - 1) {
      const u32 owner = lowestBit(owners), row = word.firstRow + owner;
      const Place place = s.shape.width == 1 ? Place{64 * row + bit, 0} : Place{row, 64 * word.k + bit};
      const u32 votes = warpBallot((warpShuffle(mine, owner) & bitOf(bit)) != 0 && visit(place));
      if (laneId() == owner) held |= u64(votes) << half;
    }
  }
  return held;
}

DEVICE void computeNumbers(const Step& s) {
  forEachWord(s, [&](const Word& word) {
    forEachPlace(s, word, word.allowed, [&](Place p) {
      const u64 x = valueOf(s, s.x, p);
      const u64 result = s.operation == First ? convert(s.x.type, s.type, x) : apply(s.operation, s.type, x, valueOf(s, s.y, p));
      storeNumber(s.numbers, s.type, offsetOf(s.shape, p), result);
      return true;
    });
  });
}

// compareNumbers returns the number of bits in this thread's share of the output.
DEVICE u64 compareNumbers(const Step& s) {
  u64 count = 0;
  forEachWord(s, [&](const Word& word) {
    const u64 result = forEachPlace(s, word, word.allowed, [&](Place p) { return holds(s.operation, s.type, valueOf(s, s.x, p), valueOf(s, s.y, p)); });
    if (word.exists) count += writeWord(s, word.at, word.allowed, result);
  });
  return count;
}

// reduceByLane adds to a partial sum for each lane, in the list. In a batch, a
// thread meets only two lanes in word k: one in each half.
DEVICE void reduceByLane(const Step& s) {
  for (u32 k = 0; k < s.shape.words; k++) {
    u64 low = 0, high = 0;
    forEachWord(s, k, [&](const Word& word) {
      forEachPlace(s, word, word.allowed, [&](Place p) {
        const bool isHigh = (p.lane & 32) != 0;
        const u64 sum = addPartials(s, isHigh ? high : low, toPartial(s, valueOf(s, s.x, p)));
        low = isHigh ? low : sum;
        high = isHigh ? sum : high;
        return true;
      });
    });
    if (s.shape.width == 1) {
#pragma unroll 1
      for (u32 distance = 1; distance < 32; distance *= 2) low = addPartials(s, low, warpShuffle(low, laneId() ^ distance));
      if (laneId() != 0) low = 0;
    }
    if (low != 0) addPartialAtomically(s, &s.list[64 * k + laneId()], low);
    if (high != 0) addPartialAtomically(s, &s.list[64 * k + 32 + laneId()], high);
  }
}

// lanesOf returns word k of the lanes of an index in the layout of a shape. A
// vector has only bit 0.
DEVICE u64 lanesOf(const Shape& shape, const u64* bits, u32 index, u32 k) {
  return shape.width == 1 ? hasBit(bits, index) : load(&bits[u64(index) * shape.words + k]);
}

// allowedLanes is lanesOf for the mask.
DEVICE u64 allowedLanes(const Step& s, u32 index, u32 k) {
  if (s.shape.width == 1) return allowedBits(s, index / 64) >> index % 64 & 1;
  return allowedBits(s, u64(index) * s.shape.words + k) & validBits(s.shape, index, k);
}

DEVICE void reduceByIndex(const Step& s) {
  for (u32 index = threadId(); index < s.shape.n; index += threadCount()) {
    for (u32 k = 0; k < s.shape.words; k++) {
      u64 lanes = allowedLanes(s, index, k);
      if (lanes == 0) continue;
      u64 sum = loadNumber(s.numbers, s.type, index);
      for (; lanes != 0; lanes &= lanes - 1) sum = applySum(s.operation, s.type, sum, valueOf(s, s.x, {index, 64 * k + lowestBit(lanes)}));
      storeNumber(s.numbers, s.type, index, sum);
    }
  }
}

// moveListed gathers or scatters the numbers at the places of a list.
DEVICE void moveListed(const Step& s) {
  for (u64 i = threadId(); i < s.count; i += threadCount()) {
    const Pair pair = pairOf(s, i);
    if (s.kind == Gather) {
      store(&s.list[2 * i + 1], loadNumber(s.numbers, s.type, pair.place));
    } else {
      storeNumber(s.numbers, s.type, pair.place, pair.value);
    }
  }
}

// moveLane gathers a lane into the list, in the user's order, or scatters it from
// there. The numbers of x are the order's toNew, and its constant is the lane.
DEVICE void moveLane(const Step& s) {
  for (u32 i = threadId(); i < s.shape.n; i += threadCount()) {
    const u64 place = offsetOf(s.shape, {renumber(static_cast<const u32*>(s.x.numbers), i), u32(s.x.constant)});
    if (s.kind == GatherLane) {
      storeNumber(s.list, s.type, i, loadNumber(s.numbers, s.type, place));
    } else {
      storeNumber(s.numbers, s.type, place, loadNumber(s.list, s.type, i));
    }
  }
}
