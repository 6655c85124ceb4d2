// The bottom-up scan of Algorithm 4.
#pragma once

struct Terms {
  u32 count;
  u32 parent;
};

DEVICE bool has(const u32* bitmap, u32 index) { return (load(&bitmap[index / 32]) & bitOf(index)) != 0; }

// pullRows looks for frontier vertices among the in-neighbours of each lane's
// row, if wanted: for the first of them, or for all. A lane scans the head of
// its row alone. The warp shares the rest, so that no lane is left with a hub.
DEVICE Terms pullRows(const InEdges& in, const u32* frontier, u32 row, bool wanted, bool all) {
  constexpr u32 head = 32;
  Terms terms = {0, 0};
  u64 first = 0;
  u32 degree = 0;
  if (wanted) {
    first = loadConst(&in.offsets[row]);
    degree = u32(loadConst(&in.offsets[row + 1]) - first);
  }
  for (u32 i = 0; i < degree && i < head && (all || terms.count == 0); i++) {
    const u32 v = loadConst(&in.indices[first + i]);
    if (has(frontier, v)) terms = {terms.count + 1, v};
  }
  for (u32 owners = warpBallot(degree > head && (all || terms.count == 0)); owners != 0; owners &= owners - 1) {
    const u32 owner = lowestBit(owners);
    const u64 start = loadConst(&in.offsets[warpShuffle(row, owner)]);
    const u32 length = warpShuffle(degree, owner);
    for (u32 i = head; i < length; i += 32) {
      const bool inside = i + laneId() < length;
      const u32 v = inside ? loadConst(&in.indices[start + i + laneId()]) : 0;
      const u32 hits = warpBallot(inside && has(frontier, v));
      if (hits == 0) continue;
      const u32 parent = warpShuffle(v, lowestBit(hits));
      if (laneId() == owner) terms = {terms.count + popcount(hits), parent};
      if (!all) break;
    }
  }
  return terms;
}

// shouldPull is the switching rule, the paper's equation for eta.
DEVICE bool shouldPull(u32 direction, float eta, u64 unvisited, u32 queued) {
  return direction == Pull || (direction == Auto && float(unvisited) < eta * float(queued));
}
