package sweep

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/cpu/internal/guard"
	"github.com/boolblas/boolblas/backend/cpu/internal/isa"
)

// testRows is the fixed rows, and then those that steps read and write.
const testRows = fixedRows + 16

// randomRows returns distances below limit. Some are unreached, and so is all of one
// lane and of one row.
func randomRows[T lane](random *rand.Rand, lanes, limit int) []T {
	rows := make([]T, testRows*lanes)
	for i := range rows {
		switch row := i / lanes; {
		case row >= countRow && row <= offsetFarthestRow:
			rows[i] = T(random.IntN(32))
		case row == testRows-1:
			rows[i] = unreached[T]()
		case row >= fixedRows && (random.IntN(4) == 0 || i%lanes == 5):
			rows[i] = ^T(0)
		default:
			rows[i] = T(random.IntN(limit))
		}
	}
	return rows
}

func randomSteps(random *rand.Rand, p *plan, count int) (steps []uint32) {
	offset := func() uint32 { return uint32(fixedRows+random.IntN(testRows-fixedRows)) * p.rowBytes }
	for range count {
		terms := 1 + random.IntN(5)
		steps = append(steps, offset(), uint32(terms))
		for range terms {
			steps = append(steps, offset(), p.encode(uint32(random.IntN(20))))
		}
	}
	return steps
}

func checkRelax[T lane](t *testing.T, k, twin laneKernels[T], p *plan, limit int, flags uint32) {
	const count = 30
	random, lanes := rand.New(rand.NewPCG(uint64(flags), 0)), int(p.rowBytes)/laneBytes[T]()
	want, steps := randomRows[T](random, lanes, limit), guard.Copy(t, randomSteps(random, p, count))
	got, gotStats, wantStats := guard.Copy(t, want), make([]rowStats, count), make([]rowStats, count)
	if read := k.relax(got, steps, gotStats, flags); read != len(steps) || twin.relax(want, steps, wantStats, flags) != read {
		t.Errorf("flags %d: read %d words of %d", flags, read, len(steps))
	}
	gotSums, wantSums := guard.Copy(t, filled[uint64](nil, lanes, 1<<40)), filled[uint64](nil, lanes, 1<<40)
	copy(got[len(got)-lanes:], got[fixedRows*lanes:]) // the last row ends at the guard page
	copy(want[len(want)-lanes:], want[fixedRows*lanes:])
	k.drain(gotSums, got[len(got)-lanes:])
	twin.drain(wantSums, want[len(want)-lanes:])
	if err := errors.Join(differ("rows", got, want), differ("stats", gotStats, wantStats), differ("sums", gotSums, wantSums)); err != nil {
		t.Errorf("%d-byte lanes, flags %d: %v", laneBytes[T](), flags, err)
	}
}

func checkKeys(t *testing.T, k, twin laneKernels[uint16], rowBytes int) {
	random, lanes := rand.New(rand.NewPCG(1, 0)), rowBytes/2
	for _, width := range []int{keyGroup, 2 * keyGroup} {
		var gates []uint32
		for _, row := range random.Perm(testRows - fixedRows)[:width] {
			gates = append(gates, uint32((fixedRows+row)*rowBytes))
		}
		want, wantKeys := randomRows[uint16](random, lanes, math.MaxInt16), make([]uint16, lanes*width)
		got, gotKeys, gates := guard.Copy(t, want), guard.Copy(t, wantKeys), guard.Copy(t, gates)
		k.makeKeys(gotKeys, got, gates)
		twin.makeKeys(wantKeys, want, gates)
		k.spreadKeys(gotKeys, got, gates)
		twin.spreadKeys(wantKeys, want, gates)
		if err := errors.Join(differ("keys", gotKeys, wantKeys), differ("rows", got, want)); err != nil {
			t.Errorf("%d gates: %v", width, err)
		}
	}
}

func checkMinPlus(t *testing.T, minPlus minPlusFunc) {
	random := rand.New(rand.NewPCG(1, 0))
	for n := minPlusWidth; n < 80; n++ {
		src := make([]uint32, 3*n)
		for i := range src {
			src[i] = min(random.Uint32(), noPath)
		}
		want, terms := slices.Clone(src[:n]), []term{{uint32(2 * n), 3}, {uint32(n - 1), noPath - 1}, {5, 1}}[:1+n%3]
		got := guard.Copy(t, want)
		minPlus(got, guard.Copy(t, src), guard.Copy(t, terms))
		minPlusGo(want, src, terms)
		if err := differ("row", got, want); err != nil {
			t.Errorf("%d elements: %v", n, err)
		}
	}
}

func checkLookUp(t *testing.T, k laneKernels[uint16]) {
	random := rand.New(rand.NewPCG(1, 0))
	table := guard.Copy(t, make([][2]uint64, 1+math.MaxInt16))
	for x := range table {
		table[x] = [2]uint64{random.Uint64(), random.Uint64()}
	}
	for _, n := range []int{keyGroup, 5 * keyGroup} {
		distances := guard.Copy(t, make([]uint16, n))
		for i := range distances {
			distances[i] = uint16(random.IntN(math.MaxInt16))
		}
		copy(distances[2:], []uint16{0, math.MaxInt16 - 1, unreached[uint16]()})
		want := slices.Clone(table[:n])
		got := guard.Copy(t, want)
		k.lookUp(got, distances, table)
		lookUpGo(want, distances, table)
		if err := differ("sums", got, want); err != nil {
			t.Errorf("%d distances: %v", n, err)
		}
	}
}

func checkConvolve(t *testing.T, k laneKernels[uint16]) {
	random := rand.New(rand.NewPCG(1, 0))
	for groups := 1; groups <= 4; groups++ {
		const lastOffset = 50
		want, values := make([][2]uint64, groups*convolveGroup), make([][2]uint32, groups*convolveGroup+lastOffset)
		for x := range values {
			values[x] = [2]uint32{random.Uint32(), random.Uint32()}
		}
		bins := []bin{newBin(1, lastOffset, maxClassSize), newBin(1, 0, 1), newBin(1, 7, 300), newBin(1, 8, maxClassSize)}[:groups]
		for x := range want {
			for _, b := range bins {
				for half, value := range values[x+int(offsetOf(b))] {
					want[x][half] += uint64(countOf(b)) * uint64(value)
				}
			}
		}
		got := guard.Copy(t, filled(nil, len(want), [2]uint64{7, 7}))
		k.convolve(got, guard.Copy(t, values), guard.Copy(t, bins))
		if err := differ("sums", got, want); err != nil {
			t.Errorf("%d bins: %v", len(bins), err)
		}
	}
}

// The portable tier has a packed relax, so there is a kernel to check on any machine.
func TestKernelsEqualTheirTwins(t *testing.T) {
	for _, set := range isa.Available() {
		t.Run(set.String(), func(t *testing.T) {
			k := kernelsFor(set)
			twin := twins(k.rowBytes)
			narrow, wide := &plan{rowBytes: uint32(k.rowBytes), narrow: true}, &plan{rowBytes: uint32(k.rowBytes)}
			for _, flags := range []uint32{0, rowDetail, columnSums, columnDetail, rowDetail | columnSums, rowDetail | columnDetail, clipped, clipped | rowDetail | columnDetail} {
				checkRelax(t, k.narrow, twin.narrow, narrow, 32_000, flags)
				checkRelax(t, k.wide, twin.wide, wide, 1<<30, flags)
			}
			checkRelax(t, k.narrow, twin.narrow, narrow, 32_000, weighted)
			checkRelax(t, k.narrow, twin.narrow, narrow, 32_000, weighted|rowDetail)
			checkKeys(t, k.narrow, twin.narrow, k.rowBytes)
			checkConvolve(t, k.narrow)
			checkLookUp(t, k.narrow)
			checkMinPlus(t, k.minPlus)
		})
	}
}

func TestRowsOfQuotientsAddUpToReciprocals(t *testing.T) {
	const longest = math.MaxInt16
	k, random := kernelsFor(isa.Best()), rand.New(rand.NewPCG(1, 0))
	w := worker[uint16]{run: &run{quotients: newQuotients(longest, k.narrow.sumLimbs != nil)}, kernels: k.narrow}
	w.quotients.limbs = guard.Copy(t, w.quotients.limbs)
	for _, nearest := range []int{0, 1, 2, 3, 4, 100, longest - 64, longest} {
		for _, spread := range []int{1, 63, 64, 65, 129, limbSpread, 5000} {
			row, want, reached := make([]uint16, k.rowBytes/2), backend.Harmonic{}, uint64(0)
			for i := range row {
				if row[i] = math.MaxUint16; i != 7 {
					d := min(nearest+random.IntN(spread), longest)
					row[i], want, reached = uint16(d), want.Add(backend.Reciprocal(uint32(d))), reached+uint64(min(d, 1))
				}
			}
			var stats rowStats
			describe(&stats, row, rowDetail)
			if got := w.sumQuotients(row, &stats).Add(backend.Harmonic{Fraction: reached}); got != want {
				t.Errorf("%d distances from %d: got %v, want %v", spread, nearest, got, want)
			}
		}
	}
}
