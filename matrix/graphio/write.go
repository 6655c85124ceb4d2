package graphio

import (
	"context"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/boolblas/boolblas/internal/atomicfile"
	"github.com/boolblas/boolblas/matrix"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/bbm"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/graphml"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/list"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/mtx"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/naming"
)

// WriteOptions says how to write a graph.
type WriteOptions struct {
	// Format is MatrixMarket, EdgeList, CSV, TSV, GraphML or BBM. For WriteFile it may be
	// empty, and is then FormatOf the path.
	Format Format

	_ [0]func()
}

var compressors = map[string]func(io.Writer) (io.WriteCloser, error){
	".gz":  func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	".zst": func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) },
	".xz":  func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
}

func writable(f Format) bool {
	return slices.Contains([]Format{MatrixMarket, EdgeList, CSV, TSV, GraphML, BBM}, f)
}

// FormatOf returns the format that WriteFile gives a path: .mtx, .el, .edges,
// .edgelist, .txt, .csv, .tsv, .graphml or .bbm, with or without .gz, .zst or .xz after it.
func FormatOf(file string) (Format, error) {
	name := strings.ToLower(filepath.Base(file))
	if compressors[path.Ext(name)] != nil {
		name = input.Stem(name)
	}
	switch ending := path.Ext(name); {
	case ending == ".txt":
		return EdgeList, nil
	case ending != ".wel" && writable(Format(input.FormatOfEnding(ending))): // .wel promises weights
		return Format(input.FormatOfEnding(ending)), nil
	}
	return "", fmt.Errorf("%w: cannot tell what to write from the name %q: end it with .mtx, .el, .txt, .csv, .tsv, .graphml or .bbm, and then .gz, .zst or .xz if wanted",
		matrix.ErrArgument, file)
}

// WriteFile is Write to a file, compressed if path ends with .gz, .zst or .xz.
// It replaces an earlier file only once the new one is complete and on disk.
func WriteFile(ctx context.Context, path string, g *Graph, o WriteOptions) (notices []string, err error) {
	if o.Format == "" {
		if o.Format, err = FormatOf(path); err != nil {
			return nil, err
		}
	}
	err = atomicfile.Write(path, func(w io.Writer) error {
		compress := compressors[strings.ToLower(filepath.Ext(path))]
		if compress == nil {
			notices, err = Write(ctx, w, g, o)
			return err
		}
		packer, err := compress(w)
		if err != nil {
			return err
		}
		notices, err = Write(ctx, packer, g, o)
		if closeErr := packer.Close(); err == nil {
			return closeErr
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return notices, nil
}

// Write writes g to w. Only BBM holds all of a Graph: the notices say what
// another format left out or changed, such as names or isolated vertices.
// MatrixMarket alone takes a matrix that is not square.
func Write(ctx context.Context, w io.Writer, g *Graph, o WriteOptions) (notices []string, err error) {
	if err := checkGraph(ctx, g, o.Format); err != nil {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, err
	}
	w = contextWriter{ctx, w}
	named := build.Graph{Matrix: g.Matrix, Names: g.Names.inner(), Order: g.Order, Slices: g.Slices}
	if named.Names == nil {
		named.Names = naming.Consecutive(0, g.Matrix.Rows())
	}
	switch o.Format {
	case BBM:
		return nil, bbm.Write(ctx, w, &named)
	case GraphML:
		return nil, graphml.Write(w, &named)
	case MatrixMarket:
		return mtx.Write(w, &named)
	}
	return list.Write(w, &named, input.Format(o.Format))
}

func checkGraph(ctx context.Context, g *Graph, format Format) error {
	if !writable(format) {
		return fmt.Errorf("%w: cannot write the format %q, only mtx, edgelist, csv, tsv, graphml and bbm", matrix.ErrArgument, format)
	}
	if g == nil || g.Matrix == nil {
		return fmt.Errorf("%w: the graph has no matrix", matrix.ErrArgument)
	}
	switch n := g.Matrix.Rows(); {
	case g.Matrix.Cols() != n && format != MatrixMarket:
		return fmt.Errorf("%w: a graph needs a square matrix, not a %v", matrix.ErrSize, g.Matrix)
	case g.Names != nil && g.Names.Len() != n:
		return fmt.Errorf("%w: %d names for %d vertices", matrix.ErrSize, g.Names.Len(), n)
	case format != BBM:
	case g.Order != nil && len(g.Order.ToNew()) != n:
		return fmt.Errorf("%w: an order of %d indices for %d vertices", matrix.ErrSize, len(g.Order.ToNew()), n)
	case g.Slices == nil:
	case g.Slices.Rows() != n || g.Slices.Cols() != n || !slices.Equal(g.Slices.Order().ToNew(), g.Order.ToNew()) || !bbm.SameEntries(ctx, g.Matrix, g.Slices):
		return fmt.Errorf("%w: Slices was not built from Matrix and Order", matrix.ErrArgument)
	}
	return nil
}

type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (w contextWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.w.Write(p)
}
