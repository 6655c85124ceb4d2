// Package cuda is the backend for NVIDIA GPUs of compute capability 8.0 and
// later. It implements BLEST (Elbek and Kaya): the matrix is stored as virtual
// slice sets, binary tensor cores multiply them with the frontier, and a whole
// search is one persistent kernel.
//
// The kernels are embedded, and the driver is loaded at run time, so a program
// needs driver 520 or later and nothing else: no toolkit and no cgo. [Open]
// returns an error where the GPU cannot be used; nothing falls back to the CPU.
//
// Results are put into the user's numbering on the device. Levels come back in 1, 2 or 4
// bytes, whichever the depth needs, through two pinned buffers, so the next batch runs while
// one is delivered. A traced search yields each 4,096 levels, and calls Trace once it is done.
// A FixedPointEach that is forced to pull runs as single steps.
//
// This backend has not yet run on a GPU. Its PTX runs in the tests on an
// emulator, and NVIDIA's assembler accepts it; docs/cuda.md tells what that shows
// and what it does not.
package cuda
