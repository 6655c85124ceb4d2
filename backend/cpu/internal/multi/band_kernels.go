package multi

import "math/bits"

type (
	pullBandKernel  func(starts, rows []uint32, seen, old, next, fresh []line, common *line)
	tallyBandKernel func(starts, rows []uint32, seen, old, next, room []line, common *line, factor uint32, tallies []uint64)
)

// pullBandGo is a pull over one or more whole groups of consecutive vertices, whose rows are
// laid out as in a band. Old has their lines so far, and may be next. For vertex i of them,
// next[i] is old[i] plus what its neighbours have seen, and fresh[i] is its gain. Common is set
// to the AND of next.
func pullBandGo(starts, rows []uint32, seen, old, next, fresh []line, common *line) {
	*common = allLanes
	for i := range old {
		was := &old[i]
		a, b, c, d, e, f, g, h := was[0], was[1], was[2], was[3], was[4], was[5], was[6], was[7]
		for at, end := int(starts[i/group])+i%group, int(starts[i/group+1]); at < end; at += group {
			l := &seen[rows[at]]
			a, b, c, d, e, f, g, h = a|l[0], b|l[1], c|l[2], d|l[3], e|l[4], f|l[5], g|l[6], h|l[7]
		}
		now, gain := &next[i], &fresh[i]
		gain[0], gain[1], gain[2], gain[3] = a^was[0], b^was[1], c^was[2], d^was[3]
		gain[4], gain[5], gain[6], gain[7] = e^was[4], f^was[5], g^was[6], h^was[7]
		now[0], now[1], now[2], now[3], now[4], now[5], now[6], now[7] = a, b, c, d, e, f, g, h
		common[0], common[1], common[2], common[3] = common[0]&a, common[1]&b, common[2]&c, common[3]&d
		common[4], common[5], common[6], common[7] = common[4]&e, common[5]&f, common[6]&g, common[7]&h
	}
}

// pullThenTally defines tallyBand, which is a pullBand whose gains are tallied. It may overwrite
// room, which is as long as old.
func pullThenTally(pull pullBandKernel, tally func(fresh []line, factor uint32, tallies []uint64)) tallyBandKernel {
	return func(starts, rows []uint32, seen, old, next, room []line, common *line, factor uint32, tallies []uint64) {
		pull(starts, rows, seen, old, next, room, common)
		tally(room, factor, tallies)
	}
}

// tallyGo adds factor times the number of lanes in fresh[i] to tallies[i]. The length of fresh
// is a multiple of group.
func tallyGo(fresh []line, factor uint32, tallies []uint64) {
	for i := range fresh {
		l := &fresh[i]
		count := bits.OnesCount64(l[0]) + bits.OnesCount64(l[1]) + bits.OnesCount64(l[2]) + bits.OnesCount64(l[3]) +
			bits.OnesCount64(l[4]) + bits.OnesCount64(l[5]) + bits.OnesCount64(l[6]) + bits.OnesCount64(l[7])
		tallies[i] += uint64(count) * uint64(factor)
	}
}
