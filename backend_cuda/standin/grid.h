// Runs a grid. Warps take turns at random. Within a warp, the lanes that are
// furthest behind run together, one basic block at a time.
#pragma once

#include <string>
#include <vector>

#include "api.h"
#include "warp.h"

class Grid {
 public:
  std::string complaint;  // why the last launch failed

  CUresult run(const Kernel& k, const void* parameter, u32 blockCount, u32 blockSize, Memory& memory) {
    kernel = &k;
    warpsInBlock = blockSize / 32;
    machine.base = memory.base;
    machine.cells = memory.cells;
    machine.parameter = static_cast<const char*>(parameter);
    machine.parameterSize = k.parameterSize;
    const u32 firstEpoch = memory.nextEpoch;
    start(blockCount, firstEpoch);
    CUresult result = CUDA_SUCCESS;
    try {
      schedule();
    } catch (const Fault& fault) {
      result = fault.illegalAddress ? CUDA_ERROR_ILLEGAL_ADDRESS : CUDA_ERROR_LAUNCH_FAILED;
      complaint = std::string(fault.what) + " in thread " + std::to_string(warp->firstThread + fault.lane) + ", at line " +
                  std::to_string(instruction->line) + " of the PTX, after " + std::to_string(warp->epoch - firstEpoch) + " grid syncs";
    }
    for (const Warp& w : warps) memory.nextEpoch = std::max(memory.nextEpoch, w.epoch + 1);
    return result;
  }

 private:
  const Kernel* kernel;
  u32 warpsInBlock;
  std::vector<Warp> warps;
  std::vector<Register> registers;
  std::vector<Warp*> ready, polling;
  std::vector<u32> waiting;  // warps at each block's barrier
  u64 arrivals = 0;
  size_t exited;

  Warp* warp;  // the one that runs
  const Instruction* instruction;

  // A register that was not written holds what an earlier launch left there.
  void start(u32 blockCount, u32 epoch) {
    warps.resize(blockCount * warpsInBlock);
    registers.resize(std::max(registers.size(), warps.size() * kernel->registers));
    waiting.assign(blockCount, 0);
    ready.clear();
    polling.clear();
    exited = 0;
    instruction = kernel->code;
    for (u32 id = 0; id < warps.size(); id++) {
      Warp& w = warps[id];
      w.registers = &registers[id * kernel->registers];
      w.paths[0] = {0, allLanes};
      w.pathCount = 1;
      w.firstLane = machine.draw() % 32;
      w.block = id / warpsInBlock;
      w.firstThread = 32 * id;
      w.epoch = epoch;
      w.arrivalsSeen = arrivals;
      const auto set = [&](u32 number, u64 bits) { std::fill_n(w.registers[number].lanes, 32, bits); };
      set(BlockSize, 32 * warpsInBlock);
      set(BlockId, w.block);
      set(BlockCount, blockCount);
      for (u32 l = 0; l < 32; l++) w.registers[ThreadInBlock].lanes[l] = id % warpsInBlock * 32 + l;
      for (u32 k = 0; k < kernel->constantCount; k++) set(kernel->constants[k].number, kernel->constants[k].bits);
      ready.push_back(&w);
    }
  }

  void schedule() {
    // Launches range from a new warp every few blocks to long bursts.
    const u32 longestBurst = 8 << machine.draw() % 4 * 3;
    while (!ready.empty()) {
      std::swap(ready[machine.draw() % ready.size()], ready.back());
      warp = ready.back();
      ready.pop_back();
      bool runnable = true;
      for (u32 burst = 1 + machine.draw() % longestBurst; burst > 0 && runnable; burst--) runnable = step(*warp);
      if (runnable) ready.push_back(warp);
    }
    require(exited == warps.size(), "deadlock: only some warps reached a barrier,");
  }

  // step runs one basic block, and tells whether the warp can go on.
  bool step(Warp& w) {
    u32 k = w.pathCount - 1;
    while (w.pathCount > 1 && kernel->blocks[w.paths[k].block].kind >= Block::Meeting) {
      require(k-- > 0, "only some lanes of a warp reached a warp instruction or barrier,");
    }
    const Path path = w.paths[k];
    const Block& block = kernel->blocks[path.block];
    if (block.kind == Block::Poll && std::exchange(w.arrivalsSeen, arrivals) == arrivals) {
      polling.push_back(&w);  // until polling would show something new
      return false;
    }
    for (w.pathCount--; k < w.pathCount; k++) w.paths[k] = w.paths[k + 1];

    w.running = path.lanes;
    for (const Instruction *i = kernel->code + block.first, *end = i + block.count; i < end; i++) {
      instruction = i;
      operations[i->operation](w, *i);
    }
    machine.counters.warpInstructions += block.cost;
    if (std::exchange(machine.arrived, false)) arrive(w.block);
    if (block.kind == Block::Exit) {
      exited++;
      return false;
    }
    const u32 taken = block.taken == block.next ? 0 : path.lanes & lanesWhere(w.registers[block.guard].lanes);
    join(w, {block.taken, taken});
    join(w, {block.next, path.lanes & ~taken});
    if (block.kind == Block::Barrier) waitAtBarrier(w, path.block);
    return block.kind != Block::Barrier;
  }

  // join adds lanes to the path at their block, or makes one.
  static void join(Warp& w, Path path) {
    if (path.lanes == 0) return;
    u32 k = w.pathCount;
    while (k > 0 && w.paths[k - 1].block < path.block) k--;
    if (k > 0 && w.paths[k - 1].block == path.block) {
      w.paths[k - 1].lanes |= path.lanes;
      return;
    }
    for (u32 later = w.pathCount++; later > k; later--) w.paths[later] = w.paths[later - 1];
    w.paths[k] = path;
  }

  void waitAtBarrier(Warp& w, u32 barrier) {
    w.barrier = barrier;
    w.firstLane = machine.draw() % 32;
    if (++waiting[w.block] < warpsInBlock) return;
    waiting[w.block] = 0;
    for (u32 k = 0; k < warpsInBlock; k++) {
      Warp& other = warps[w.block * warpsInBlock + k];
      require(other.barrier == barrier, "the warps of a block reached different barriers,");
      ready.push_back(&other);
    }
  }

  // arrive moves a block to its next epoch, and wakes the warps that poll.
  void arrive(u32 block) {
    for (u32 k = 0; k < warpsInBlock; k++) warps[block * warpsInBlock + k].epoch++;
    if (block == 0) machine.counters.gridSyncs++;
    arrivals++;
    ready.insert(ready.end(), polling.begin(), polling.end());
    polling.clear();
  }
};
