package driver

import (
	"fmt"
	"runtime"
	"unsafe"
)

const (
	warpSize = 32

	jitErrorLog        = 5 // CUjit_option
	jitErrorLogSize    = 6
	maxThreadsPerBlock = 0 // CUfunction_attribute
)

// LoadModule has the driver compile the context's kernels.
func (s *Session) LoadModule(ptx string) {
	if !s.OK() {
		return
	}
	image, log := append([]byte(ptx), 0), make([]byte, 4096)
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pinner.Pin(&log[0])
	options := [...]int32{jitErrorLog, jitErrorLogSize}
	values := [...]uintptr{uintptr(unsafe.Pointer(&log[0])), uintptr(len(log))}
	var module uintptr
	s.call(moduleLoadDataEx, uintptr(unsafe.Pointer(&module)), uintptr(unsafe.Pointer(&image[0])),
		uintptr(len(options)), uintptr(unsafe.Pointer(&options)), uintptr(unsafe.Pointer(&values)))
	if s.err == nil {
		s.c.module = module
	} else if log[0] != 0 {
		s.err = fmt.Errorf("%w\n%s", s.err, cString(log))
	}
}

// Kernel is a function of the module, with the largest grid that is resident
// all at once, as a grid sync needs.
type Kernel struct {
	handle          uintptr
	threads, blocks int
}

// Kernel finds a function of the module. Its block is its launch bound.
func (s *Session) Kernel(name string) Kernel {
	var (
		handle            uintptr
		threads, resident int32
	)
	text := append([]byte(name), 0)
	s.call(moduleGetFunction, uintptr(unsafe.Pointer(&handle)), s.c.module, uintptr(unsafe.Pointer(&text[0])))
	s.call(funcGetAttribute, uintptr(unsafe.Pointer(&threads)), maxThreadsPerBlock, handle)
	threads -= threads % warpSize
	s.call(occupancy, uintptr(unsafe.Pointer(&resident)), handle, uintptr(threads), 0)
	if s.OK() && (threads == 0 || resident == 0) {
		s.err = fmt.Errorf("no block of kernel %s fits a multiprocessor of this GPU", name)
	}
	return Kernel{handle, int(threads), int(resident) * s.c.device.multiprocessors}
}

// Launch starts k on no more blocks than hold that many warps, with args as
// its one parameter, and does not wait for it. It reports whether k was started.
func Launch[T any](s *Session, k Kernel, warps int64, args *T) bool {
	s.c.clock.record(s, 0)
	if !s.OK() {
		return false
	}
	blocks := min(max((warps*warpSize-1)/int64(k.threads)+1, 1), int64(k.blocks))
	var pinner runtime.Pinner
	defer pinner.Unpin()
	pinner.Pin(args)
	s.call(launchCooperativeKernel, k.handle, uintptr(blocks), 1, 1, uintptr(k.threads), 1, 1, 0, 0,
		uintptr(unsafe.Pointer(&args)))
	started := s.err == nil
	s.c.clock.record(s, 1)
	return started
}
