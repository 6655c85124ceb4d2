package graphio

import (
	"context"
	"io"
	"os"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/archive"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/bbm"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/dimacs"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/graphalytics"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/list"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/metis"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/mtx"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// ReadFile reads the graph in the file at path. For a Graphalytics .e or .v
// file it also reads the other one, and the .properties file beside them.
func ReadFile(ctx context.Context, path string, o Options) (*Graph, error) {
	s, err := o.source(ctx, path)
	if err != nil {
		return nil, err
	}
	if graphalytics.Named(s) || o.Format == Graphalytics {
		return export(graphalytics.ReadFiles(s, readFile))
	}
	return export(readFile(s))
}

// Read reads a graph from r. The name appears in messages, and its ending
// helps to recognise the format. Read heeds ctx between calls of r.Read, and
// cannot end one that blocks.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*Graph, error) {
	s, err := o.source(ctx, name)
	if err != nil {
		return nil, err
	}
	return export(read(s, r))
}

func export(g *build.Graph, err error) (*Graph, error) {
	if err != nil {
		return nil, exportError(err)
	}
	return exportGraph(g), nil
}

func readFile(s *input.Source) (*build.Graph, error) {
	f, err := os.Open(s.Name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(s, f)
}

func read(s *input.Source, r io.Reader) (g *build.Graph, err error) {
	err = s.Unpack(r, func(in *input.Stream) error {
		g, err = parse(s, in)
		return err
	})
	if s.Ctx.Err() != nil {
		return nil, s.Ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	g.Notices = append(s.Notices, g.Notices...)
	return g, nil
}

func parse(s *input.Source, in *input.Stream) (*build.Graph, error) {
	switch {
	case in.Magic == "":
		return nil, s.ErrorAt(0, "the file is empty")
	case archive.IsTar(in.Magic):
		return archive.ReadTar(s, in, read)
	case archive.IsZip(in.Magic):
		return archive.ReadZip(s, in, read)
	case s.Member != "":
		return nil, s.ErrorAt(0, "Options.Member is given, but this is not a tar or zip archive")
	case s.Format == input.BBM || strings.HasPrefix(in.Magic, bbm.Magic[:4]) || s.Format == "" && s.Ending() == ".bbm":
		return bbm.Read(s, in)
	}
	t, err := lines.Open(s, in)
	if err != nil {
		return nil, err
	}
	format, err := recognise(t)
	if err != nil {
		return nil, err
	}
	noticeIdleOptions(s, format)
	switch format {
	case input.MatrixMarket:
		return mtx.Read(t)
	case input.DIMACS:
		return dimacs.Read(t)
	case input.METIS:
		return metis.Read(t)
	}
	return list.Read(t, format)
}

func noticeIdleOptions(s *input.Source, format input.Format) {
	if s.DropZeros && format != input.MatrixMarket {
		s.NoticeAt(0, "Options.DropZeros applies only to Matrix Market, and this is %s", format)
	}
	if s.DescribesList() && (format == input.MatrixMarket || format == input.DIMACS || format == input.METIS) {
		s.NoticeAt(0, "Options.Header, Options.Separator and the column options apply only to lists, and this is %s", format)
	}
}
