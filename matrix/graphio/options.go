package graphio

import (
	"context"
	"fmt"
	"slices"

	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/extension"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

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

	AdjacencyMatrix Format = "matrix" // written out as a table
	AdjacencyList   Format = "adjlist"
	SIF             Format = "sif"
	LGL             Format = "lgl"
	DL              Format = "dl" // UCINET's
	Pajek           Format = "pajek"
	GraphML         Format = "graphml"
	GEXF            Format = "gexf"
	GML             Format = "gml"
	DOT             Format = "dot"
	JSON            Format = "json"    // of nodes and links
	NPZ             Format = "npz"     // a sparse matrix of SciPy
	Parquet         Format = "parquet" // needs an Extension
	XLSX            Format = "xlsx"    // needs an Extension
)

// Header says what the first row of an edge list or table is.
type Header string

// The kinds of first row. The empty Header is guessed, with a notice.
const (
	HeaderPresent Header = "yes" // column names or a size line: not an edge
	HeaderAbsent  Header = "no"  // an edge
)

// Options settles what a file leaves open. The zero value suits most files.
// Errors and notices name its fields, as in "give Options.Header=yes".
type Options struct {
	// Format overrides recognition.
	Format Format
	// Undirected adds the reverse of each edge.
	Undirected bool
	// DropZeros leaves out the entries of a sparse matrix, and the rows of a
	// table, whose value is zero.
	DropZeros bool
	// Header says whether a list's first row is an edge.
	Header Header
	// SourceColumn and TargetColumn choose
	// a list's columns, by name or by number from 1.
	SourceColumn, TargetColumn string
	// Separator is what stands between a list's columns: one
	// ASCII character, "tab", or "space" for any run of spaces and tabs.
	Separator string
	// Encoding is the text's encoding, such as "shift_jis", where
	// it has no byte-order mark.
	Encoding string
	// Member is the file to read in a tar or zip archive, or the sheet of a
	// workbook.
	Member string
	// Slices loads the BVSS form that a .bbm file may hold, for a backend that
	// works on it. It takes about as much memory as the matrix.
	Slices bool
	// MaxMemory bounds the bytes that reading holds. Zero means
	// three quarters of the machine's or container's memory.
	MaxMemory int64
	// Extensions are the readers of further formats.
	Extensions []Extension

	_ [0]func()
}

// Extension reads a format whose library is too large to link into every
// program. The packages graphio/parquet and graphio/xlsx each provide one.
type Extension = extension.Reader

// source checks the options, and starts the reading of one file under them.
func (o *Options) source(ctx context.Context, name string) (*input.Source, error) {
	if err := o.check(); err != nil {
		return nil, fmt.Errorf("%w: %w", matrix.ErrArgument, err)
	}
	return input.NewSource(ctx, name, input.Options{
		Format: input.Format(o.Format), Undirected: o.Undirected, DropZeros: o.DropZeros,
		Header: input.Header(o.Header), SourceColumn: o.SourceColumn, TargetColumn: o.TargetColumn, Separator: o.Separator,
		Encoding: o.Encoding, Member: o.Member, Slices: o.Slices, MaxMemory: o.MaxMemory,
	}), nil
}

func (o *Options) check() error {
	if err := o.Format.check(); err != nil {
		return err
	}
	if _, ok := lines.SeparatorNamed(o.Separator); !ok && o.Separator != "" {
		return fmt.Errorf("Options.Separator %q is not one punctuation character, tab or space", o.Separator)
	}
	if o.Encoding != "" && lines.EncodingNamed(o.Encoding) == nil {
		return fmt.Errorf("Options.Encoding %q is not known; try utf-8, utf-16le, windows-1252 or shift_jis", o.Encoding)
	}
	switch {
	case o.Header != "" && o.Header != HeaderPresent && o.Header != HeaderAbsent:
		return fmt.Errorf("Options.Header %q is neither %s nor %s", o.Header, HeaderPresent, HeaderAbsent)
	case (o.SourceColumn == "") != (o.TargetColumn == ""):
		return fmt.Errorf("Options.SourceColumn and Options.TargetColumn go together")
	case o.SourceColumn != "" && o.SourceColumn == o.TargetColumn:
		return fmt.Errorf("Options.SourceColumn and Options.TargetColumn are both %q", o.SourceColumn)
	case o.MaxMemory < 0:
		return fmt.Errorf("Options.MaxMemory %d is negative", o.MaxMemory)
	}
	return nil
}

func (f Format) check() error {
	if f != "" && !slices.Contains(input.Formats, input.Format(f)) {
		return fmt.Errorf("Options.Format %q is none of %v", string(f), input.Formats)
	}
	return nil
}
