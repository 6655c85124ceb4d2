// What each kind of access asks of a word's shadow. A race fails the launch
// whichever thread comes first.
#pragma once

#include "warp.h"

// Access is one thread's use of one 32-bit word.
struct Access {
  Cell& cell;
  u32 word;  // as it is before the access
  u32 epoch, thread;

  void require(bool holds, const char* otherwise) const { ::require(holds, otherwise, thread % 32); }
};

inline void checkLoad(const Access& a) {
  Cell& c = a.cell;
  a.require(c.written != Unwritten, "a load of memory that was never written");
  a.require(c.written < a.epoch || c.writer == a.thread, "a race: a load of a word that another thread wrote since the last grid sync");
  c.reader = c.read == a.epoch && c.reader != a.thread ? Several : u16(a.thread);
  c.read = a.epoch;
}

inline void checkConstantLoad(const Access& a) {
  a.require(a.cell.written == WrittenByHost, "a non-coherent load of memory that the host did not write");
}

inline void checkStore(const Access& a) {
  Cell& c = a.cell;
  a.require((c.written < a.epoch || c.writer == a.thread) && (c.read < a.epoch || c.reader == a.thread),
            "a race: a store to a word that another thread used since the last grid sync");
  c.written = a.epoch;
  c.writer = a.thread;
}

// checkSharedStore admits a store or an atomic that others may make too.
inline void checkSharedStore(const Access& a) {
  Cell& c = a.cell;
  a.require((c.written < a.epoch || (c.written == a.epoch && c.writer == Atomically)) && c.read < a.epoch,
            "a race: an atomic on a word that was loaded or stored since the last grid sync");
  if (c.written < a.epoch) c.before = a.word;
  c.written = a.epoch;
  c.writer = Atomically;
}

inline void checkAtomic(const Access& a) {
  a.require(a.cell.written != Unwritten, "an atomic on memory that was never written");
  checkSharedStore(a);
}

inline void checkGlance(const Access& a) {
  a.require(a.cell.written != Unwritten, "a glance at memory that was never written");
  a.require(a.cell.written < a.epoch || a.cell.writer == Atomically, "a race: a glance at a word that was stored since the last grid sync");
}

inline void checkBarrier(const Access& a) { a.require(a.cell.written != Unwritten, "a barrier on memory that was never written"); }
