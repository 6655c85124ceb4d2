package cpu

// batchCosts are rough times in nanoseconds for batches that are stored by lane, from
// profiles on a 2.6 GHz Ice Lake. Package panel has those of the other form.
type batchCosts struct {
	// One level of a search takes lane for each lane, whatever its frontier.
	lane float64
	// It also takes vertex for each bit of the frontier and edge for each of its edges,
	// or tileVertex for each bit on tiles, or pullVertex for each vertex of each lane.
	vertex, edge, tileVertex, pullVertex float64
	// missing is the share by which cache misses add to that, from cachedLaneBits on.
	missing float64
	// convert moves one bit to the other form, and laneBit makes room for one.
	convert, laneBit float64
}

var measuredBatchCosts = batchCosts{
	lane:   150,
	vertex: 8, edge: 2, tileVertex: 8, pullVertex: 2, missing: 0.6,
	convert: 4, laneBit: 0.05,
}

const (
	// panelShare and laneShare are how many times more work than a vector a batch needs
	// to gain from a thread. A lane stays with one core, but the lines of a panel move.
	panelShare, laneShare = 25, 3
	// A batch of up to narrowBatch lanes has too little to share, and goes by lane unless
	// other operations keep converting it.
	narrowBatch = 8
	// A frontier and a visited set of cachedLaneBits each are about thrice the L2 cache.
	cachedLaneBits = 16 << 20
)
