package input

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
)

const (
	magicBytes = 512 // a tar header
	maxLayers  = 4   // of archives and compression, since an archive can hold itself
)

// Stream is a stream whose first bytes are known.
type Stream struct {
	io.Reader
	Magic  string
	Random *io.SectionReader // the same bytes, if they can be read in any order
}

// Unpack passes use the bytes of r, without any compression.
func (s *Source) Unpack(r io.Reader, use func(*Stream) error) error {
	s.layers++
	if s.layers > maxLayers+1 {
		return s.ErrorAt(0, "more than %d layers of archives and compression", maxLayers)
	}
	random, err := randomAccess(r)
	if err != nil {
		return s.ErrorAt(0, "%w", err)
	}
	buffered := bufio.NewReaderSize(&stickyReader{ctx: s.Ctx, r: r}, 1<<16)
	magic, err := buffered.Peek(magicBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return s.ErrorAt(0, "%w", err)
	}
	in := &Stream{buffered, string(magic), random}
	if c := compressionOf(in.Magic); c != nil {
		return s.decompress(c, in, use)
	}
	return use(in)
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

// Whole returns a stream's bytes for reading in any order. If they are not in a
// file, it takes them into memory.
func (s *Source) Whole(in *Stream, what string) (*io.SectionReader, error) {
	const share = 4 // of the budget
	if in.Random != nil {
		return in.Random, nil
	}
	data, err := io.ReadAll(io.LimitReader(in, s.MaxMemory/share+1))
	if err != nil {
		return nil, s.ErrorAt(0, "%w", err)
	}
	if err := s.Afford(0, "reading "+what+" from a stream", share*float64(len(data))); err != nil {
		return nil, err
	}
	in.Random = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	return in.Random, nil
}

// Heeding returns r, which ends when the context does.
func (s *Source) Heeding(r io.Reader) io.Reader { return &stickyReader{ctx: s.Ctx, r: r} }
