package graphio

import (
	"context"
	"io"

	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/graphalytics"
)

// ReadFile reads the graph in the file at path. For a Graphalytics .e or .v
// file it also reads the other one, and the .properties file beside them.
func ReadFile(ctx context.Context, path string, o Options) (*Graph, error) {
	s, err := o.source(ctx, path)
	if err != nil {
		return nil, err
	}
	d := dispatcher{o.Extensions}
	if graphalytics.Named(s) || o.Format == Graphalytics {
		return export(graphalytics.ReadFiles(s, d.readFile))
	}
	return export(d.readFile(s))
}

// Read reads a graph from r. The name appears in messages, and its ending
// helps to recognise the format. Read heeds ctx between calls of r.Read, and
// cannot end one that blocks.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*Graph, error) {
	s, err := o.source(ctx, name)
	if err != nil {
		return nil, err
	}
	return export(dispatcher{o.Extensions}.read(s, r))
}

func export(g *build.Graph, err error) (*Graph, error) {
	if err != nil {
		return nil, exportError(err)
	}
	return exportGraph(g), nil
}
