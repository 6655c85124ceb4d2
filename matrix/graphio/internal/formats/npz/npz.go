// Package npz reads the sparse matrices that scipy.sparse.save_npz writes: a zip
// archive with a NumPy array for each part of the CSR, CSC, COO, BSR or DIA form.
package npz

import (
	"archive/zip"
	"bufio"
	"bytes"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// Recognise reports whether an archive holds NumPy arrays alone.
func Recognise(z *zip.Reader) bool {
	return len(z.File) > 0 && !slices.ContainsFunc(z.File, func(f *zip.File) bool { return !strings.HasSuffix(f.Name, ".npy") })
}

// reader keeps its first fault, and reads the arrays side by side.
type reader struct {
	*build.Edges
	zip    *zip.Reader
	arrays []*array
	n      int64
	err    error
}

// Read reads a square matrix. Its vertices are numbered from 0.
func Read(s *input.Source, z *zip.Reader) (*build.Graph, error) {
	r := &reader{Edges: build.NewEdges(s, false), zip: z}
	if !r.has("format") || !r.has("shape") {
		return nil, s.ErrorAt(0, "these NumPy arrays are not a sparse matrix: write one with scipy.sparse.save_npz, or the edges with numpy.savetxt")
	}
	r.readShape()
	switch form := string(bytes.ReplaceAll(r.open("format").next(), []byte{0}, nil)); form {
	case "csr", "csc", "bsr":
		r.readCompressed(form == "csc")
	case "coo":
		r.readCoordinates()
	case "dia":
		r.readDiagonals()
	default:
		r.failf("the sparse form %s is not known", input.Show(form))
	}
	for _, a := range r.arrays {
		if r.err == nil || a.err != nil { // a fault in an array explains any that followed
			if err := a.finish(); err != nil {
				return nil, s.ErrorAt(0, "%w", err)
			}
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.Build(input.NPZ, naming.Consecutive(0, int(r.n)))
}

func (r *reader) failf(pattern string, args ...any) { r.fail(r.ErrorAt(0, pattern, args...)) }

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *reader) healthy() bool {
	return r.err == nil && !slices.ContainsFunc(r.arrays, func(a *array) bool { return a.err != nil })
}

func (r *reader) has(name string) bool {
	return slices.ContainsFunc(r.zip.File, func(f *zip.File) bool { return f.Name == name+".npy" })
}

// open returns an array that yields zeros if it cannot be read.
func (r *reader) open(name string) *array {
	name += ".npy"
	member, err := r.zip.Open(name) // it holds nothing that must be closed
	var a *array
	if err == nil {
		a, err = openArray(name, r.Heeding(input.Blaming("zip", member)))
	}
	if err != nil {
		a = &array{r: bufio.NewReader(bytes.NewReader(nil)), width: 1, err: err}
	}
	r.arrays = append(r.arrays, a)
	return a
}

func (r *reader) readShape() {
	shape := r.open("shape")
	if shape.length != 2 {
		r.failf("the array has %d dimensions, and a graph needs two", shape.length)
		return
	}
	r.n = shape.integer()
	if width := shape.integer(); r.n != width || r.n < 0 {
		r.failf("the matrix is %d×%d, and a graph needs a square one", r.n, width)
	}
	r.fail(r.Expect(uint64(r.n), 0))
}

func (r *reader) add(row, column int64, zero bool) {
	if min(row, column) < 0 || max(row, column) >= r.n {
		r.failf("the entry (%d, %d) is outside the matrix of %d rows", row, column, r.n)
		return
	}
	r.fail(r.AddValued(uint32(row), uint32(column), zero))
}

// readCompressed reads CSR, its transpose, or CSR whose entries are dense blocks.
func (r *reader) readCompressed(transposed bool) {
	starts, indices, data := r.open("indptr"), r.open("indices"), r.open("data")
	height, width, blocked := int64(1), int64(1), len(data.shape) == 3
	if blocked {
		height, width = int64(data.shape[1]), int64(data.shape[2])
	}
	if min(height, width) < 1 || blocked && max(height, width) > r.n || starts.length != uint64(r.n/height+1) || starts.integer() != 0 {
		r.failf("indptr.npy does not fit a matrix of %d rows", r.n)
		return
	}
	r.fail(r.Expect(uint64(r.n), indices.length))
	for row, at := int64(0), int64(0); row < r.n/height && r.healthy(); row++ {
		end := starts.integer()
		if end < at || uint64(end) > indices.length {
			r.failf("indptr.npy falls, or points past the entries")
		}
		for ; at < end && r.healthy(); at++ {
			switch column := indices.integer(); {
			case blocked:
				r.readBlock(data, row*height, min(column, r.n)*width, height, width)
			case transposed:
				r.add(column, row, data.zero())
			default:
				r.add(row, column, data.zero())
			}
		}
	}
}

// readBlock leaves out the zeros, which only fill the block.
func (r *reader) readBlock(data *array, top, left, height, width int64) {
	for k := int64(0); k < height*width && r.healthy(); k++ {
		if !data.zero() {
			r.add(top+k/width, left+k%width, false)
		}
	}
}

func (r *reader) readCoordinates() {
	data := r.open("data")
	var rows, columns *array
	if r.has("row") {
		rows, columns = r.open("row"), r.open("col")
		if rows.length != data.length || columns.length != data.length {
			r.failf("row.npy, col.npy and data.npy differ in length")
		}
	} else { // all rows, and then all columns
		rows, columns = r.open("coords"), r.open("coords")
		if rows.length != 2*data.length {
			r.failf("coords.npy and data.npy differ in length")
		}
		for k := uint64(0); k < data.length && r.healthy(); k++ {
			columns.next()
		}
	}
	r.fail(r.Expect(uint64(r.n), data.length))
	for k := uint64(0); k < data.length && r.healthy(); k++ {
		r.add(rows.integer(), columns.integer(), data.zero())
	}
}

// readDiagonals leaves out the zeros, which only fill a diagonal.
func (r *reader) readDiagonals() {
	offsets, data := r.open("offsets"), r.open("data")
	if len(data.shape) != 2 || data.shape[0] != offsets.length {
		r.failf("offsets.npy and data.npy differ in length")
	}
	for k := uint64(0); k < offsets.length && r.healthy(); k++ {
		offset := offsets.integer()
		for column := int64(0); uint64(column) < data.shape[1] && r.healthy(); column++ {
			if row := column - offset; !data.zero() && row >= 0 && max(row, column) < r.n {
				r.add(row, column, false)
			}
		}
	}
}
