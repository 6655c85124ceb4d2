// The operations of a user's own loop. The host collects them until it needs a
// value, and then one launch runs them all, with a grid sync between two.
#pragma once

// runStep returns the number of bits in this thread's share of the output, if the
// step writes each word of it.
template <bool tensor, bool plain> DEVICE u64 runStep(const StepsArgs& a, const Step& s, StepTally* tally) {
  if (s.kind == Combine) return combineBits(s);
  if (s.kind == Multiply) return maskedProduct<tensor, plain>(a, s, tally);
  if (s.kind == SetWords) fill(s.out, s.count, s.x.constant);
  if (s.kind == InsertBits || s.kind == RemoveBits) editBits(s);
  if (s.kind == ListWords) listWords(s, tally);
  if (plain) return 0;

  if (s.kind == Compare) return compareNumbers(s);
  if (s.kind == Compute) computeNumbers(s);
  if (s.kind == ReduceByLane) reduceByLane(s);
  if (s.kind == ReduceByIndex) reduceByIndex(s);
  if (s.kind == Gather || s.kind == Scatter) moveListed(s);
  if (s.kind == GatherLane || s.kind == ScatterLane) moveLane(s);
  return 0;
}

template <bool tensor, bool plain> DEVICE void runSteps(const StepsArgs& a) {
#pragma unroll 1
  for (u32 i = 0; i < a.count; i++) {
    if (i > 0) gridSync(a.barrier);
    if (threadId() == 0) {
      StepTally* next = &a.tallies[(a.firstTally + i + 1) % (MaxSteps + 1)];
      store(&next->count, 0ull);
      store(&next->pulled, 0u);
      store(&next->queued, 0u);
      store(&next->allowed, 0ull);
    }
    StepTally* tally = &a.tallies[(a.firstTally + i) % (MaxSteps + 1)];
    const u64 count = runStep<tensor, plain>(a, a.steps[i], tally);
    if (a.steps[i].counted) addToTotal(&tally->count, count);
  }
}
