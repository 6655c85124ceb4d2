//go:build linux && (amd64 || arm64)

package cuda

import (
	"slices"
	"testing"
	"time"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
	"github.com/boolblas/boolblas/semiring"
)

func TestLongCopiesTakeBothPinnedBuffers(t *testing.T) {
	useDevice(t, schedules[0])
	b := open(t, Options{})
	want := make([]uint32, 9<<20/4+1)
	for i := range want {
		want[i] = uint32(i) * 2654435761
	}
	must(t, b.do(func(s *driver.Session) {
		var a arena
		defer a.free(s)
		at := upload(s, &a, "a test", want)
		got := make([]uint32, len(want))
		driver.Download(s, got, at)
		equal(t, "the words are the same", slices.Equal(got, want), true)

		for _, levelBytes := range []int64{1, 2, 4} {
			levels := make([]int32, 4*int64(len(want))/levelBytes-1)
			packing{int64(len(levels)), levelBytes}.receive(s, levels, at)
			for i, level := range levels {
				offset := int64(i) * levelBytes
				if packed := want[offset/4] >> (8 * (offset % 4)) & (1<<(8*levelBytes) - 1); level != int32(packed)-1 {
					t.Errorf("level %d of %d bytes is %d, from %d", i, levelBytes, level, packed)
					break
				}
			}
		}
	}))
}

// A search along a path of n vertices has depth n-1, and a batch runs one level more.
func TestLevelsComeInTheFewestBytes(t *testing.T) {
	widths := map[int][2]int64{254: {1, 1}, 255: {1, 2}, 256: {2, 2}}
	if long {
		widths[65535], widths[65536] = [2]int64{2, 4}, [2]int64{4, 4}
	}
	s := useStandIn(t)
	s.set(t, "SMS", 1)
	s.set(t, "THREADS", 32)
	b := open(t, Options{})
	b.timeSlice = time.Hour
	for n, want := range widths {
		m := path(t, n)
		a := load(t, b, m, asNumbered)
		check := func(_ int, levels []int32) error { return expect("a search", levels, levelsOnHost(m, 0)) }
		single := s.during("BYTES_COPIED", func() {
			found, err := algorithms.BFS(t.Context(), a, []uint32{0}, algorithms.BFSOptions{})
			must(t, err)
			must(t, check(0, found.Levels))
		})
		batch := s.during("BYTES_COPIED", func() {
			must(t, semiring.FixedPointEach(t.Context(), a, semiring.Searches{Sources: []uint32{0}, Levels: check}))
		})
		equal(t, "bytes for a level", [2]int64{single / int64(n), batch / int64(n)}, want)
	}
}

func TestNextBatchRunsWhileLevelsAreDelivered(t *testing.T) {
	s := useStandIn(t)
	a := load(t, open(t, Options{BatchWidth: 2}), path(t, 20))
	var launches []int64
	before := s.get("LAUNCHES")
	must(t, semiring.FixedPointEach(t.Context(), a, semiring.Searches{
		Sources: []uint32{0, 1, 2, 3, 4},
		Levels: func(int, []int32) error {
			launches = append(launches, s.get("LAUNCHES")-before)
			return nil
		},
	}))
	// A batch takes two launches: its searches, and the packing of their levels.
	equal(t, "launches before each delivery", launches, []int64{3, 3, 5, 5, 6})
}

func TestStepsCopyNothingAndDoNotWait(t *testing.T) {
	s := useStandIn(t)
	const n = 3000
	a := load(t, open(t, Options{}), path(t, n), asNumbered)
	v, w, degrees := a.NewVector(), a.NewVector(), a.Rows().NewValues(1, 0)
	loop := semiring.NewLoop(t.Context())
	steps := func() {
		loop.Fill(v)
		loop.ReduceRows(w, a, semiring.PlusAnd(degrees))
		loop.Compute(degrees, degrees, semiring.Plus, semiring.Const(1), semiring.Mask(v))
		loop.Compare(w, degrees, semiring.Less, semiring.Const(2))
		loop.Set(w, 7)
	}
	steps() // which uploads the transpose
	var copied int64
	waits := s.during("WAITS", func() { copied = s.during("BYTES_COPIED", steps) })
	equal(t, "bytes and waits", []int64{copied, waits}, []int64{0, 0})
	copied = s.during("BYTES_COPIED", func() {
		equal(t, "indices", loop.AppendIndices(nil, w), []uint32{7, n - 1})
	})
	equal(t, "bytes for two words", copied, 4+2*16)
	must(t, loop.Err())
}

func TestKernelTime(t *testing.T) {
	s := useStandIn(t)
	b, m := open(t, Options{Cores: IntegerCores}), path(t, 3)
	a := load(t, b, m)
	checkSearch(t, a, m, 0, semiring.Auto)
	before, err := b.KernelTime()
	must(t, err)
	syncs := s.during("GRID_SYNCS", func() {
		for range 300 { // more launches than there are events
			checkSearch(t, a, m, 0, semiring.Auto)
		}
	})
	after, err := b.KernelTime()
	must(t, err)
	equal(t, "times", []time.Duration{before, after.Round(10 * time.Microsecond)}, []time.Duration{0, time.Duration(syncs) * 10 * time.Microsecond})
}
