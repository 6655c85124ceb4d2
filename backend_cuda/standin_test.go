//go:build linux && (amd64 || arm64)

package cuda

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// long is set by CI: it asks for the long tests, and forbids a skip.
var long = os.Getenv("BOOLBLAS_CUDA_LONG") != ""

// standIn is the library in standin/. Its settings are global, so no test that
// uses it is parallel.
type standIn struct {
	path      string
	get       func(name string) int64
	put       func(name string, value int64)
	complaint func(text []byte, size int)
}

var loadStandIn = sync.OnceValues(func() (*standIn, error) {
	folder := os.Getenv("BOOLBLAS_STANDIN")
	if folder == "" {
		// go test's cache sees only the files that this process touches.
		sources, _ := filepath.Glob("*/*.*")
		translator, _ := filepath.Glob("standin/translate/*")
		for _, source := range append(sources, translator...) {
			if _, err := os.Stat(source); err != nil {
				return nil, err
			}
		}
		build := exec.Command("sh", "scripts/standin.sh")
		build.Stderr = os.Stderr
		out, err := build.Output()
		if err != nil {
			return nil, fmt.Errorf("building the stand-in: %w", err)
		}
		folder = strings.TrimSpace(string(out))
	}
	s := &standIn{path: filepath.Join(folder, "libcuda.so.1")}
	handle, err := purego.Dlopen(s.path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		return nil, err
	}
	purego.RegisterLibFunc(&s.get, handle, "boolblasStandInGet")
	purego.RegisterLibFunc(&s.put, handle, "boolblasStandInSet")
	purego.RegisterLibFunc(&s.complaint, handle, "boolblasStandInComplaint")
	return s, nil
})

// hasGPU is settled before the stand-in can take the driver's name.
var hasGPU = func() bool {
	devices, err := Devices()
	return err == nil && !devices[0].Emulated && devices[0].Unusable == nil
}()

func needCompiler(tb testing.TB) {
	tb.Helper()
	machine, err := exec.Command("g++", "-dumpmachine").Output()
	if err == nil && bytes.HasPrefix(machine, []byte(map[string]string{"amd64": "x86_64", "arm64": "aarch64"}[runtime.GOARCH])) {
		return
	}
	if long {
		tb.Fatalf("no g++ for %s", runtime.GOARCH)
	}
	tb.Skipf("no g++ for %s to build the CUDA stand-in with", runtime.GOARCH)
}

// useStandIn makes the stand-in the driver until the test ends, and then checks
// that its memory is all free.
func useStandIn(tb testing.TB) *standIn {
	tb.Helper()
	needCompiler(tb)
	s, err := loadStandIn()
	if err != nil {
		tb.Fatal(err)
	}
	usePath(tb, s.path)
	s.set(tb, "SEED", 1)
	tb.Cleanup(func() {
		if used := s.get("BYTES_USED"); used != 0 {
			tb.Errorf("%d bytes are still allocated", used)
		}
	})
	return s
}

func usePath(tb testing.TB, path string) {
	before := driver.Path
	driver.Path = path
	tb.Cleanup(func() { driver.Path = before })
}

// set changes a setting until the test ends.
func (s *standIn) set(tb testing.TB, name string, value int64) {
	before := s.get(name)
	s.put(name, value)
	tb.Cleanup(func() { s.put(name, before) })
}

// during returns how much a counter grows while work runs.
func (s *standIn) during(counter string, work func()) int64 {
	before := s.get(counter)
	work()
	return s.get(counter) - before
}

// lastComplaint returns and forgets why the stand-in last refused something.
func (s *standIn) lastComplaint() string {
	text := make([]byte, 512)
	s.complaint(text, len(text))
	return string(text[:bytes.IndexByte(text, 0)])
}

// schedule is a seed for the warps' turns, and the stand-in's shape.
type schedule struct{ seed, multiprocessors, resident, threads int64 }

var schedules = []schedule{{1, 3, 1, 64}, {2, 2, 1, 32}, {3, 2, 2, 96}, {4, 2, 1, 512}}

// useDevice uses a real GPU if there is one, and otherwise the stand-in.
func useDevice(tb testing.TB, on schedule) {
	tb.Helper()
	if hasGPU {
		return
	}
	s := useStandIn(tb)
	s.set(tb, "SEED", on.seed)
	s.set(tb, "SMS", on.multiprocessors)
	s.set(tb, "BLOCKS_PER_SM", on.resident)
	s.set(tb, "THREADS", on.threads)
}

// open leaves out the known-answer check, so that it hides no other test.
func open(tb testing.TB, o Options) *Backend {
	tb.Helper()
	b, err := openUnchecked(0, o)
	must(tb, err)
	tb.Cleanup(func() { must(tb, b.Close()) })
	return b
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
