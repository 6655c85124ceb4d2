package multi

import "context"

// A tally holds a count of at most width in its low bits, and a sum of levels above them.
const (
	tallyCountBits = 10
	// maxTallyLevel keeps what one lane adds to a tally within 32 bits.
	maxTallyLevel = 1<<(32-tallyCountBits) - 1
)

// bandRun moves a band over the graph. The batch's lines are indexed by place.
//
// A band is larger than the cache, so one pass over it advances several levels. Each level
// follows the one before it as closely as it can, while the lines are still in the cache.
type bandRun struct {
	*batch
	sink *sumSink
	// lanes has those in use, and padded is the number of places, rounded up to whole groups.
	lanes  line
	padded int
	// cleared is the number of places whose lines belong to this run.
	cleared int
	// tallied is set if the sink wants only what the tallyBand kernel sums.
	tallied bool
	// The pass advances len(cursors) levels from firstLevel on. Each has pulled the strips
	// before its cursor.
	firstLevel int
	cursors    []int
}

func (r *bandRun) run(ctx context.Context, seeds []uint32) error {
	d, count := r.band, len(r.band.vertices)
	r.padded = (count + group - 1) / group * group
	lastLevel := len(d.ringEnds) + 2*maxSeedRadius + levelsPerPass // an upper bound
	r.tallied = r.sink.takesTallies() && lastLevel <= maxTallyLevel
	for lane := range seeds {
		setLane(&r.lanes, lane)
	}
	r.clearUpTo(d.ringEnds[0])
	r.dirtyLines = max(r.dirtyLines, r.padded)
	for lane, v := range seeds {
		setLane(&r.seen[d.place[v]], lane)
	}
	levels := levelsPerPass
	if d.alternates { // each ring takes part in half of them
		levels *= 2
	}
	if r.sink.positions != nil { // the sums by source are kept for one level at a time
		levels = 1
	}
	unfinished := 0 // the first such strip
	for r.firstLevel = 1; r.firstLevel <= r.maxDepth && unfinished < len(d.strips); r.firstLevel += levels {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.cursors = r.cursors[:0]
		for range min(levels, r.maxDepth-r.firstLevel+1) {
			r.cursors = append(r.cursors, unfinished)
		}
		r.advance(len(r.cursors)-1, count)
		for unfinished < len(d.strips) && d.strips[unfinished].finished {
			unfinished++
		}
	}
	if r.tallied {
		r.sink.byTarget.recordTallies(d.vertices, d.tallies)
		clear(d.tallies[:r.padded])
	}
	return nil
}

// clearUpTo prepares the lines before a place for their first use. To leave that until then
// saves a pass through memory, since they stay in the cache.
func (r *bandRun) clearUpTo(end int) {
	end = min(end, r.padded)
	if end <= r.cleared {
		return
	}
	clear(r.seen[r.cleared:end])
	clear(r.next[r.cleared:end])
	for place := max(r.cleared, len(r.band.vertices)); place < end; place++ { // these fill the last group, and are finished
		r.seen[place], r.next[place] = r.lanes, r.lanes
	}
	r.cleared = end
}

// advance brings cursor k up to a place, or to the end of the rings that its level can reach.
//
// Before a strip is pulled, the level before must have passed all its neighbours. That level
// has then written the lines which this one reads, and read those which this one overwrites.
func (r *bandRun) advance(k, end int) {
	d, level := r.band, r.firstLevel+k
	end = min(end, d.ringEnds[min(level, len(d.ringEnds)-1)])
	for ; r.cursors[k] < len(d.strips) && int(d.strips[r.cursors[k]].first) < end; r.cursors[k]++ {
		s := &d.strips[r.cursors[k]]
		if k > 0 {
			r.advance(k-1, int(s.neighboursEnd))
		}
		alternates := d.alternates && s.ring != severalRings
		if s.finished || alternates && (level-int(s.ring))%2 != 0 {
			continue
		}
		r.clearUpTo(int(max(s.neighboursEnd, s.end)))
		s.finished = r.pullStrip(int(s.first), int(s.end), level, alternates)
	}
}

// pullStrip reports whether the strip is now finished.
func (r *bandRun) pullStrip(first, end, level int, alternates bool) bool {
	seen, next := r.seen, r.next
	if level%2 == 0 {
		seen, next = next, seen
	}
	old := seen
	if alternates { // it was last written two levels ago
		old = next
	}
	d := r.band
	fresh, common := r.threads[0].fresh[:end-first], &r.threads[0].common
	starts, old, next := d.starts[first/group:end/group+1], old[first:end], next[first:end]
	if r.tallied {
		// Each fresh lane adds 1 to the tally's count, and level to the sum above it.
		perLane := uint32(level)<<tallyCountBits | 1
		r.kernels.tallyBand(starts, d.rows, seen, old, next, fresh, common, perLane, d.tallies[first:end])
	} else {
		r.kernels.pullBand(starts, d.rows, seen, old, next, fresh, common)
		vertices := d.vertices[first:min(end, len(d.vertices))]
		r.sink.setLevel(uint32(level))
		r.sink.take(0, vertices, fresh[:len(vertices)])
	}
	return *common == r.lanes
}
