// Fibers: one for each lane, all on the calling thread.
#pragma once

#include <cstddef>

#if defined(__x86_64__) && !defined(PORTABLE_FIBERS)

struct Fiber {
  void* stack;
  void* frame;
  void (*resume)();
};

// The entry must never return.
inline void startFiber(Fiber& f, char* stack, size_t size, void (*entry)()) {
  f = {stack + size - sizeof(void*), nullptr, entry};
}

// Calling each register clobbered has the compiler save just the live ones.
[[gnu::always_inline]] inline void switchFiber(Fiber* from, Fiber* to) {
  asm volatile(
      "lea 1f(%%rip), %%rax\n"
      "mov %%rsp, 0(%0)\n"
      "mov %%rbp, 8(%0)\n"
      "mov %%rax, 16(%0)\n"
      "mov 0(%1), %%rsp\n"
      "mov 8(%1), %%rbp\n"
      "jmp *16(%1)\n"
      "1:"
      : "+D"(from), "+S"(to)
      :
      : "rax", "rbx", "rcx", "rdx", "r8", "r9", "r10", "r11", "r12", "r13", "r14", "r15", "xmm0", "xmm1", "xmm2", "xmm3",
        "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15", "memory", "cc");
}

#else  // far slower: each switch is a system call

#include <ucontext.h>

using Fiber = ucontext_t;

inline void startFiber(Fiber& f, char* stack, size_t size, void (*entry)()) {
  getcontext(&f);
  f.uc_stack.ss_sp = stack;
  f.uc_stack.ss_size = size;
  makecontext(&f, entry, 0);
}

inline void switchFiber(Fiber* from, Fiber* to) { swapcontext(from, to); }

#endif
