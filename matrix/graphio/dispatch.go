package graphio

import (
	"archive/zip"
	"cmp"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/boolblas/boolblas/matrix/graphio/internal/archive"
	"github.com/boolblas/boolblas/matrix/graphio/internal/build"
	"github.com/boolblas/boolblas/matrix/graphio/internal/detect"
	"github.com/boolblas/boolblas/matrix/graphio/internal/extension"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/adjlist"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/bbm"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/dimacs"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/dl"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/dot"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/gexf"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/gml"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/graphml"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/list"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/metis"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/mtx"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/nodelink"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/npz"
	"github.com/boolblas/boolblas/matrix/graphio/internal/formats/pajek"
	"github.com/boolblas/boolblas/matrix/graphio/internal/input"
	"github.com/boolblas/boolblas/matrix/graphio/internal/lines"
)

// dispatcher finds the format of a file, or of an archive's member, and calls its reader.
type dispatcher struct{ extensions []Extension }

type textReader func(*lines.Reader) (*build.Graph, error)

// streamReaders take a text whose line ends mean nothing.
var streamReaders = map[input.Format]textReader{
	input.GraphML: graphml.Read,
	input.GEXF:    gexf.Read,
	input.GML:     gml.Read,
	input.DOT:     dot.Read,
	input.JSON:    nodelink.Read,
}

// lineReaders take a text of lines. The formats that neither has are lists.
var lineReaders = map[input.Format]textReader{
	input.MatrixMarket:  mtx.Read,
	input.DIMACS:        dimacs.Read,
	input.METIS:         metis.Read,
	input.AdjacencyList: adjlist.Read,
	input.SIF:           adjlist.ReadSIF,
	input.LGL:           adjlist.ReadLGL,
	input.DL:            dl.Read,
	input.Pajek:         pajek.Read,
}

func (d dispatcher) readFile(s *input.Source) (*build.Graph, error) {
	f, err := os.Open(s.Name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return d.read(s, f)
}

func (d dispatcher) read(s *input.Source, r io.Reader) (g *build.Graph, err error) {
	err = s.Unpack(r, func(in *input.Stream) error {
		g, err = d.parse(s, in)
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

func (d dispatcher) parse(s *input.Source, in *input.Stream) (*build.Graph, error) {
	switch {
	case in.Magic == "":
		return nil, s.ErrorAt(0, "the file is empty")
	case archive.IsTar(in.Magic):
		return archive.ReadTar(s, in, d.read)
	case archive.IsZip(in.Magic):
		return d.parseZip(s, in)
	case s.Member != "":
		return nil, s.ErrorAt(0, "Options.Member is given, but this is not a tar or zip archive")
	case strings.HasPrefix(in.Magic, "PAR1\x15"):
		return d.extended(s, in, input.Parquet)
	case s.Format == input.BBM || strings.HasPrefix(in.Magic, bbm.Magic[:4]) || s.Format == "" && s.Ending() == ".bbm":
		return bbm.Read(s, in)
	case s.Format == input.Parquet || s.Format == input.XLSX || s.Format == input.NPZ:
		return nil, s.ErrorAt(0, "this does not start as a file of the format %s does (Options.Format)", s.Format)
	}
	if err := detect.RefuseBinary(s, in.Magic); err != nil {
		return nil, err
	}
	t, err := lines.Open(s, in)
	if err != nil {
		return nil, err
	}
	return parseText(t)
}

// parseZip tells an archive from the formats that are zip files.
func (d dispatcher) parseZip(s *input.Source, in *input.Stream) (*build.Graph, error) {
	z, err := archive.OpenZip(s, in)
	if err != nil {
		return nil, err
	}
	has := func(name string) bool {
		return slices.ContainsFunc(z.File, func(f *zip.File) bool { return f.Name == name })
	}
	switch {
	case has("xl/workbook.xml"):
		return d.extended(s, in, input.XLSX)
	case has("[Content_Types].xml") || has("META-INF/manifest.xml"):
		return nil, s.ErrorAt(0, "this is an office document, but no .xlsx spreadsheet; save the edges as .xlsx or CSV")
	case !npz.Recognise(z):
		return archive.ReadZip(s, z, d.read)
	}
	for _, f := range z.File {
		if err := archive.CheckInflation(s, f); err != nil {
			return nil, err
		}
	}
	noticeIdleOptions(s, input.NPZ)
	return npz.Read(s, z)
}

func (d dispatcher) extended(s *input.Source, in *input.Stream, format input.Format) (*build.Graph, error) {
	read := extension.Find(d.extensions, format)
	if read == nil {
		return nil, s.ErrorAt(0, "this is a file of the format %s: to read it, add graphio/%[1]s's Extension to Options.Extensions, or save the edges as CSV", format)
	}
	file, err := s.Whole(in, "a file of the format "+string(format))
	if err != nil {
		return nil, err
	}
	return read(s, file)
}

// parseText trusts the caller first, then what the text says of itself, then
// its name, and last its shape.
func parseText(t *lines.Reader) (*build.Graph, error) {
	format := t.Format
	if format == "" {
		found, err := detect.ByContent(t)
		if err != nil {
			return nil, err
		}
		format = cmp.Or(found, detect.ByName(t.Source))
	}
	if read := streamReaders[format]; read != nil {
		noticeIdleOptions(t.Source, format)
		return read(t)
	}
	if err := t.Refill(); err != nil {
		return nil, err
	}
	if t.Format == "" && (format == "" || format.IsTable() && format != input.Graphalytics) {
		format = detect.ByShape(t, format)
	}
	if read := lineReaders[format]; read != nil {
		noticeIdleOptions(t.Source, format)
		return read(t)
	}
	return list.Read(t, format)
}

// noticeIdleOptions is for the formats that are not tables.
func noticeIdleOptions(s *input.Source, format input.Format) {
	if s.DropZeros && format != input.MatrixMarket && format != input.NPZ && format != input.DL {
		s.NoticeAt(0, "Options.DropZeros applies only to tables and sparse matrices, and this is %s", format)
	}
	separated := format == input.AdjacencyList || format == input.SIF
	if s.DescribesList() && !separated {
		s.NoticeAt(0, "Options.Header, Options.Separator and the column options apply only to lists, and this is %s", format)
	}
}
