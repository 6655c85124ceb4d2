//go:build linux && (amd64 || arm64)

package cuda

import (
	_ "embed"
	"runtime"
	"strings"
	"testing"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/semiring"
)

//go:embed standin/faults.ptx
var faultsPTX string

func (s *standIn) wantComplaint(tb testing.TB, phrase string) {
	tb.Helper()
	if got := s.lastComplaint(); !strings.Contains(got, phrase) {
		tb.Errorf("the stand-in said %q, want %q", got, phrase)
	}
}

// runTestKernel runs a kernel of faults.ptx.
func runTestKernel(t *testing.T, kernel string, warps int64) error {
	library, devices, err := findDevices()
	must(t, err)
	c, err := library.Open(devices[0])
	must(t, err)
	defer func() { must(t, c.Close()) }()
	return c.Do(t.Context(), func(session *driver.Session) {
		session.LoadModule(faultsPTX)
		var a arena
		args := [2]driver.Pointer{a.alloc(session, "words", 4*64), a.filled(session, "zeros", 64, 0)}
		driver.Launch(session, session.Kernel(kernel), warps, &args)
		a.free(session)
	})
}

func TestStandInCounts(t *testing.T) {
	got := useStandIn(t).count(func() { must(t, runTestKernel(t, "knownCounts", 1)) })
	equal(t, "counts", got, counts{"LAUNCHES": 1, "BYTES_COPIED": 0, "WARP_INSTRUCTIONS": 9, "ATOMICS": 16, "SECTORS": 5, "MMAS": 0})
}

func TestStandInRefusesOtherPTX(t *testing.T) {
	useStandIn(t)
	b := open(t, Options{})
	wantError(t, b.do(func(s *driver.Session) { s.LoadModule(ptx + " ") }), nil, "built from other PTX")
}

func TestStandInFailsCopiesThatRaceWithKernels(t *testing.T) {
	s := useStandIn(t)
	s.set(t, "QUIET", 1)
	b := open(t, Options{})
	const words = 5 << 20 / 4 // for both pinned buffers
	receive := func(wait bool, use func(*driver.Session, driver.Pointer)) error {
		return b.do(func(session *driver.Session) {
			var a arena
			defer a.free(session)
			at := a.filled(session, "words", words, 1)
			if wait {
				session.Wait()
			}
			session.Receive(at, 4*words, func(int64, []byte) { use(session, at) })
		})
	}
	nothing := func(*driver.Session, driver.Pointer) {}
	must(t, receive(true, nothing))
	wantError(t, receive(false, nothing), nil)
	s.wantComplaint(t, "whose writer was not waited for")
	wantError(t, receive(true, func(session *driver.Session, at driver.Pointer) { session.Fill(at, words, 2) }), nil)
	s.wantComplaint(t, "before its copy was waited for")
}

func TestStandInFailsFaultyKernels(t *testing.T) {
	for kernel, phrase := range map[string]string{
		"faultPartialWarp":    "only some lanes",
		"faultPartialBarrier": "deadlock",
		"faultRace":           "a race",
		"faultUnwritten":      "never written",
		"faultOverrun":        "outside this device's allocations",
		"faultMisaligned":     "misaligned",
	} {
		t.Run(kernel, func(t *testing.T) {
			s := useStandIn(t)
			s.set(t, "QUIET", 1)
			wantError(t, runTestKernel(t, kernel, 6), nil, "restart")
			s.wantComplaint(t, phrase)
		})
	}
}

func TestStandInFailsOversizedGrid(t *testing.T) {
	s := useStandIn(t)
	s.set(t, "QUIET", 1)
	a := load(t, open(t, Options{}), path(t, 1000))
	s.set(t, "SMS", 2)
	_, err := semiring.FixedPoint(t.Context(), a, semiring.Search{Sources: []uint32{0}})
	wantError(t, err, nil, "CUDA_ERROR_COOPERATIVE_LAUNCH_TOO_LARGE")
}

func TestStandInFailsMisuseOfContexts(t *testing.T) {
	s := useStandIn(t)
	s.set(t, "QUIET", 1)
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	handle, err := purego.Dlopen(s.path, purego.RTLD_NOW)
	must(t, err)
	call := func(name string, want int32, args ...uintptr) {
		t.Helper()
		address, err := purego.Dlsym(handle, name)
		must(t, err)
		got, _, _ := purego.SyscallN(address, args...)
		equal(t, name, int32(got), want)
	}
	var pinner runtime.Pinner
	defer pinner.Unpin()
	out := new(uintptr)
	pinner.Pin(out)
	at := uintptr(unsafe.Pointer(out))

	call("cuInit", 0, 0)
	call("cuDevicePrimaryCtxRetain", 0, at, 0)
	context := *out
	call("cuMemAlloc_v2", 201, at, 4)
	s.wantComplaint(t, "no current context")
	call("cuCtxPushCurrent_v2", 0, context)
	call("cuMemAlloc_v2", 0, at, 4)
	call("cuCtxPopCurrent_v2", 0, at)
	call("cuDevicePrimaryCtxRelease_v2", 1, 0)
	s.wantComplaint(t, "a leak")
}
