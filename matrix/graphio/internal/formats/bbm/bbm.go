// Package bbm reads and writes the prepared form of a graph.
package bbm

import (
	"context"
	"encoding/binary"
	"io"
	"slices"
	"unsafe"

	"github.com/zeebo/xxh3"
	"golang.org/x/sys/cpu"

	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/parallel"
	"github.com/boolblas/boolblas/matrix/bvss"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
)

// The .bbm format is specified in docs/formats.md.
const (
	Magic       = "\x89BBM\r\n\x1a\n"
	version     = 1
	headerBytes = 16
	entryBytes  = 32
	maxSections = 1 << 10
	blockBytes  = 1 << 20 // hashed apart, so on many threads
	required    = 1       // a flag: a reader that does not know the section must stop
)

var le = binary.LittleEndian

// section is an entry in the table at the start of a .bbm file.
type section struct {
	tag                     [8]byte
	flags, length, checksum uint64
}

func (s section) name() string { return string(s.tag[:]) }

func padding(length uint64) uint64 { return -length % 8 }

// contents holds each section that this release knows. A nil one is absent.
type contents struct {
	offsets   []int64
	columns   []uint32
	firstName []uint64
	nameIDs   []uint64
	nameEnds  []int64
	nameText  []byte
	orderName []byte
	order     []uint32
	slices    bvss.Arrays
}

// array is a field of contents, seen as bytes.
type array struct {
	tag      string
	flags    uint64
	width    int
	present  bool
	bytes    []byte
	allocate func(length int) []byte
}

func arrayOf[T memory.Number](tag string, flags uint64, field *[]T) array {
	width := int(unsafe.Sizeof(T(0)))
	view := func() []byte {
		return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(*field))), len(*field)*width)
	}
	return array{tag, flags, width, *field != nil, view(), func(length int) []byte {
		*field = memory.Make[T](length / width)
		return view()
	}}
}

func (a *contents) list(withSlices bool) []array {
	arrays := []array{
		arrayOf("csr.offs", required, &a.offsets),
		arrayOf("csr.cols", required, &a.columns),
		arrayOf("name.1st", required, &a.firstName),
		arrayOf("name.ids", required, &a.nameIDs),
		arrayOf("name.end", required, &a.nameEnds),
		arrayOf("name.txt", required, &a.nameText),
		arrayOf("ord.name", 0, &a.orderName),
		arrayOf("ord.perm", 0, &a.order),
	}
	if !withSlices {
		return arrays
	}
	return append(arrays,
		arrayOf("bvss.ptr", 0, &a.slices.RealPtrs),
		arrayOf("bvss.set", 0, &a.slices.VirtualToReal),
		arrayOf("bvss.off", 0, &a.slices.Offsets),
		arrayOf("bvss.ids", 0, &a.slices.RowIDs),
		arrayOf("bvss.msk", 0, &a.slices.Masks))
}

// swapOnBigEndian converts between the file's byte order and the machine's.
func swapOnBigEndian(b []byte, width int) {
	if cpu.IsBigEndian {
		for element := range slices.Chunk(b, width) {
			slices.Reverse(element)
		}
	}
}

// checksum hashes the hashes of a section's blocks, which block supplies.
func checksum(ctx context.Context, workers int, length int64, block func(worker int, lo, hi int64) ([]byte, error)) (uint64, error) {
	const grain = 4 // blocks, so that threads seldom fault on the same huge page
	blocks := int((length + blockBytes - 1) / blockBytes)
	hashes := make([]byte, 8*blocks)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	_ = parallel.Ranges(ctx, workers, blocks, grain, func(worker, first, end int) {
		for k := int64(first); k < int64(end); k++ {
			data, err := block(worker, k*blockBytes, min(length, (k+1)*blockBytes))
			if err != nil {
				fail(err)
				return
			}
			le.PutUint64(hashes[8*k:], xxh3.Hash(data))
		}
	})
	return xxh3.Hash(hashes), context.Cause(ctx)
}

// Write writes all that g holds.
func Write(ctx context.Context, w io.Writer, g *build.Graph) error {
	var a contents
	a.offsets, a.columns = g.Matrix.CSR()
	switch names := g.Names; {
	case names.Consecutive():
		a.firstName = []uint64{names.First()}
	case names.Numeric():
		a.nameIDs = names.IDs()
	case names.Text() != nil:
		a.nameText, a.nameEnds = names.Text().Arrays()
	default:
		a.nameEnds = make([]int64, 1, names.Len()+1)
		for i := range uint32(names.Len()) {
			a.nameText = names.AppendName(a.nameText, i)
			a.nameEnds = append(a.nameEnds, int64(len(a.nameText)))
		}
	}
	if g.Order != nil {
		a.orderName, a.order = []byte(g.Order.Name()), g.Order.ToNew()
	}
	if g.Slices != nil {
		a.slices = g.Slices.Arrays()
	}
	return writeSections(ctx, w, slices.DeleteFunc(a.list(true), func(a array) bool { return !a.present }))
}

func writeSections(ctx context.Context, w io.Writer, arrays []array) error {
	head := le.AppendUint32(le.AppendUint32([]byte(Magic), version), uint32(len(arrays)))
	pieces := [][]byte{nil}
	for _, a := range arrays {
		if cpu.IsBigEndian {
			a.bytes = slices.Clone(a.bytes)
			swapOnBigEndian(a.bytes, a.width)
		}
		length := uint64(len(a.bytes))
		sum, err := checksum(ctx, parallel.Workers(), int64(length), func(_ int, lo, hi int64) ([]byte, error) { return a.bytes[lo:hi], nil })
		if err != nil {
			return err
		}
		head = le.AppendUint64(le.AppendUint64(le.AppendUint64(append(head, a.tag...), a.flags), length), sum)
		pieces = append(slices.AppendSeq(pieces, slices.Chunk(a.bytes, blockBytes)), make([]byte, padding(length)))
	}
	pieces[0] = le.AppendUint64(head, xxh3.Hash(head))
	for _, piece := range pieces {
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
	return nil
}
