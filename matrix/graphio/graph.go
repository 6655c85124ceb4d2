package graphio

import (
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/bvss"
)

// Graph is what a file holds.
type Graph struct {
	// Matrix is square, and has entry (i, j) for each edge from i to j.
	Matrix *matrix.Matrix
	// Names tells what the file calls each vertex. Readers always set it;
	// writers take nil for numbers from 0.
	Names *Names
	// Order is the numbering that a .bbm file was prepared with, or nil.
	// Matrix and Names are not permuted: pass it to semiring.WithOrder.
	Order *matrix.Order
	// Slices is the BVSS form of Matrix under Order, or nil. A reader sets it
	// if Options.Slices asks and a .bbm file has it: pass it to
	// semiring.WithSlices.
	Slices *bvss.Matrix
	// Format is the format that was read. Writers ignore it.
	Format Format
	// Notices has a sentence for each guess that the reader made, such as a
	// line taken for a header. Show them to the user.
	Notices []string

	_ struct{}
}

// Format names a file format.
type Format string

// The formats. The empty Format is recognised from a file's content and name.
const (
	MatrixMarket Format = "mtx"
	EdgeList     Format = "edgelist"
	CSV          Format = "csv"
	TSV          Format = "tsv"
	METIS        Format = "metis"
	DIMACS       Format = "dimacs"
	Graphalytics Format = "graphalytics"
	BBM          Format = "bbm"
)

// Header says what the first row of an edge list or table is.
type Header string

// The kinds of first row. The empty Header is guessed, with a notice.
const (
	HeaderPresent Header = "yes" // column names or a size line: not an edge
	HeaderAbsent  Header = "no"  // an edge
)

// Options settles what a file leaves open. The zero value suits most files.
// Errors and notices name each option by its flag in the boolblas command.
type Options struct {
	// Format (--format) overrides recognition.
	Format Format
	// Undirected (--undirected) adds the reverse of each edge.
	Undirected bool
	// DropZeros (--drop-zeros) leaves out the Matrix Market entries whose
	// stored value is zero.
	DropZeros bool
	// Header (--header) says whether a list's first row is an edge.
	Header Header
	// SourceColumn and TargetColumn (--source-column, --target-column) choose
	// a list's columns, by name or by number from 1.
	SourceColumn, TargetColumn string
	// Separator (--separator) is what stands between a list's columns: one
	// ASCII character, "tab", or "space" for any run of spaces and tabs.
	Separator string
	// Encoding (--encoding) is the text's encoding, such as "shift_jis", where
	// it has no byte-order mark.
	Encoding string
	// Member (--member) is the file to read in a tar or zip archive.
	Member string
	// Slices loads the BVSS form that a .bbm file may hold, for a backend that
	// works on it. It takes about as much memory as the matrix.
	Slices bool
	// MaxMemory (--max-memory) bounds the bytes that reading holds. Zero means
	// three quarters of the machine's or container's memory.
	MaxMemory int64

	_ [0]func()
}
