package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/matrix"
)

// damageSearchBytes is how far past a fault in the text a reader looks for a
// wrong checksum, which would be the better explanation.
const damageSearchBytes = 4 << 20

type compression struct {
	name string
	open func(in *Stream, budget int64) (io.ReadCloser, error)
}

func compressionOf(magic string) *compression {
	switch {
	case strings.HasPrefix(magic, "\x1f\x8b"):
		return &compression{"gzip", func(in *Stream, _ int64) (io.ReadCloser, error) { return gzip.NewReader(in.Reader) }}
	case strings.HasPrefix(magic, "BZh") && len(magic) > 9 && (magic[4:10] == "1AY&SY" || magic[4:10] == "\x17rE8P\x90"):
		return &compression{"bzip2", func(in *Stream, _ int64) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(in.Reader)), nil }}
	case strings.HasPrefix(magic, "\x28\xb5\x2f\xfd") || len(magic) > 3 && magic[0]>>4 == 5 && magic[1:4] == "\x2a\x4d\x18":
		return &compression{"zstd", openZstd}
	case strings.HasPrefix(magic, "\xfd7zXZ\x00"):
		return &compression{"xz", openXZ}
	}
	return nil
}

// windowBudget is what a decompressor's window may take: always enough for the
// usual levels, so that a small budget does not refuse a small graph.
func windowBudget(budget int64) int64 { return max(budget/4, 128<<20) }

func openZstd(in *Stream, budget int64) (io.ReadCloser, error) {
	limit := uint64(min(windowBudget(budget), 1<<31))
	d, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(limit), zstd.WithDecoderMaxMemory(limit))
	if err != nil {
		return nil, err
	}
	return d.IOReadCloser(), nil
}

func openXZ(in *Stream, budget int64) (io.ReadCloser, error) {
	if err := memory.Check("the xz dictionary", xzDictionary(in.Magic), windowBudget(budget)); err != nil {
		return nil, err
	}
	input := &tailReader{r: in}
	r, err := xz.NewReader(bufio.NewReaderSize(input, 1<<16))
	return io.NopCloser(wholeXZ{r, input}), err
}

// wholeXZ requires the stream's footer. The decoder takes a file that is cut
// off between two blocks for a complete one.
type wholeXZ struct {
	r     io.Reader
	input *tailReader
}

func (x wholeXZ) Read(p []byte) (int, error) {
	n, err := x.r.Read(p)
	if err == io.EOF && string(x.input.tail[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// tailReader keeps the last two bytes before any zero padding.
type tailReader struct {
	r    io.Reader
	tail [2]byte
}

func (t *tailReader) Read(p []byte) (int, error) {
	n, err := t.r.Read(p)
	data := bytes.TrimRight(p[:n], "\x00")
	for _, c := range data[max(0, len(data)-2):] {
		t.tail = [2]byte{t.tail[1], c}
	}
	return n, err
}

// xzDictionary returns the size that the first block asks for, which the
// decoder would allocate unchecked.
func xzDictionary(magic string) float64 {
	const streamHeader, lzma2Filter = 12, "\x21\x01"
	if len(magic) <= streamHeader {
		return 0
	}
	block := magic[streamHeader:min(len(magic), streamHeader+4*int(magic[streamHeader]))]
	at := strings.LastIndex(block, lzma2Filter) + len(lzma2Filter)
	if at < len(lzma2Filter) || at >= len(block) || block[at] > 40 {
		return 0
	}
	return float64(uint64(2|block[at]&1) << (block[at]/2 + 11))
}

func (s *Source) decompress(c *compression, in *Stream, use func(*Stream) error) error {
	r, err := c.open(in, s.MaxMemory)
	if err != nil {
		return s.ErrorAt(0, "%w", Damaged(c.name, err))
	}
	defer r.Close()
	return s.Verified(c.name, r, func(r io.Reader) error { return s.Unpack(r, use) })
}

// Verified passes r to use, and then reads on to the checksum at its end.
func (s *Source) Verified(kind string, r io.Reader, use func(io.Reader) error) error {
	r = &stickyReader{ctx: s.Ctx, r: damageReader{kind, r}}
	err := use(r)
	var known *Damage
	if errors.Is(err, matrix.ErrMemory) || errors.As(err, &known) {
		return err
	}
	if err != nil {
		r = io.LimitReader(r, damageSearchBytes)
	}
	if _, fault := io.Copy(io.Discard, r); fault != nil {
		return s.ErrorAt(0, "%w", fault)
	}
	return err
}

// Damage is a fault in compressed data or an archive.
type Damage struct {
	kind string
	err  error
}

func (d *Damage) Error() string {
	if errors.Is(d.err, io.ErrUnexpectedEOF) {
		return fmt.Sprintf("the %s data is cut off", d.kind)
	}
	return fmt.Sprintf("the %s data is damaged: %v", d.kind, d.err)
}

func (d *Damage) Unwrap() error { return d.err }

// Damaged blames kind for err, unless an outer layer is at fault.
func Damaged(kind string, err error) error {
	var outer *Damage
	switch {
	case errors.As(err, &outer):
		return outer
	case errors.Is(err, matrix.ErrMemory):
		return fmt.Errorf("%w (a quarter of Options.MaxMemory)", err)
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("%w: the zstd window is above a quarter of Options.MaxMemory, or the data is damaged", matrix.ErrMemory)
	case errors.Is(err, io.EOF):
		err = io.ErrUnexpectedEOF
	}
	return &Damage{kind, err}
}

// Blaming returns r, with its errors as Damaged gives them.
func Blaming(kind string, r io.Reader) io.Reader { return damageReader{kind, r} }

type damageReader struct {
	kind string
	r    io.Reader
}

func (d damageReader) Read(p []byte) (int, error) {
	n, err := d.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = Damaged(d.kind, err)
	}
	return n, err
}
