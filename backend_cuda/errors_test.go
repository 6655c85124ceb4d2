//go:build linux && (amd64 || arm64)

package cuda

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/semiring"
)

// wantError checks that err is of a kind, if that is not nil, and has each phrase.
func wantError(tb testing.TB, err, kind error, phrases ...string) {
	tb.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		tb.Fatalf("got %v, want an error of kind %v", err, kind)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			tb.Errorf("%q lacks %q", err, phrase)
		}
	}
}

func TestOpen(t *testing.T) {
	useDevice(t, schedules[0])
	for _, cores := range []Cores{TensorCores, IntegerCores} {
		b, err := Open(0, Options{Cores: cores})
		must(t, err)
		equal(t, "emulated", b.Device().Emulated, !hasGPU)
		equal(t, "says emulated", strings.Contains(b.Device().String(), "emulated"), !hasGPU)
		must(t, errors.Join(b.Close(), b.Close()))
	}
}

func TestNoDriver(t *testing.T) {
	usePath(t, filepath.Join(t.TempDir(), "libcuda.so.1"))
	_, err := Devices()
	wantError(t, err, ErrUnavailable, "no NVIDIA driver", "install one")
	usePath(t, "libc.so.6")
	_, err = Open(0, Options{})
	wantError(t, err, ErrUnavailable, "libc.so.6")
}

func TestOpenNamesCauseAndRemedy(t *testing.T) {
	for _, c := range []struct {
		setting string
		value   int64
		phrases []string
	}{
		{"DEVICES", 0, []string{"CUDA_ERROR_NO_DEVICE", "nvidia-smi"}},
		{"DRIVER", 11040, []string{"CUDA 11.4", "520 or later"}},
		{"INIT_ERROR", 34, []string{"stub library"}},
		{"INIT_ERROR", 803, []string{"reboot"}},
		{"INIT_ERROR", 12345, []string{"cuInit: unknown error (12345)"}},
		{"CAPABILITY", 75, []string{"compute capability 7.5", "8.0"}},
		{"COOPERATIVE", 0, []string{"cooperative launch"}},
		{"MODULE_ERROR", 222, []string{"520 or later", "the stand-in rejects this module"}},
		{"MODULE_ERROR", 221, []string{"reinstall"}},
		{"BLOCKS_PER_SM", 0, []string{"no block of kernel"}},
		{"MEMORY", 1000, []string{"not enough memory on the GPU", "a GPU with more"}},
		{"BROKEN_MMA", 1, []string{"known-answer check", "a product gave a wrong answer"}},
		{"LAUNCH_ERROR", 719, []string{"known-answer check", "restart"}},
	} {
		t.Run(c.setting, func(t *testing.T) {
			useStandIn(t).set(t, c.setting, c.value)
			_, err := Open(0, Options{})
			wantError(t, err, ErrUnavailable, c.phrases...)
		})
	}
}

func TestOpenRefusesBadArguments(t *testing.T) {
	useStandIn(t)
	for _, o := range []Options{
		{Updates: 3}, {Cores: 3}, {Switching: 4}, {Eta: -1}, {Eta: math.NaN()}, {Eta: math.Inf(1)}, {BatchWidth: -1}, {BatchWidth: 257},
	} {
		_, err := Open(0, o)
		wantError(t, err, matrix.ErrArgument)
	}
	for _, ordinal := range []int{-1, 1} {
		_, err := Open(ordinal, Options{})
		wantError(t, err, ErrUnavailable, "there is no device")
	}
}

func TestStickyErrorIsKept(t *testing.T) {
	for code, phrase := range map[int64]string{702: "watchdog", 226: "(226)", 721: "(721)", 810: "(810)", 911: "(911)"} {
		t.Run(phrase, func(t *testing.T) {
			s := useStandIn(t)
			a := load(t, open(t, Options{}), path(t, 10))
			s.set(t, "LAUNCH_ERROR", code)
			for _, want := range []int64{1, 0} {
				equal(t, "launches", s.during("LAUNCHES", func() {
					_, err := algorithms.BFS(t.Context(), a, []uint32{0}, algorithms.BFSOptions{})
					wantError(t, err, nil, phrase, "restart")
				}), want)
			}
		})
	}
}

// A step that was accepted is not lost when the call that would launch it fails.
func TestStepsOutliveAFailedLaunch(t *testing.T) {
	s := useStandIn(t)
	s.set(t, "QUIET", 1)
	a := load(t, open(t, Options{}), path(t, 1000))
	v := a.NewVector(5)
	must(t, semiring.VxM(t.Context(), v, v, a))
	s.set(t, "SMS", 2)
	_, err := v.Indices()
	wantError(t, err, nil, "CUDA_ERROR_COOPERATIVE_LAUNCH_TOO_LARGE")
	s.set(t, "SMS", 3)
	got, err := v.Indices()
	must(t, err)
	equal(t, "indices", got, []uint32{6})
}

// Whichever allocation fails, the error says so, nothing leaks, and the same
// matrix works once there is room.
func TestEachAllocationMayFail(t *testing.T) {
	s := useStandIn(t)
	b, m := open(t, Options{}), randomGraph(t, 64, 200)
	search := func(a *semiring.Matrix) error {
		search := semiring.Search{Sources: []uint32{0}, Levels: make([]int32, 64), Transposed: true, Direction: semiring.Pull}
		_, err := semiring.FixedPoint(t.Context(), a, search)
		if err == nil {
			err = expect("a search", search.Levels, levelsOnHost(m.Transpose(), 0))
		}
		return err
	}
	use := func(a *semiring.Matrix) error {
		v, counts := a.NewVector(0), a.Rows().NewValues(1, 0)
		err := errors.Join(search(a), semiring.VxM(t.Context(), v, v, a, semiring.PlusAnd(counts)))
		if err != nil {
			return err
		}
		got, err := v.Indices()
		return errors.Join(err, expect("a product", got, m.Row(0)))
	}
	// The backend keeps its list of elements, once it has one.
	first, err := semiring.Load(t.Context(), b, m)
	must(t, err)
	must(t, errors.Join(use(first), first.Close()))
	idle, all := s.get("BYTES_USED"), s.get("MEMORY")
	for room, done := int64(0), false; !done; room += 32 {
		s.set(t, "MEMORY", idle+room)
		a, err := semiring.Load(t.Context(), b, m)
		if err == nil {
			err = use(a)
			s.set(t, "MEMORY", all)
			must(t, errors.Join(use(a), a.Close()))
		}
		if done = err == nil; !done {
			wantError(t, err, matrix.ErrMemory, "on the GPU")
		}
		equal(t, "bytes in use", s.get("BYTES_USED"), idle)
	}
}

func TestCloseBeforeMatrix(t *testing.T) {
	useDevice(t, schedules[0])
	b := open(t, Options{})
	a := load(t, b, path(t, 10))
	wantError(t, b.Close(), matrix.ErrArgument, "closed before its matrices")
	_, err := algorithms.BFS(t.Context(), a, []uint32{0}, algorithms.BFSOptions{})
	wantError(t, err, matrix.ErrArgument, "backend is closed")
}

func TestTwoDevices(t *testing.T) {
	useStandIn(t).set(t, "DEVICES", 2)
	devices, err := Devices()
	must(t, err)
	equal(t, "devices", len(devices), 2)
	m := randomGraph(t, 100, 400)
	var group errgroup.Group
	for _, ordinal := range []int{0, 1, 1} {
		b, err := Open(ordinal, Options{})
		must(t, err)
		t.Cleanup(func() { must(t, b.Close()) })
		a := load(t, b, m)
		group.Go(func() error {
			for source := range uint32(20) {
				r, err := algorithms.BFS(t.Context(), a, []uint32{source}, algorithms.BFSOptions{})
				if err != nil || !slices.Equal(r.Levels, levelsOnHost(m, source)) {
					return fmt.Errorf("wrong levels on device %d: %w", ordinal, err)
				}
			}
			return nil
		})
	}
	must(t, group.Wait())
}
