package partfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/internal/checked"
	"github.com/boolblas/boolblas/matrix/graphio"
)

const (
	magic   = "BBPART\r\n"
	version = 1
)

// Header says which shard a file holds, and how its result is to be printed.
type Header struct {
	// Shard is from 1 to Shards. A whole run is shard 1 of 1.
	Shard, Shards uint32
	Printing
}

// Printing says how a result is to be printed.
type Printing struct {
	// Top is the number of rows to print, or 0 for all.
	Top uint32
	// Formula is an algorithms.Convention for closeness. For betweenness it is 1
	// if the scores are to be normalized.
	Formula uint8
}

// File is the content of a part or a checkpoint.
type File struct {
	Header
	Names   Names
	Partial partial.Result
}

// Write stores f.
func (f *File) Write(w io.Writer) error {
	out := checked.NewWriter(w, magic, version)
	out.Value(f.Header)
	out.Value(f.Names.shape)
	out.Checksum()
	checked.WriteSlice(out, f.Names.lengths)
	checked.WriteSlice(out, f.Names.text)
	out.Checksum()
	if _, err := out.Result(); err != nil {
		return err
	}
	_, err := f.Partial.WriteTo(w)
	return err
}

// ReadFile reads the file at path, and names it in any error.
func ReadFile(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	f, err := read(bufio.NewReader(file))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func read(r *bufio.Reader) (*File, error) {
	var f File
	in := checked.NewReader(r, magic, version, "a part or checkpoint of boolblas")
	in.Value(&f.Header)
	in.Value(&f.Names.shape)
	if err := in.Checksum(); err != nil {
		return nil, err
	}
	shape := f.Names.shape
	if f.Shard < 1 || f.Shard > f.Shards || shape.TextBytes > math.MaxInt64 {
		return nil, errors.New("the data is damaged: its header makes no sense")
	}
	if shape.Listed {
		f.Names.lengths = checked.ReadSlice[uint32](in, int(shape.Count))
		f.Names.text = checked.ReadSlice[byte](in, int(shape.TextBytes))
	}
	err := in.Checksum()
	if err != nil {
		return nil, err
	}
	if f.Partial, err = partial.Read(r); err != nil {
		return nil, err
	}
	var total uint64
	for _, length := range f.Names.lengths {
		total += uint64(length)
	}
	if total != shape.TextBytes || f.Partial.Done().Len() != int(shape.Count) {
		return nil, errors.New("the data is damaged: its names do not fit its vertices")
	}
	if _, err := r.Peek(1); err == nil {
		return nil, errors.New("the data is damaged: more follows its end")
	}
	return &f, nil
}

// Names is the stored form of a graph's vertex names.
type Names struct {
	shape struct {
		Count uint32
		// Listed is false for the numbers from First on, which take no room.
		Listed    bool
		First     uint32
		TextBytes uint64
	}
	lengths []uint32
	text    []byte
}

// Pack returns the stored form of names.
func Pack(names *graphio.Names) Names {
	var n Names
	n.shape.Count = uint32(names.Len())
	if first, ok := numbering(names); ok {
		n.shape.First = first
		return n
	}
	n.lengths = make([]uint32, names.Len())
	for v := range n.lengths {
		start := len(n.text)
		n.text = names.AppendName(n.text, uint32(v))
		n.lengths[v] = uint32(len(n.text) - start)
	}
	n.shape.Listed, n.shape.TextBytes = true, uint64(len(n.text))
	return n
}

// numbering reports whether names are consecutive numbers, and the first.
func numbering(names *graphio.Names) (uint32, bool) {
	if names.Len() == 0 {
		return 0, true
	}
	first, err := strconv.ParseUint(names.Name(0), 10, 32)
	last := uint32(names.Len() - 1)
	return uint32(first), err == nil && names.Numeric() && names.Name(last) == strconv.FormatUint(first+uint64(last), 10)
}

// Unpack is the inverse of Pack.
func (n Names) Unpack() (*graphio.Names, error) {
	if !n.shape.Listed {
		return graphio.Numbered(n.shape.First, int(n.shape.Count)), nil
	}
	list, text := make([]string, len(n.lengths)), string(n.text)
	for v, length := range n.lengths {
		list[v], text = text[:length], text[length:]
	}
	return graphio.NewNames(list)
}

// Equal reports whether n and o call each vertex the same.
func (n Names) Equal(o Names) bool {
	return n.shape == o.shape && slices.Equal(n.lengths, o.lengths) && slices.Equal(n.text, o.text)
}
