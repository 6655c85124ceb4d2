// Where the bits of a batch of searches lie.
#pragma once

// getVI is (u mod 8)·rho + u/8, or u itself when the host turns reindexing off.
DEVICE u32 getVI(const BatchLayout& l, u32 u) { return u % 8 * l.columnStride + u / 8 * l.setStride; }

// wordAt is the place of the word of vertex u that holds searches 64k to 64k+63.
DEVICE u64 wordAt(const BatchLayout& l, u32 u, u32 k) { return u64(getVI(l, u)) * l.words + k; }

DEVICE u64 wordCount(const BatchLayout& l) { return u64(8 * l.sets) * l.words; }

// In stage 2, neighbouring lanes hold the words of one vertex. This is a lane's.
DEVICE u32 wordOfLane(const BatchLayout& l) { return laneId() & (l.words - 1); }

// sumOverWords adds up the counts of the lanes that share a vertex.
DEVICE u32 sumOverWords(const BatchLayout& l, u32 count) {
  if (l.words > 1) count += warpShuffle(count, laneId() ^ 1);
  if (l.words > 2) count += warpShuffle(count, laneId() ^ 2);
  return count;
}
