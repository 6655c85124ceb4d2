// Pinned host memory, and copies into it that run beside the default stream.
//
// A copy takes place only when it is waited for. Until then its host buffer is
// inaccessible, so a program that reads it early crashes, and its source must
// not change.
#pragma once

#include <map>
#include <vector>

#include "memory.h"

struct PinnedBuffer {
  size_t size;
  bool inFlight = false;
};

struct Copy {
  char *to, *from;
  size_t size;
  uint32_t epoch;  // the first after the copy was issued
};

struct CUstream_st {
  std::vector<Copy> copies;
};

struct CUevent_st {
  bool recorded = false;
  uint32_t epoch = 0;  // the first after the event
  uint64_t nanoseconds = 0;
};

// Transfers holds a context's pinned buffers. Its methods return what is wrong,
// or null.
class Transfers {
 public:
  // The host has waited for all of the default stream's work before this epoch.
  uint32_t awaitedEpoch = FirstEpoch;

  size_t count() const { return buffers.size(); }

  void* allocate(size_t size) {
    void* p = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (p == MAP_FAILED) return nullptr;
    buffers[static_cast<char*>(p)] = {size};
    return p;
  }

  const char* release(void* p) {
    const auto found = buffers.find(static_cast<char*>(p));
    if (found == buffers.end() || found->second.inFlight) return "a free of no pinned buffer, or of one with a copy in flight";
    munmap(p, found->second.size);
    buffers.erase(found);
    return nullptr;
  }

  void releaseAll() {
    for (const auto& [p, buffer] : buffers) munmap(p, buffer.size);
    buffers.clear();
  }

  const char* issue(CUstream_st& stream, const Memory& memory, char* to, char* from, size_t size) {
    const auto found = buffers.find(to);
    if (found == buffers.end() || size > found->second.size) return "an asynchronous copy that does not go to a pinned buffer";
    if (found->second.inFlight) return "two copies in flight to one pinned buffer";
    if (!memory.written(from, size)) return "a copy of memory that was never written";
    if (memory.changedSince(awaitedEpoch, from, size)) return "a copy on another stream of memory whose writer was not waited for";
    found->second.inFlight = true;
    mprotect(to, size, PROT_NONE);
    stream.copies.push_back({to, from, size, memory.nextEpoch});
    return nullptr;
  }

  const char* complete(CUstream_st& stream, const Memory& memory) {
    const char* wrong = nullptr;
    for (const Copy& copy : stream.copies) {
      buffers[copy.to].inFlight = false;
      mprotect(copy.to, copy.size, PROT_READ | PROT_WRITE);
      if (memory.written(copy.from, copy.size) && !memory.changedSince(copy.epoch, copy.from, copy.size)) {
        memcpy(copy.to, copy.from, copy.size);
      } else {
        wrong = "memory changed, or was freed, before its copy was waited for";
      }
    }
    stream.copies.clear();
    return wrong;
  }

 private:
  std::map<char*, PinnedBuffer> buffers;
};
