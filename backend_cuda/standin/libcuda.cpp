// A stand-in for libcuda.so.1, for tests. It runs the PTX that translate/ has
// prepared, counts its work, and refuses whatever a GPU would, or might, get wrong.
//
// The translator turns each instruction into a loop over 32 lanes, and refuses one that it
// does not know. The MMA follows the fragment layout of the PTX manual. Warps and lanes are
// shuffled by a seed, and half of the cached reads that may be stale return the old value.
//
// It fails on:
//   - a data race: a word that two threads touch between grid syncs, unless both read or
//     both are atomic, in whichever order they ran;
//   - a read of unwritten memory, and an access that is misaligned or outside the device's
//     allocations;
//   - a warp instruction or barrier that only some lanes or warps reach;
//   - a pinned buffer that is read before its copy is waited for, and a copy that races
//     with a kernel;
//   - a call with no current context, a grid too large for a cooperative launch, and a leak.
//
// These variables start with BOOLBLAS_STANDIN_:
//   DEVICES  the number of devices, up to 8; 1 by default
//   MEMORY   the bytes of each; 2147483648 by default
//   SEED     the schedule; 1 by default
//   REPORT   a file that is kept up to date with the process's counts, as rows of "counter"
//            and "value". They include the check in Open.
//   TRACE    1 lists each launch and copy on standard error

#include <fcntl.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <set>
#include <utility>

#include "api.h"
#include "grid.h"
#include "streams.h"

constexpr int maxDevices = 8;

struct CUctx_st {
  Memory memory;
  Transfers transfers;
  std::set<CUmodule> modules;
  std::set<CUstream> streams;
  std::set<CUevent> events;
  int holders = 0;
  CUresult sticky = CUDA_SUCCESS;
};

struct CUmod_st {
  u64 hash;
};

namespace {

// Each setting starts from the variable BOOLBLAS_STANDIN_<name>, if it is set.
std::map<std::string, long long, std::less<>> settings = [] {
  std::map<std::string, long long, std::less<>> s = {
      {"DEVICES", 1},     {"MEMORY", 2ll << 30}, {"SEED", 1},    {"SMS", 3},       {"BLOCKS_PER_SM", 1},
      {"THREADS", 64},    {"CAPABILITY", 80},    {"DRIVER", 11080}, {"COOPERATIVE", 1},
      {"WATCHDOG", 0},    {"SPILLS", 0},         {"TRACE", 0},
      {"INIT_ERROR", 0},  {"MODULE_ERROR", 0},   {"LAUNCH_ERROR", 0}, {"BROKEN_MMA", 0}, {"QUIET", 0}};
  for (auto& [name, value] : s) {
    if (const char* text = getenv(("BOOLBLAS_STANDIN_" + name).c_str())) value = atoll(text);
  }
  machine.random = s["SEED"];
  return s;
}();

long long setting(const char* name) { return settings.find(name)->second; }

std::mutex mutex;
CUctx_st contexts[maxDevices];
thread_local std::vector<CUcontext> current;
bool initialized = false;
Grid grid;
std::string lastComplaint;

CUresult refuse(CUresult code, const std::string& why) {
  lastComplaint = why;
  if (setting("QUIET") == 0) fprintf(stderr, "CUDA stand-in: %s\n", why.c_str());
  return code;
}

// report rewrites the file that BOOLBLAS_STANDIN_REPORT names. Counts only grow,
// so the new text covers the old.
void report() {
  static const int file = [] {
    const char* path = getenv("BOOLBLAS_STANDIN_REPORT");
    if (!path || !*path) return -1;
    const int opened = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (opened < 0) fprintf(stderr, "CUDA stand-in: no report in %s: %s\n", path, strerror(errno));
    return opened;
  }();
  if (file < 0) return;
  const Counters& c = machine.counters;
  const std::pair<const char*, u64> rows[] = {{"launches", c.launches}, {"bytes_copied", c.bytesCopied},
                                              {"warp_instructions", c.warpInstructions}, {"atomics", c.atomics},
                                              {"sectors", c.sectors}, {"mmas", c.mmas}};
  std::string text = "counter\tvalue\n";
  for (const auto& [name, value] : rows) text += std::string(name) + "\t" + std::to_string(value) + "\n";
  if (pwrite(file, text.data(), text.size(), 0) < 0) perror("CUDA stand-in: writing the report");
}

CUresult copied(size_t bytes) {
  machine.counters.bytesCopied += bytes;
  if (setting("TRACE") != 0) fprintf(stderr, "CUDA stand-in: copy %zu\n", bytes);
  report();
  return CUDA_SUCCESS;
}

// awaited notes that the host has waited for the default stream, up to an epoch.
CUresult awaited(CUctx_st& c, u32 epoch) {
  if (epoch > c.transfers.awaitedEpoch) machine.counters.waits++;
  c.transfers.awaitedEpoch = std::max(c.transfers.awaitedEpoch, epoch);
  return CUDA_SUCCESS;
}

CUresult refuseIf(const char* wrong) { return wrong ? refuse(CUDA_ERROR_INVALID_VALUE, wrong) : CUDA_SUCCESS; }

u64 hashOf(const char* text) {
  u64 hash = 14695981039346656037ull;
  for (; *text != 0; text++) hash = (hash ^ u8(*text)) * 1099511628211ull;
  return hash;
}

template <class Handle> CUresult destroy(std::set<Handle>& handles, Handle handle) {
  if (handles.erase(handle) == 0) return CUDA_ERROR_INVALID_HANDLE;
  delete handle;
  return CUDA_SUCCESS;
}

template <class Handle> void destroyAll(std::set<Handle>& handles) {
  for (Handle handle : std::exchange(handles, {})) delete handle;
}

int deviceCount() { return std::min<int>(setting("DEVICES"), maxDevices); }

template <class F> CUresult withDevice(CUdevice device, F call) {
  const std::lock_guard lock(mutex);
  if (!initialized) return refuse(CUDA_ERROR_NOT_INITIALIZED, "a call before cuInit");
  if (device < 0 || device >= deviceCount()) return CUDA_ERROR_INVALID_DEVICE;
  return call(contexts[device]);
}

template <class F> CUresult withContext(F call) {
  const std::lock_guard lock(mutex);
  if (current.empty() || current.back()->holders == 0) {
    return refuse(CUDA_ERROR_INVALID_CONTEXT, "a call from a thread with no current context");
  }
  return current.back()->sticky != CUDA_SUCCESS ? current.back()->sticky : call(*current.back());
}

template <class F> CUresult withRange(CUdeviceptr address, size_t size, F call) {
  return withContext([&](CUctx_st& c) {
    char* p = reinterpret_cast<char*>(address);
    if (!c.memory.holds(p, size)) return refuse(CUDA_ERROR_INVALID_VALUE, "a copy or fill outside an allocation");
    return call(c.memory, p);
  });
}

int maxThreads(CUfunction f) { return std::min<int>(reinterpret_cast<const Kernel*>(f)->maxThreads, setting("THREADS")); }

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

// Three functions that a real driver lacks. The first marks the stand-in.
long long boolblasStandInGet(const char* name);
void boolblasStandInSet(const char* name, long long value);
void boolblasStandInComplaint(char* text, size_t size);

long long boolblasStandInGet(const char* name) {
  const std::lock_guard lock(mutex);
  const std::string_view what = name;
  if (what == "LAUNCHES") return machine.counters.launches;
  if (what == "BYTES_COPIED") return machine.counters.bytesCopied;
  if (what == "WARP_INSTRUCTIONS") return machine.counters.warpInstructions;
  if (what == "ATOMICS") return machine.counters.atomics;
  if (what == "SECTORS") return machine.counters.sectors;
  if (what == "MMAS") return machine.counters.mmas;
  if (what == "GRID_SYNCS") return machine.counters.gridSyncs;
  if (what == "WAITS") return machine.counters.waits;
  if (what == "BYTES_USED") return contexts[0].memory.used;
  return settings.at(name);
}

void boolblasStandInSet(const char* name, long long value) {
  const std::lock_guard lock(mutex);
  settings.at(name) = value;
  if (std::string_view(name) == "SEED") machine.random = value;
}

void boolblasStandInComplaint(char* text, size_t size) {
  const std::lock_guard lock(mutex);
  snprintf(text, size, "%s", std::exchange(lastComplaint, "").c_str());
}

CUresult cuGetErrorName(CUresult error, const char** name) {
#define NAME(result, value) \
  if (error == result) return *name = #result, CUDA_SUCCESS;
  RESULTS(NAME)
  *name = nullptr;
  return CUDA_ERROR_INVALID_VALUE;
}

CUresult cuInit(unsigned int flags) {
  const std::lock_guard lock(mutex);
  if (flags != 0) return CUDA_ERROR_INVALID_VALUE;
  if (setting("INIT_ERROR") != 0) return CUresult(setting("INIT_ERROR"));
  if (deviceCount() <= 0) return CUDA_ERROR_NO_DEVICE;
  initialized = true;
  report();
  return CUDA_SUCCESS;
}

CUresult cuDriverGetVersion(int* version) {
  const std::lock_guard lock(mutex);
  *version = setting("DRIVER");
  return CUDA_SUCCESS;
}

CUresult cuDeviceGetCount(int* count) {
  return withDevice(0, [&](CUctx_st&) { return *count = deviceCount(), CUDA_SUCCESS; });
}

CUresult cuDeviceGet(CUdevice* device, int ordinal) {
  return withDevice(ordinal, [&](CUctx_st&) { return *device = ordinal, CUDA_SUCCESS; });
}

CUresult cuDeviceGetName(char* name, int size, CUdevice device) {
  return withDevice(device, [&](CUctx_st&) { return snprintf(name, size, "boolblas stand-in"), CUDA_SUCCESS; });
}

CUresult cuDeviceTotalMem_v2(size_t* bytes, CUdevice device) {
  return withDevice(device, [&](CUctx_st&) { return *bytes = setting("MEMORY"), CUDA_SUCCESS; });
}

CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
  return withDevice(device, [&](CUctx_st&) {
    switch (attribute) {
      case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: return *value = setting("SMS"), CUDA_SUCCESS;
      case CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT: return *value = setting("WATCHDOG"), CUDA_SUCCESS;
      case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: return *value = setting("CAPABILITY") / 10, CUDA_SUCCESS;
      case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: return *value = setting("CAPABILITY") % 10, CUDA_SUCCESS;
      case CU_DEVICE_ATTRIBUTE_COOPERATIVE_LAUNCH: return *value = setting("COOPERATIVE"), CUDA_SUCCESS;
      default: return refuse(CUDA_ERROR_INVALID_VALUE, "an unknown device attribute");
    }
  });
}

CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
  return withDevice(device, [&](CUctx_st& c) { return c.holders++, *context = &c, CUDA_SUCCESS; });
}

// The last release resets the device, and finds the leaks.
CUresult cuDevicePrimaryCtxRelease_v2(CUdevice device) {
  return withDevice(device, [&](CUctx_st& c) {
    if (c.holders == 0) return refuse(CUDA_ERROR_INVALID_CONTEXT, "a context was released twice");
    if (--c.holders > 0) return CUDA_SUCCESS;
    const bool leaked = c.sticky == CUDA_SUCCESS &&
                        c.memory.count() + c.transfers.count() + c.modules.size() + c.streams.size() + c.events.size() > 0;
    c.memory.releaseAll();
    c.transfers.releaseAll();
    destroyAll(c.modules);
    destroyAll(c.streams);
    destroyAll(c.events);
    c.sticky = CUDA_SUCCESS;
    return leaked ? refuse(CUDA_ERROR_INVALID_VALUE, "a leak: memory or a handle outlived its context") : CUDA_SUCCESS;
  });
}

CUresult cuCtxPushCurrent_v2(CUcontext context) {
  const std::lock_guard lock(mutex);
  if (!context || context->holders == 0) return refuse(CUDA_ERROR_INVALID_CONTEXT, "a released context was made current");
  current.push_back(context);
  return CUDA_SUCCESS;
}

CUresult cuCtxPopCurrent_v2(CUcontext* context) {
  const std::lock_guard lock(mutex);
  if (current.empty()) return refuse(CUDA_ERROR_INVALID_CONTEXT, "a call from a thread with no current context");
  *context = current.back();
  current.pop_back();
  return CUDA_SUCCESS;
}

CUresult cuCtxSynchronize() {
  return withContext([](CUctx_st& c) { return awaited(c, c.memory.nextEpoch); });
}

CUresult cuModuleLoadDataEx(CUmodule* module, const void* image, unsigned int count, CUjit_option* options, void** values) {
  return withContext([&](CUctx_st& c) {
    if (count != 2 || options[0] != CU_JIT_ERROR_LOG_BUFFER || options[1] != CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES) {
      return refuse(CUDA_ERROR_INVALID_VALUE, "unknown JIT options");
    }
    const u64 hash = hashOf(static_cast<const char*>(image));
    const bool known = std::any_of(kernels, kernels + kernelCount, [&](const Kernel& k) { return k.module == hash; });
    if (setting("MODULE_ERROR") != 0 || !known) {
      snprintf(static_cast<char*>(values[0]), size_t(values[1]), "the stand-in rejects this module%s",
               known ? "" : ": it was built from other PTX, so run make standin again");
      return setting("MODULE_ERROR") != 0 ? CUresult(setting("MODULE_ERROR")) : CUDA_ERROR_INVALID_PTX;
    }
    c.modules.insert(*module = new CUmod_st{hash});
    return CUDA_SUCCESS;
  });
}

CUresult cuModuleUnload(CUmodule module) {
  return withContext([&](CUctx_st& c) { return destroy(c.modules, module); });
}

CUresult cuModuleGetFunction(CUfunction* function, CUmodule module, const char* name) {
  return withContext([&](CUctx_st& c) {
    if (c.modules.count(module) == 0) return CUDA_ERROR_INVALID_HANDLE;
    for (const Kernel* k = kernels; k < kernels + kernelCount; k++) {
      if (k->module != module->hash || strcmp(k->name, name) != 0) continue;
      *function = reinterpret_cast<CUfunction>(const_cast<Kernel*>(k));
      return CUDA_SUCCESS;
    }
    return refuse(CUDA_ERROR_NOT_FOUND, std::string("the PTX has no kernel ") + name);
  });
}

CUresult cuFuncGetAttribute(int* value, CUfunction_attribute attribute, CUfunction f) {
  return withContext([&](CUctx_st&) {
    if (attribute != CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK) return refuse(CUDA_ERROR_INVALID_VALUE, "an unknown attribute");
    return *value = maxThreads(f), CUDA_SUCCESS;
  });
}

CUresult cuOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, CUfunction f, int threads, size_t sharedBytes) {
  return withContext([&](CUctx_st&) {
    return *blocks = threads <= maxThreads(f) && sharedBytes == 0 ? setting("BLOCKS_PER_SM") : 0, CUDA_SUCCESS;
  });
}

CUresult cuMemGetInfo_v2(size_t* free, size_t* total) {
  return withContext([&](CUctx_st& c) {
    *total = setting("MEMORY");
    *free = *total - std::min(*total, c.memory.used);
    return CUDA_SUCCESS;
  });
}

CUresult cuMemAlloc_v2(CUdeviceptr* address, size_t size) {
  return withContext([&](CUctx_st& c) {
    if (size == 0 || size % 4 != 0) return refuse(CUDA_ERROR_INVALID_VALUE, "an allocation of no words, or part of one");
    // Windows' driver spills into host memory, where others fail.
    const size_t total = setting("SPILLS") != 0 ? Memory::span : setting("MEMORY");
    char* p = size <= total && c.memory.used <= total - size ? c.memory.allocate(size) : nullptr;
    return p ? (*address = CUdeviceptr(p), CUDA_SUCCESS) : CUDA_ERROR_OUT_OF_MEMORY;
  });
}

CUresult cuMemFree_v2(CUdeviceptr address) {
  return withContext([&](CUctx_st& c) {
    return c.memory.release(reinterpret_cast<char*>(address)) ? CUDA_SUCCESS
                                                              : refuse(CUDA_ERROR_INVALID_VALUE, "a free of no allocation");
  });
}

CUresult cuMemcpyHtoD_v2(CUdeviceptr to, const void* from, size_t size) {
  return withRange(to, size, [&](Memory& memory, char* p) {
    memcpy(p, from, size);
    memory.mark(p, size, WrittenByHost);
    return copied(size);
  });
}

CUresult cuMemcpyDtoH_v2(void* to, CUdeviceptr from, size_t size) {
  return withRange(from, size, [&](Memory& memory, char* p) {
    if (!memory.written(p, size)) return refuse(CUDA_ERROR_INVALID_VALUE, "a copy of memory that was never written");
    memcpy(to, p, size);
    awaited(*current.back(), memory.nextEpoch);
    return copied(size);
  });
}

CUresult cuMemsetD32_v2(CUdeviceptr to, unsigned int value, size_t count) {
  return withRange(to, 4 * count, [&](Memory& memory, char* p) {
    std::fill_n(reinterpret_cast<u32*>(p), count, value);
    memory.mark(p, 4 * count, WrittenByHost);
    return CUDA_SUCCESS;
  });
}

CUresult cuMemAllocHost_v2(void** p, size_t size) {
  return withContext([&](CUctx_st& c) { return (*p = c.transfers.allocate(size)) ? CUDA_SUCCESS : CUDA_ERROR_OUT_OF_MEMORY; });
}

CUresult cuMemFreeHost(void* p) {
  return withContext([&](CUctx_st& c) { return refuseIf(c.transfers.release(p)); });
}

CUresult cuStreamCreate(CUstream* stream, unsigned int flags) {
  return withContext([&](CUctx_st& c) {
    if (flags != CU_STREAM_NON_BLOCKING) return refuse(CUDA_ERROR_INVALID_VALUE, "a stream that would wait for the kernels");
    c.streams.insert(*stream = new CUstream_st);
    return CUDA_SUCCESS;
  });
}

CUresult cuStreamDestroy_v2(CUstream stream) {
  return withContext([&](CUctx_st& c) { return destroy(c.streams, stream); });
}

CUresult cuMemcpyDtoHAsync_v2(void* to, CUdeviceptr from, size_t size, CUstream stream) {
  return withRange(from, size, [&](Memory& memory, char* p) {
    CUctx_st& c = *current.back();
    if (c.streams.count(stream) == 0) return CUDA_ERROR_INVALID_HANDLE;
    const char* wrong = c.transfers.issue(*stream, memory, static_cast<char*>(to), p, size);
    return wrong ? refuseIf(wrong) : copied(size);
  });
}

CUresult cuStreamSynchronize(CUstream stream) {
  return withContext([&](CUctx_st& c) {
    return c.streams.count(stream) == 0 ? CUDA_ERROR_INVALID_HANDLE : refuseIf(c.transfers.complete(*stream, c.memory));
  });
}

CUresult cuEventCreate(CUevent* event, unsigned int flags) {
  return withContext([&](CUctx_st& c) {
    if (flags != 0) return refuse(CUDA_ERROR_INVALID_VALUE, "unknown flags for an event");
    c.events.insert(*event = new CUevent_st);
    return CUDA_SUCCESS;
  });
}

CUresult cuEventDestroy_v2(CUevent event) {
  return withContext([&](CUctx_st& c) { return destroy(c.events, event); });
}

CUresult cuEventRecord(CUevent event, CUstream stream) {
  return withContext([&](CUctx_st& c) {
    if (c.events.count(event) == 0 || stream) return CUDA_ERROR_INVALID_HANDLE;
    *event = {true, ++c.memory.nextEpoch, machine.nanoseconds()};
    return CUDA_SUCCESS;
  });
}

CUresult cuEventElapsedTime(float* milliseconds, CUevent start, CUevent end) {
  return withContext([&](CUctx_st& c) {
    if (c.events.count(start) == 0 || c.events.count(end) == 0 || !start->recorded || !end->recorded) return CUDA_ERROR_INVALID_HANDLE;
    if (std::max(start->epoch, end->epoch) > c.transfers.awaitedEpoch) return CUDA_ERROR_NOT_READY;
    *milliseconds = (end->nanoseconds - start->nanoseconds) / 1e6;
    return CUDA_SUCCESS;
  });
}

// As on a GPU, a kernel's failure shows in the calls that follow its launch.
CUresult cuLaunchCooperativeKernel(CUfunction f, unsigned int gridX, unsigned int gridY, unsigned int gridZ, unsigned int blockX,
                                   unsigned int blockY, unsigned int blockZ, unsigned int sharedBytes, CUstream stream,
                                   void** parameters) {
  return withContext([&](CUctx_st& c) {
    if (gridX == 0 || gridY != 1 || gridZ != 1 || blockX == 0 || blockX % 32 != 0 || blockX > unsigned(maxThreads(f)) ||
        blockY != 1 || blockZ != 1 || sharedBytes != 0 || stream || u64(gridX) * blockX >= Atomically) {
      return refuse(CUDA_ERROR_INVALID_VALUE, "a launch of an unexpected shape");
    }
    if (gridX > setting("SMS") * setting("BLOCKS_PER_SM")) {
      return refuse(CUDA_ERROR_COOPERATIVE_LAUNCH_TOO_LARGE, "a grid too large for a cooperative launch");
    }
    machine.counters.launches++;
    machine.brokenMma = setting("BROKEN_MMA") != 0;
    c.sticky = CUresult(setting("LAUNCH_ERROR"));
    const Kernel& k = *reinterpret_cast<const Kernel*>(f);
    if (setting("TRACE") != 0) fprintf(stderr, "CUDA stand-in: launch %s\n", k.name);
    if (c.sticky == CUDA_SUCCESS) {
      c.sticky = grid.run(k, parameters[0], gridX, blockX, c.memory);
      if (c.sticky != CUDA_SUCCESS) refuse(c.sticky, std::string(k.name) + ": " + grid.complaint);
    }
    report();
    return CUDA_SUCCESS;
  });
}

}  // extern "C"
#pragma GCC visibility pop
