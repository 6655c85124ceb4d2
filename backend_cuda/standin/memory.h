// Device memory, with a shadow that knows who last touched each word and when.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <deque>
#include <map>

// Time is counted in epochs: the stretches between grid syncs and launches.
enum : uint32_t { Unallocated, Unwritten, WrittenByHost, FirstEpoch };

// What stands in a Cell for a thread's number.
constexpr uint16_t Several = 0xFFFF, Atomically = 0xFFFE;

struct Cell {
  uint32_t written;
  uint32_t read;
  uint16_t writer;
  uint16_t reader;
  // The word as the epoch of the last atomic began. If the host wrote the word,
  // this is the epoch in which it did.
  uint32_t before;
};

class Memory {
 public:
  static constexpr size_t span = size_t(8) << 30;
  char* base = nullptr;
  Cell* cells = nullptr;
  size_t used = 0;
  uint32_t nextEpoch = FirstEpoch;

  size_t count() const { return blocks.size(); }

  // A block is aligned as the driver's are, poisoned, and as close as that
  // allows to an inaccessible page. The shadow has its exact bounds.
  char* allocate(size_t size) {
    if (!reserve() || size > span / 2) return nullptr;
    size_t room = page;
    while (room < size) room *= 2;
    std::deque<char*>& spare = spares[room];
    char* start;
    if (spare.size() > (room < large ? quarantine : 0)) {
      start = spare.front();
      spare.pop_front();
    } else {
      start = base + top + page;
      if (top + room + 2 * page > span || mprotect(start, room, PROT_READ | PROT_WRITE) != 0) return nullptr;
      top += page + room;
    }
    char* p = start + (room - size) / 256 * 256;
    memset(p, 0xA5, size);
    mark(p, size, Unwritten);
    blocks[p] = {start, room, size};
    used += size;
    return p;
  }

  bool release(char* p) {
    const auto found = blocks.find(p);
    if (found == blocks.end()) return false;
    const Block b = found->second;
    if (b.room < large) {
      mark(p, b.size, Unallocated);
    } else {
      madvise(b.start, b.room, MADV_DONTNEED);
      madvise(cellOf(b.start), b.room / 4 * sizeof(Cell), MADV_DONTNEED);
    }
    spares[b.room].push_back(b.start);
    used -= b.size;
    blocks.erase(found);
    return true;
  }

  void releaseAll() {
    while (!blocks.empty()) release(blocks.begin()->first);
  }

  // holds reports whether whole words from p on lie in one block.
  bool holds(char* p, size_t size) const {
    auto after = blocks.upper_bound(p);
    if (after == blocks.begin() || (uintptr_t(p) | size) % 4 != 0) return false;
    const auto& [start, block] = *--after;
    return size <= block.size && size_t(p - start) <= block.size - size;
  }

  bool written(char* p, size_t size) const {
    return std::all_of(cellOf(p), cellOf(p + size), [](const Cell& c) { return c.written >= WrittenByHost; });
  }

  bool changedSince(uint32_t epoch, char* p, size_t size) const {
    return std::any_of(cellOf(p), cellOf(p + size), [&](const Cell& c) { return (c.written == WrittenByHost ? c.before : c.written) >= epoch; });
  }

  void mark(char* p, size_t size, uint32_t state) { std::fill(cellOf(p), cellOf(p + size), Cell{state, 0, 0, 0, nextEpoch++}); }

 private:
  static constexpr size_t large = 1 << 20, quarantine = 8;
  const size_t page = sysconf(_SC_PAGESIZE);

  struct Block {
    char* start;
    size_t room, size;
  };
  std::map<char*, Block> blocks;
  std::map<size_t, std::deque<char*>> spares;
  size_t top = 0;

  Cell* cellOf(const char* p) const { return cells + (p - base) / 4; }

  bool reserve() {
    constexpr int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    if (base) return true;
    void* data = mmap(nullptr, span, PROT_NONE, flags, -1, 0);
    void* shadow = mmap(nullptr, span / 4 * sizeof(Cell), PROT_READ | PROT_WRITE, flags, -1, 0);
    if (data == MAP_FAILED || shadow == MAP_FAILED) return false;
    base = static_cast<char*>(data);
    cells = static_cast<Cell*>(shadow);
    return true;
  }
};
