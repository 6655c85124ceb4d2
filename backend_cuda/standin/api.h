// The part of the CUDA driver API that the stand-in serves. With -DUSE_CUDA_H
// the compiler checks these values, and each function's signature, against
// NVIDIA's header.
#pragma once

#include <cstddef>

#define RESULTS(X)                                  \
  X(CUDA_SUCCESS, 0)                                \
  X(CUDA_ERROR_INVALID_VALUE, 1)                    \
  X(CUDA_ERROR_OUT_OF_MEMORY, 2)                    \
  X(CUDA_ERROR_NOT_INITIALIZED, 3)                  \
  X(CUDA_ERROR_STUB_LIBRARY, 34)                    \
  X(CUDA_ERROR_NO_DEVICE, 100)                      \
  X(CUDA_ERROR_INVALID_DEVICE, 101)                 \
  X(CUDA_ERROR_INVALID_CONTEXT, 201)                \
  X(CUDA_ERROR_NO_BINARY_FOR_GPU, 209)              \
  X(CUDA_ERROR_INVALID_PTX, 218)                    \
  X(CUDA_ERROR_JIT_COMPILER_NOT_FOUND, 221)         \
  X(CUDA_ERROR_UNSUPPORTED_PTX_VERSION, 222)        \
  X(CUDA_ERROR_INVALID_HANDLE, 400)                 \
  X(CUDA_ERROR_NOT_FOUND, 500)                      \
  X(CUDA_ERROR_NOT_READY, 600)                      \
  X(CUDA_ERROR_ILLEGAL_ADDRESS, 700)                \
  X(CUDA_ERROR_LAUNCH_TIMEOUT, 702)                 \
  X(CUDA_ERROR_LAUNCH_FAILED, 719)                  \
  X(CUDA_ERROR_COOPERATIVE_LAUNCH_TOO_LARGE, 720)   \
  X(CUDA_ERROR_SYSTEM_DRIVER_MISMATCH, 803)

#define DEVICE_ATTRIBUTES(X)                          \
  X(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT, 16)     \
  X(CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT, 17)      \
  X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR, 75) \
  X(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR, 76) \
  X(CU_DEVICE_ATTRIBUTE_COOPERATIVE_LAUNCH, 95)

#define FUNCTION_ATTRIBUTES(X) X(CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, 0)

#define STREAM_FLAGS(X) X(CU_STREAM_NON_BLOCKING, 1)

#define JIT_OPTIONS(X)            \
  X(CU_JIT_ERROR_LOG_BUFFER, 5)   \
  X(CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES, 6)

#ifdef USE_CUDA_H

#include <cuda.h>
#define CHECK(name, value) static_assert(name == value);
RESULTS(CHECK) DEVICE_ATTRIBUTES(CHECK) FUNCTION_ATTRIBUTES(CHECK) STREAM_FLAGS(CHECK) JIT_OPTIONS(CHECK)

// CUDA 13 hides the first version behind a macro, and its drivers still serve it.
#undef cuEventElapsedTime
extern "C" decltype(cuEventElapsedTime_v2) cuEventElapsedTime;

#else

#define DECLARE(name, value) name = value,
enum CUresult : int { RESULTS(DECLARE) };
enum CUdevice_attribute : int { DEVICE_ATTRIBUTES(DECLARE) };
enum CUfunction_attribute : int { FUNCTION_ATTRIBUTES(DECLARE) };
enum CUstream_flags : int { STREAM_FLAGS(DECLARE) };
enum CUjit_option : int { JIT_OPTIONS(DECLARE) };
using CUdevice = int;
using CUdeviceptr = unsigned long long;
using CUcontext = struct CUctx_st*;
using CUmodule = struct CUmod_st*;
using CUfunction = struct CUfunc_st*;
using CUevent = struct CUevent_st*;
using CUstream = struct CUstream_st*;

#endif
