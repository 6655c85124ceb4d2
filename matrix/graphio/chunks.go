package graphio

import (
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/parallel"
)

// maxScanners is about as many as one thread's reading and merging can feed.
const maxScanners = 16

// batch holds the numbers of a run of plain lines.
type batch struct {
	numbers      []uint64
	highest      uint64
	lines, bytes int

	words bool // each number is a name's hash, and then its end in text
	text  []byte
	cut   splitter
}

func (b *batch) reset() { *b = batch{numbers: b.numbers[:0], text: b.text[:0], cut: b.cut} }

func (b *batch) addWords(from, to []byte) {
	for _, name := range [2][]byte{from, to} {
		b.text = append(b.text, name...)
		b.numbers = append(b.numbers, uint64(hashOf(name))<<32|uint64(len(b.text)))
	}
}

// body parses the lines after a format's header in two ways. Plain lines
// are scanned on many threads. All other lines, and so all errors and
// notices, go in the file's order to line, which alone defines the format.
type body interface {
	// scan fills b from the plain lines at the start of chunk. It is called
	// concurrently, and must not use what take and line change.
	scan(chunk []byte, b *batch)
	// take adds a batch to the graph, or declines, so that its lines go to line.
	take(b *batch) (taken bool, err error)
	line(line []byte) error
}

// lineByLine is a body that finds no plain lines.
type lineByLine struct{ body }

func (lineByLine) scan([]byte, *batch) {}

// parseBody passes the rest of the text to p. Each worker reads a chunk, scans
// it while it is in its cache, and then waits for its turn to merge it.
func (t *text) parseBody(p body) error {
	var (
		reading  sync.Mutex
		ended    bool
		lastTurn = make(chan struct{})
		failure  error // guarded by the turns
		failed   atomic.Bool
	)
	close(lastTurn)
	if t.unscanned {
		p = lineByLine{p}
	}
	work := func() {
		var chunk []byte
		var b batch
		for {
			reading.Lock()
			if ended || failed.Load() {
				reading.Unlock()
				return
			}
			var err error
			chunk, err = t.chunk(chunk)
			ended = err != nil || t.exhausted()
			before, mine := lastTurn, make(chan struct{})
			lastTurn = mine
			reading.Unlock()

			p.scan(chunk, &b)
			<-before
			if failure == nil && err != nil {
				failure = t.errorAt(t.line+1, "%w", err)
			}
			if failure == nil {
				failure = t.merge(p, chunk, &b)
			}
			failed.Store(failure != nil)
			close(mine)
		}
	}
	var others sync.WaitGroup
	if !t.exhausted() {
		// One more than the threads, so that none idles while a worker waits.
		for range min(parallel.Workers(), maxScanners) {
			others.Go(work)
		}
	}
	work()
	others.Wait()
	return failure
}

// merge passes p a chunk whose first plain lines are in b.
func (t *text) merge(p body, chunk []byte, b *batch) error {
	for len(chunk) > 0 {
		single := max(b.lines, 1) // the lines that go to p.line
		if first := t.line; b.lines > 0 {
			taken, err := p.take(b)
			if err != nil {
				return err
			}
			if taken {
				t.line, chunk, single = first+int64(b.lines), chunk[b.bytes:], 1
			}
		}
		for ; single > 0 && len(chunk) > 0; single-- {
			line, err := t.next(&chunk)
			if err != nil {
				return err
			}
			if err := p.line(line); err != nil {
				return err
			}
		}
		p.scan(chunk, b)
	}
	return nil
}
