package cpu

import "sync/atomic"

// partitions is the state of a search while it runs on tiles.
//
// Each thread has a partition, which owns some bands of the words. What a partition finds
// in another's words it sends as messages, which their owner reads at the start of its
// next step.
//
// So a step completes one level from the messages, counts it, and at once pushes
// from it. The last push of a search is wasted, but threads meet only once a level.
type partitions struct {
	bands     // count is 0 if the search is not on tiles
	most  int // the limit on count for this search
	all   []*partition

	// dealtAt is the number of vertices that were unvisited when the bands were dealt.
	dealtAt int
	// paused ends a run of levels in lockstep.
	paused atomic.Bool
	_      [2 * cacheLine]byte

	// ahead holds the sizes of the levels of that run, and next is the first of them
	// that the search has not taken yet.
	ahead []int
	next  int
	// last sums the partitions' reports on the last of those levels.
	last report
}

type partition struct {
	// visited is exact for the partition's own words. For the others it has what the
	// partition has sent, so that nothing is sent twice.
	visited []uint64
	// next is what the partition has found so far of the level after the last. Its count is
	// not kept.
	next set
	// perWord is the mean number of vertices in a word of its part of the last level.
	perWord int
	// outboxes is the memory of the results' messages.
	outboxes [2][]message
	// found counts the vertices that all partitions have found in this run of levels.
	found int
	// helped counts the levels in a row that other threads have done for it.
	helped int
	// begun is the last level that a thread has begun for this partition.
	begun atomic.Int64
	_     [2 * cacheLine]byte

	// Other threads read these. Odd and even levels take turns, since a partition may
	// be one step ahead of another.
	results [2]levelResult
}

// levelResult is what a partition tells the others about one level. Its fields share
// a cache line, so that one transfer brings both the news and the report.
type levelResult struct {
	level atomic.Int64 // stored last
	report
	outbox []message
	_      [cacheLine]byte
}

// report describes a level, or a partition's part of it.
type report struct {
	found       int32
	hasTarget   bool
	cancelled   bool
	lacksThread bool // a partition has been left to other threads for too long
}

// publish tells the other partitions that p has finished a level.
func (p *partition) publish(level int, r report) {
	result := &p.results[level&1]
	result.report, result.outbox = r, p.outboxes[level&1]
	result.level.Store(int64(level))
}

// total sums the reports on a level that all partitions have finished.
func (ps *partitions) total(level int) (sum report) {
	for _, p := range ps.all[:ps.count] {
		part := &p.results[level&1].report
		sum.found += part.found
		sum.hasTarget = sum.hasTarget || part.hasTarget
		sum.cancelled = sum.cancelled || part.cancelled
		sum.lacksThread = sum.lacksThread || part.lacksThread
	}
	return sum
}

// receive adds to partition k's next level what the others have sent it.
func (ps *partitions) receive(k, level int) {
	p := ps.all[k]
	for _, sender := range ps.all[:ps.count] {
		if sender != p {
			ps.bands.receive(&p.next, k, sender.results[(level-1)&1].outbox, p.visited)
		}
	}
}

// send fills partition k's outbox for a level. The first own words of its list are its own.
func (ps *partitions) send(k, level, own int) {
	p := ps.all[k]
	outbox, visited := ps.bands.send(&p.next, k, own, p.outboxes[level&1]), p.visited
	for _, m := range outbox {
		visited[m.word] |= m.bits
	}
	p.outboxes[level&1] = outbox
}
