package cpu

// batchCosts are rough times in nanoseconds for batches that are stored by lane, from
// profiles on a 2.6 GHz Ice Lake. Package panel has those of the other form.
type batchCosts struct {
	// One level of a search takes lane for each lane, whatever its frontier.
	lane float64
	// It also takes vertex for each bit of the frontier and edge for each of its edges,
	// or tileVertex for each bit on tiles, or pullVertex for each vertex of each lane.
	vertex, edge, tileVertex, pullVertex float64
	// convert moves one bit to the other form, and laneBit makes room for one.
	convert, laneBit float64
}

var measuredBatchCosts = batchCosts{
	lane:   150,
	vertex: 8, edge: 2, tileVertex: 8, pullVertex: 2,
	convert: 8, laneBit: 0.05,
}

// batchShare is how many times more work than a vector a batch needs to gain from a
// thread: its lines take longer to move between cores.
const batchShare = 4
