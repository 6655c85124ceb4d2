package lines

import (
	"sync"
	"sync/atomic"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// maxScanners is about as many as one thread's reading and merging can feed.
const maxScanners = 16

// Batch holds the numbers of a run of plain lines.
type Batch struct {
	Numbers      []uint64
	Highest      uint64
	Lines, Bytes int

	Words bool // each number is a name's hash, and then its end in text
	Text  []byte
	Cut   Splitter
}

// Reset empties the batch, and keeps its memory.
func (b *Batch) Reset() { *b = Batch{Numbers: b.Numbers[:0], Text: b.Text[:0], Cut: b.Cut} }

// AddWords adds an edge between two names.
func (b *Batch) AddWords(from, to []byte) {
	for _, name := range [2][]byte{from, to} {
		b.Text = append(b.Text, name...)
		b.Numbers = append(b.Numbers, uint64(naming.Hash(name))<<32|uint64(len(b.Text)))
	}
}

// Body parses the lines after a format's header in two ways. Plain lines
// are scanned on many threads. All other lines, and so all errors and
// notices, go in the file's order to Line, which alone defines the format.
type Body interface {
	// Scan fills b from the plain lines at the start of chunk. It is called
	// concurrently, and must not use what Take and Line change.
	Scan(chunk []byte, b *Batch)
	// Take adds a batch to the graph, or declines, so that its lines go to Line.
	Take(b *Batch) (taken bool, err error)
	Line(line []byte) error
}

// lineByLine is a body that finds no plain lines.
type lineByLine struct{ Body }

// Scan fills b from the lines at the start of text that have this syntax.
func (lineByLine) Scan([]byte, *Batch) {}

// ParseBody passes the rest of the text to p. Each worker reads a chunk, scans
// it while it is in its cache, and then waits for its turn to merge it.
func (t *Reader) ParseBody(p Body) error {
	var (
		reading  sync.Mutex
		ended    bool
		lastTurn = make(chan struct{})
		failure  error // guarded by the turns
		failed   atomic.Bool
	)
	close(lastTurn)
	if t.Unscanned {
		p = lineByLine{p}
	}
	work := func() {
		var chunk []byte
		var b Batch
		for {
			reading.Lock()
			if ended || failed.Load() {
				reading.Unlock()
				return
			}
			var err error
			chunk, err = t.chunk(chunk)
			ended = err != nil || t.Exhausted()
			before, mine := lastTurn, make(chan struct{})
			lastTurn = mine
			reading.Unlock()

			p.Scan(chunk, &b)
			<-before
			if failure == nil && err != nil {
				failure = t.ErrorAt(t.Line+1, "%w", err)
			}
			if failure == nil {
				failure = t.merge(p, chunk, &b)
			}
			failed.Store(failure != nil)
			close(mine)
		}
	}
	var others sync.WaitGroup
	if !t.Exhausted() {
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
func (t *Reader) merge(p Body, chunk []byte, b *Batch) error {
	for len(chunk) > 0 {
		single := max(b.Lines, 1) // the lines that go to p.Line
		if first := t.Line; b.Lines > 0 {
			taken, err := p.Take(b)
			if err != nil {
				return err
			}
			if taken {
				t.Line, chunk, single = first+int64(b.Lines), chunk[b.Bytes:], 1
			}
		}
		for ; single > 0 && len(chunk) > 0; single-- {
			line, err := t.Next(&chunk)
			if err != nil {
				return err
			}
			if err := p.Line(line); err != nil {
				return err
			}
		}
		p.Scan(chunk, b)
	}
	return nil
}
