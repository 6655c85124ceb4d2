// Package checked reads and writes little-endian records that start with a
// magic string and a version, and whose sections each end with a CRC-32C.
//
// Readers and writers keep their first error and then do nothing, so that a
// format reads as a list of its fields.
package checked

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
)

// pieceLen is the number of elements that are converted at a time.
const pieceLen = 1 << 16

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Element is what a stored slice may hold.
type Element interface {
	uint8 | uint32 | uint64 | float64
}

// Writer writes one record.
type Writer struct {
	w       io.Writer
	buffer  []byte
	sum     uint32
	written int64
	err     error
}

// NewWriter starts a record.
func NewWriter(w io.Writer, magic string, version uint32) *Writer {
	out := &Writer{w: w}
	out.Value([]byte(magic))
	out.Value(version)
	return out
}

// Value writes a value of fixed size, as package binary lays it out.
func (w *Writer) Value(v any) {
	if w.err == nil {
		w.buffer, w.err = binary.Append(w.buffer[:0], binary.LittleEndian, v)
	}
	if w.err == nil {
		var n int
		n, w.err = w.w.Write(w.buffer)
		w.written += int64(n)
		w.sum = crc32.Update(w.sum, castagnoli, w.buffer)
	}
}

// WriteSlice writes the elements of values, but not their number.
func WriteSlice[T Element](w *Writer, values []T) {
	for piece := range slices.Chunk(values, pieceLen) {
		w.Value(piece)
	}
}

// Checksum ends a section.
func (w *Writer) Checksum() {
	w.Value(w.sum)
	w.sum = 0
}

// Result returns the number of bytes written, and the first error.
func (w *Writer) Result() (int64, error) { return w.written, w.err }

// Reader reads one record, and nothing beyond it.
type Reader struct {
	r      io.Reader
	buffer []byte
	sum    uint32
	err    error
}

// NewReader starts on a record that must have this magic and version. An error
// for other data says that it is not what.
func NewReader(r io.Reader, magic string, version uint32, what string) *Reader {
	in := &Reader{r: r}
	found := make([]byte, len(magic))
	if in.Value(found); string(found) != magic && (in.err == nil || errors.Is(in.err, io.ErrUnexpectedEOF)) {
		in.err = fmt.Errorf("this is not %s", what)
	}
	var stored uint32
	if in.Value(&stored); in.err == nil && stored != version {
		in.err = fmt.Errorf("its format has version %d, and this release reads version %d: it is damaged, or needs a later release",
			stored, version)
	}
	return in
}

// Value reads into v, a pointer to or slice of values of fixed size.
func (r *Reader) Value(v any) {
	if r.err != nil {
		return
	}
	size := binary.Size(v)
	r.buffer = slices.Grow(r.buffer[:0], size)[:size]
	if _, r.err = io.ReadFull(r.r, r.buffer); r.err == nil {
		r.sum = crc32.Update(r.sum, castagnoli, r.buffer)
		_, r.err = binary.Decode(r.buffer, binary.LittleEndian, v)
	} else if errors.Is(r.err, io.EOF) || errors.Is(r.err, io.ErrUnexpectedEOF) {
		r.err = fmt.Errorf("the data is cut off: %w", io.ErrUnexpectedEOF)
	}
}

// ReadSlice reads n elements, or fewer after an error. Memory is taken as the
// data arrives, so a false n costs nothing.
func ReadSlice[T Element](r *Reader, n int) []T {
	values := []T{}
	for len(values) < n && r.err == nil {
		lo, hi := len(values), min(n, len(values)+pieceLen)
		if hi > cap(values) {
			values = append(make([]T, 0, min(n, 8*hi)), values...)
		}
		values = values[:hi]
		r.Value(values[lo:])
	}
	return values
}

// Checksum verifies the section that ends here, and returns the first error.
func (r *Reader) Checksum() error {
	var stored uint32
	computed := r.sum
	if r.Value(&stored); r.err == nil && stored != computed {
		r.err = errors.New("the data is damaged: a checksum does not match")
	}
	r.sum = 0
	return r.err
}
