package bbm

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
)

// reader reads a file on many threads, and a stream on one.
type reader struct {
	*input.Source
	in       *input.Stream
	position int64
	scratch  [][]byte // a block for each worker, for the sections that are not kept
}

var errCutOff = errors.New("the .bbm file is cut off")

// Read reads a graph, and verifies all of it.
func Read(s *input.Source, in *input.Stream) (*build.Graph, error) {
	r := &reader{Source: s, in: in, scratch: make([][]byte, 1)}
	if in.Random != nil {
		r.scratch = make([][]byte, parallel.Workers())
	}
	g, err := r.graph()
	if located := new(input.Error); err != nil && !errors.As(err, &located) {
		return nil, s.ErrorAt(0, "%w", err)
	}
	return g, err
}

func (r *reader) graph() (*build.Graph, error) {
	table, err := r.table()
	if err != nil {
		return nil, err
	}
	var a contents
	if err := r.sections(table, a.list(r.Slices)); err != nil {
		return nil, err
	}
	g, err := a.graph(r.Ctx)
	if err != nil {
		return nil, fmt.Errorf("the .bbm file is inconsistent: %v", err) //nolint:errorlint // not the caller's ErrArgument
	}
	if !r.Undirected {
		return g, nil
	}
	mirrored, err := build.Rebuild(r.Source, g, g.Names, nil, true)
	if err == nil {
		mirrored.Order = g.Order
	}
	return mirrored, err
}

// fill reads b from an offset past the position. A stream must be read in order.
func (r *reader) fill(b []byte, offset int64) (err error) {
	var from io.Reader = r.in
	if r.in.Random != nil {
		from = io.NewSectionReader(r.in.Random, r.position+offset, int64(len(b)))
	}
	if _, err = io.ReadFull(from, b); err == io.EOF || err == io.ErrUnexpectedEOF { // a wrapped one names its layer
		return errCutOff
	}
	return err
}

func (r *reader) next(n int) ([]byte, error) {
	b := make([]byte, n)
	err := r.fill(b, 0)
	r.position += int64(n)
	return b, err
}

func (r *reader) table() ([]section, error) {
	if n := min(len(r.in.Magic), len(Magic)); r.in.Magic[:n] != Magic[:n] {
		return nil, errors.New("not a .bbm file, or one damaged at its start (for another format, give Options.Format)")
	}
	head, err := r.next(headerBytes)
	if err != nil {
		return nil, err
	}
	found, count := le.Uint32(head[8:]), le.Uint32(head[12:])
	if found != version {
		return nil, fmt.Errorf("the .bbm file has version %d, and this release reads version %d: it is newer, or damaged", found, version)
	}
	if count > maxSections {
		return nil, fmt.Errorf("the .bbm file is damaged: it claims %d sections", count)
	}
	entries, err := r.next(int(count)*entryBytes + 8)
	if err != nil {
		return nil, err
	}
	entries, sum := entries[:len(entries)-8], le.Uint64(entries[len(entries)-8:])
	if xxh3.Hash(append(head, entries...)) != sum {
		return nil, errors.New("the .bbm file is damaged: its table of sections fails its checksum")
	}
	var table []section
	for entry := range slices.Chunk(entries, entryBytes) {
		table = append(table, section{[8]byte(entry), le.Uint64(entry[8:]), le.Uint64(entry[16:]), le.Uint64(entry[24:])})
	}
	return table, nil
}

// sections reads the wanted arrays, and checks the sums of the others too.
func (r *reader) sections(table []section, wanted []array) error {
	const maxFileBytes = 1 << 42
	targets := make([]*array, len(table))
	size, kept := float64(r.position), 0.0
	for k, s := range table {
		size += float64(s.length) + float64(padding(s.length))
		at := slices.IndexFunc(wanted, func(a array) bool { return a.tag == s.name() })
		switch {
		case at < 0 && s.flags&required != 0:
			return fmt.Errorf("the .bbm file needs a newer release, for its section %q", s.name())
		case at < 0:
		case slices.Contains(targets, &wanted[at]) || s.length%uint64(wanted[at].width) != 0:
			return fmt.Errorf("the .bbm file is inconsistent: section %q is repeated, or has the wrong length", s.name())
		default:
			targets[k], kept = &wanted[at], kept+float64(s.length)
		}
	}
	if r.in.Random != nil && size > float64(r.in.Random.Size()) {
		return fmt.Errorf("%w: it has %d bytes of %.0f", errCutOff, r.in.Random.Size(), size)
	}
	if err := r.Afford(0, "the prepared graph", kept); err != nil {
		return err
	}
	if size > maxFileBytes {
		return fmt.Errorf("the .bbm file is inconsistent: it claims %.0f bytes", size)
	}
	for k, s := range table {
		if err := r.section(s, targets[k]); err != nil {
			return err
		}
	}
	switch _, err := r.next(1); {
	case err == nil:
		return errors.New("the .bbm file is damaged: data follows its last section")
	case !errors.Is(err, errCutOff):
		return err
	}
	return nil
}

func (r *reader) section(s section, target *array) error {
	var data []byte
	if target != nil {
		data = target.allocate(int(s.length))
	}
	sum, err := checksum(r.Ctx, len(r.scratch), int64(s.length), func(worker int, lo, hi int64) ([]byte, error) {
		if target != nil {
			return data[lo:hi], r.fill(data[lo:hi], lo)
		}
		r.scratch[worker] = slices.Grow(r.scratch[worker][:0], int(hi-lo))[:hi-lo]
		return r.scratch[worker], r.fill(r.scratch[worker], lo)
	})
	if err != nil {
		return err
	}
	r.position += int64(s.length)
	pad, err := r.next(int(padding(s.length)))
	if err != nil {
		return err
	}
	if sum != s.checksum || slices.Max(append(pad, 0)) != 0 {
		return fmt.Errorf("the .bbm file is damaged: section %q fails its checksum", s.name())
	}
	if target != nil {
		swapOnBigEndian(data, target.width)
	}
	return nil
}
