package reduce

import (
	"sync"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/distsum"
	"github.com/boolblas/boolblas/internal/hostscan"
)

// searcher runs plain searches, one after another, each at a cost in proportion to
// what it touches.
type searcher struct {
	*hostscan.BFS
	rows       hostscan.Rows
	transposed bool
	blocked    []uint32
	// ends[d] is where level d ends in the queue.
	ends []int
	// sourceWasBlocked tells that the mark of the last source must be put back.
	sourceWasBlocked bool
	// levels is nil until it is wanted, and all Unreached between searches.
	levels []int32
	sorted []uint32
}

// searcherPool keeps searchers for later calls, which then need no pass over the vertices.
type searcherPool struct {
	mutex sync.Mutex
	idle  []*searcher
}

func (p *searcherPool) get(rows hostscan.Rows, transposed bool, blocked []uint32) *searcher {
	s := p.take(transposed)
	if s == nil {
		s = &searcher{BFS: hostscan.NewBFS(rows), rows: rows, transposed: transposed}
	}
	s.blocked = blocked
	for _, v := range blocked {
		s.Seen[v] = 1
	}
	return s
}

func (p *searcherPool) take(transposed bool) *searcher {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for k, s := range p.idle {
		if s.transposed == transposed {
			p.idle = append(p.idle[:k], p.idle[k+1:]...)
			return s
		}
	}
	return nil
}

func (p *searcherPool) put(s *searcher) {
	s.forget()
	for _, v := range s.blocked {
		s.Seen[v] = 0
	}
	s.blocked = nil
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, s)
}

// forget undoes the marks of the last search.
func (s *searcher) forget() {
	if !s.sourceWasBlocked {
		s.Rewind(0)
		return
	}
	source := s.Queue[0]
	s.Rewind(0)
	s.Seen[source], s.sourceWasBlocked = 1, false
}

// search returns the number of arcs that it read. It gives up, and returns false,
// before it reads more than limit.
func (s *searcher) search(source uint32, maxDepth int, limit int64) (arcs int64, finished bool) {
	s.forget()
	s.sourceWasBlocked = s.Seen[source] != 0
	s.Seen[source] = 0
	s.Add(source)
	s.ends = append(s.ends[:0], 1)
	for frontier := s.Frontier(); len(s.ends) <= maxDepth; {
		var more int64
		for _, v := range frontier {
			more += s.rows.Degree(v)
		}
		if more == 0 {
			break
		}
		if arcs+more > limit {
			return arcs, false
		}
		arcs += more
		frontier = s.Step()
		if len(frontier) > 0 {
			s.ends = append(s.ends, len(s.Queue))
		}
	}
	return arcs, true
}

// addSums feeds the last search, which was from position k, to the sums of call.
func (s *searcher) addSums(call *backend.Searches, k int) {
	bySource, byTarget := call.BySource.Wanted(), call.ByTarget.Wanted()
	for d := 1; d < len(s.ends); d++ {
		level := s.Queue[s.ends[d-1]:s.ends[d]]
		if bySource {
			distsum.Of(uint32(d), uint32(len(level)), call.BySource.Harmonic != nil).AddTo(&call.BySource, k)
		}
		if byTarget {
			distsum.Of(uint32(d), 1, call.ByTarget.Harmonic != nil).AddToEach(&call.ByTarget, level)
		}
	}
}

// paint writes the levels of the last search, and wipe takes them out again.
func (s *searcher) paint() {
	if s.levels == nil {
		s.levels = make([]int32, s.rows.Len())
		for v := range s.levels {
			s.levels[v] = backend.Unreached
		}
	}
	start := 0
	for d, end := range s.ends {
		for _, v := range s.Queue[start:end] {
			s.levels[v] = int32(d)
		}
		start = end
	}
}

func (s *searcher) wipe() {
	for _, v := range s.Queue {
		s.levels[v] = backend.Unreached
	}
}
