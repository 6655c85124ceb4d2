// The bottom-up scan of Algorithm 4.
#pragma once

DEVICE bool has(const u32* bitmap, u32 index) { return (load(&bitmap[index / 32]) & bitOf(index)) != 0; }

// findParent returns a frontier vertex among the in-neighbours of each lane's row,
// if wanted, or else Unreached. A lane scans the head of its row alone. The warp
// shares the rest, so that no lane is left with a hub.
DEVICE u32 findParent(const InEdges& in, const u32* frontier, u32 row, bool wanted) {
  constexpr u32 head = 32;
  u32 parent = Unreached, degree = 0;
  u64 first = 0;
  if (wanted) {
    first = loadConst(&in.offsets[row]);
    degree = u32(loadConst(&in.offsets[row + 1]) - first);
  }
  for (u32 i = 0; i < degree && i < head && parent == Unreached; i++) {
    const u32 v = loadConst(&in.indices[first + i]);
    if (has(frontier, v)) parent = v;
  }
  for (u32 owners = warpBallot(degree > head && parent == Unreached); owners != 0; owners &= owners - 1) {
    const u32 owner = lowestBit(owners);
    const u64 start = loadConst(&in.offsets[warpShuffle(row, owner)]);
    const u32 length = warpShuffle(degree, owner);
    for (u32 i = head; i < length; i += 32) {
      const bool inside = i + laneId() < length;
      const u32 v = inside ? loadConst(&in.indices[start + i + laneId()]) : 0;
      const u32 hits = warpBallot(inside && has(frontier, v));
      if (hits == 0) continue;
      const u32 hit = warpShuffle(v, lowestBit(hits));
      if (laneId() == owner) parent = hit;
      break;
    }
  }
  return parent;
}

// shouldPull is the switching rule, the paper's equation for eta.
DEVICE bool shouldPull(u32 direction, float eta, u64 unvisited, u32 queued) {
  return direction == Pull || (direction == Auto && float(unvisited) < eta * float(queued));
}
