package sweep

import "unsafe"

// lane holds one distance. All ones means unreached, and a distance leaves the top bit
// clear. So an unreached lane is the greatest as an unsigned number, and -1 as a signed one.
type lane interface{ uint16 | uint32 }

func unreached[T lane]() T { return ^T(0) }

// signed returns a lane's distance, or -1.
func signed[T lane](x T) int32 { return int32(x+1) - 1 }

func laneBytes[T lane]() int { return int(unsafe.Sizeof(T(0))) }

// maxLanes is the most lanes in a row, for any instruction set.
const maxLanes = 512

// Each layer starts with these rows, which have a fixed use.
const (
	unreachedRow = iota // no lane is reached
	limitRow            // the greatest distance that each lane keeps, for the flag clipped

	// The sums of the columns so far.
	columnSumRow
	columnMissingRow
	columnFarthestRow

	// The class in each lane, for the flag weighted.
	countRow          // its sources
	offsetLowRow      // the low 15 bits of the sum of their offsets
	offsetHighRow     // the rest of that sum
	offsetFarthestRow // their greatest offset

	// What makeKeys finds in each lane.
	nearestRow
	farthestRow
	hashRow

	fixedRows
)

// A step computes one row. It is a header of two words, and then two words for each
// term: a row to read, and a length to add, as plan.encode writes it. A row is named
// by its offset in bytes.
const (
	stepRow    = 0 // the word that names the row to write
	stepTerms  = 1 // the word that counts the terms; there is at least one
	stepHeader = 2
	termWords  = 2
)

// rowStats describes one row, with its lanes taken as signed numbers. Only sum is set
// without the flag rowDetail.
type rowStats = struct {
	sum               int64
	missing, farthest int32  // the number of unreached lanes, and the maximum
	nearest           uint32 // the unsigned minimum
}

// These flags ask relax for more than storing each row and finding its sum.
const (
	// rowDetail sets the other fields of rowStats.
	rowDetail = 1 << iota
	// columnSums adds the row to columnSumRow. An unreached lane leaves nonsense there.
	columnSums
	// columnDetail, in place of columnSums, counts the row in all three column rows.
	columnDetail
	// weighted, for 16-bit lanes, counts a lane once for each source in its class. With
	// rowDetail, the offsets of the unreached lanes are taken from sum, farthest
	// includes the offsets, and nearest is not set. It excludes the column flags.
	weighted
	// clipped first makes a lane unreached if it is greater than that of limitRow.
	clipped
)

const (
	// keyGroup divides the number of gates that makeKeys and spreadKeys are given.
	keyGroup = 8
	// hashFactor is the multiplier of a key's hash: any odd number with mixed bits.
	hashFactor = 0x6a4d
	// convolveGroup divides the number of sums that convolve is asked for.
	convolveGroup = 16
	// minPlusWidth is the fewest elements that a minPlus kernel takes.
	minPlusWidth = 8
)

// kernels are the inner loops of one instruction set. Each is defined by its twin, in
// twins.go. The assembly checks no bounds.
type kernels struct {
	rowBytes int
	minPlus  minPlusFunc
	narrow   laneKernels[uint16]
	wide     laneKernels[uint32]
}

// laneKernels work on rows of one lane width. Only 16-bit lanes need more than relax
// and drain.
type laneKernels[T lane] struct {
	// relax runs one step for each element of stats, and returns the number of words
	// that it read. A step's row is the minimum, over its terms, of their row plus their
	// length. If that is too great to be a distance, the lane may hold any value that is
	// also too great, and kernels may differ in which.
	relax func(rows []T, steps []uint32, stats []rowStats, flags uint32) int
	// drain adds a row to sums, and clears it.
	drain func(sums []uint64, row []T)
	// makeKeys reads the rows of the gates. For each lane, it writes the least distance
	// to nearestRow, the greatest to farthestRow, the key to keys, and the key's hash to
	// hashRow. An unreached gate stays so in the key.
	makeKeys func(keys, rows []T, gates []uint32)
	// spreadKeys copies each lane's key into the rows of the gates.
	spreadKeys func(keys, rows []T, gates []uint32)
	// convolve sets sums[x] to the sum of count · values[x+offset] over the bins, of which
	// there is at least one.
	convolve func(sums [][2]uint64, values [][2]uint32, bins []bin)
	// lookUp adds table[x+1] to a sum for each distance x, and table[0] for an unreached
	// lane. The number of sums is a multiple of keyGroup, and not 0.
	lookUp func(sums [][2]uint64, distances []T, table [][2]uint64)
	// sumLimbs sums each of the four tables of quotients.limbs over a row, whose
	// distances lie from nearest to farthest. Only AVX-512 has it.
	sumLimbs func(sums *[4]int32, row []T, table []int16, nearest, farthest int)
}

// term, for minPlus, is a row by its offset in elements, and a length to add to it.
type term = struct{ offset, length uint32 }

// minPlusFunc sets each element of dst to the least of itself and the terms, which are
// rows of src that do not overlap dst. It needs a term, and minPlusWidth elements.
type minPlusFunc func(dst, src []uint32, terms []term)

// apply is f for any number of terms and elements.
func (f minPlusFunc) apply(dst, src []uint32, terms []term) {
	if len(dst) < minPlusWidth || len(terms) == 0 {
		f = minPlusGo
	}
	f(dst, src, terms)
}
