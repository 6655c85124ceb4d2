// Kernels that are wrong on purpose, each in a way that a GPU may let pass. A
// test runs them to show that the stand-in does not.
#pragma once

struct FaultArgs {
  u32* words;  // 64 of them, never written
  u32* zeros;  // 64 of them, set by the host
};

KERNEL(faultPartialWarp, FaultArgs, 64, 1) {
  if (laneId() < 16) store(&a.words[threadId()], warpBallot(true));
}
KERNEL(faultPartialBarrier, FaultArgs, 64, 1) {
  if (blockId() == 0) gridSync(a.zeros);
}
KERNEL(faultRace, FaultArgs, 64, 1) {
  if (threadId() == 0) store(&a.zeros[0], 1u);
  if (threadId() == 40) load(&a.zeros[0]);
}
KERNEL(faultUnwritten, FaultArgs, 64, 1) { load(&a.words[0]); }
KERNEL(faultOverrun, FaultArgs, 64, 1) { load(&a.zeros[64]); }
KERNEL(faultMisaligned, FaultArgs, 64, 1) { loadConst(reinterpret_cast<Quad*>(a.zeros + 1)); }
