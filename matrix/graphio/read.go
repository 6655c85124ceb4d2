package graphio

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
)

const (
	magicBytes = 512 // a tar header
	maxLayers  = 4   // of archives and compression, since an archive can hold itself
)

// ReadFile reads the graph in the file at path. For a Graphalytics .e or .v
// file it also reads the other one, and the .properties file beside them.
func ReadFile(ctx context.Context, path string, o Options) (*Graph, error) {
	s, err := newSource(ctx, path, o)
	if err != nil {
		return nil, err
	}
	if s.namedGraphalytics() || o.Format == Graphalytics {
		return s.readGraphalyticsFiles()
	}
	return s.readFile()
}

// Read reads a graph from r. The name appears in messages, and its ending
// helps to recognise the format. Read heeds ctx between calls of r.Read, and
// cannot end one that blocks.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*Graph, error) {
	s, err := newSource(ctx, name, o)
	if err != nil {
		return nil, err
	}
	return s.read(r)
}

func (s *source) readFile() (*Graph, error) {
	f, err := os.Open(s.name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return s.read(f)
}

func (s *source) read(r io.Reader) (g *Graph, err error) {
	err = s.unpack(r, func(in *input) error {
		g, err = s.parse(in)
		return err
	})
	if s.ctx.Err() != nil {
		return nil, s.ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	g.Notices = append(s.notices, g.Notices...)
	return g, nil
}

// input is a stream whose first bytes are known.
type input struct {
	io.Reader
	magic  string
	random *io.SectionReader // the same bytes, if they can be read in any order
}

// unpack passes use the bytes of r, without any compression.
func (s *source) unpack(r io.Reader, use func(*input) error) error {
	if s.layers++; s.layers > maxLayers+1 {
		return s.errorAt(0, "more than %d layers of archives and compression", maxLayers)
	}
	random, err := randomAccess(r)
	if err != nil {
		return s.errorAt(0, "%w", err)
	}
	buffered := bufio.NewReaderSize(&stickyReader{ctx: s.ctx, r: r}, 1<<16)
	magic, err := buffered.Peek(magicBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return s.errorAt(0, "%w", err)
	}
	in := &input{buffered, string(magic), random}
	if c := compressionOf(in.magic); c != nil {
		return s.decompress(c, in, use)
	}
	return use(in)
}

func (s *source) parse(in *input) (*Graph, error) {
	switch {
	case in.magic == "":
		return nil, s.errorAt(0, "the file is empty")
	case isTar(in.magic):
		return s.readTar(in)
	case isZip(in.magic):
		return s.readZip(in)
	case s.Member != "":
		return nil, s.errorAt(0, "--member is given, but this is not a tar or zip archive")
	case s.Format == BBM || strings.HasPrefix(in.magic, bbmMagic[:4]) || s.Format == "" && s.ending() == ".bbm":
		return s.readBBM(in)
	}
	t, err := s.newText(in)
	if err != nil {
		return nil, err
	}
	format, err := t.recognise()
	if err != nil {
		return nil, err
	}
	s.noticeIdleOptions(format)
	switch format {
	case MatrixMarket:
		return readMatrixMarket(t)
	case DIMACS:
		return readDIMACS(t)
	case METIS:
		return readMETIS(t)
	}
	return readList(t, format)
}

func (s *source) noticeIdleOptions(format Format) {
	if s.DropZeros && format != MatrixMarket {
		s.noticeAt(0, "--drop-zeros applies only to Matrix Market, and this is %s", format)
	}
	if s.describesList() && (format == MatrixMarket || format == DIMACS || format == METIS) {
		s.noticeAt(0, "--header, --separator and the column options apply only to lists, and this is %s", format)
	}
}

// randomAccess returns the rest of r if it is a regular file or the like.
func randomAccess(r io.Reader) (*io.SectionReader, error) {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil, nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil { // a pipe
		return nil, nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, nil
	}
	if _, err = file.Seek(start, io.SeekStart); err != nil || end <= start {
		return nil, err
	}
	return io.NewSectionReader(file, start, end-start), nil
}

// stickyReader repeats its first error, and ends with its context.
type stickyReader struct {
	ctx context.Context
	r   io.Reader
	err error
}

func (r *stickyReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		r.err = r.ctx.Err()
	}
	if r.err == nil {
		n, r.err = r.r.Read(p)
	}
	return n, r.err
}

// baseName returns a file's own name in lower case, without the endings of
// compression and archives.
func baseName(name string) string {
	base := strings.ToLower(path.Base(filepath.ToSlash(name)))
	for {
		switch ending := path.Ext(base); ending {
		case ".gz", ".bz2", ".zst", ".xz", ".tar", ".tgz", ".tbz2", ".txz", ".zip":
			base = strings.TrimSuffix(base, ending)
		default:
			return base
		}
	}
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }
