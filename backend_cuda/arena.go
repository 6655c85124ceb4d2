package cuda

import (
	"context"
	"unsafe"

	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// arena owns device memory that is freed together.
type arena []driver.Pointer

func (a *arena) alloc(s *driver.Session, what string, bytes int64) driver.Pointer {
	p := s.Alloc(what, bytes)
	*a = append(*a, p)
	return p
}

func (a *arena) filled(s *driver.Session, what string, words int64, value uint32) driver.Pointer {
	p := a.alloc(s, what, 4*words)
	s.Fill(p, words, value)
	return p
}

func upload[T any](s *driver.Session, a *arena, what string, elements []T) driver.Pointer {
	var zero T
	p := a.alloc(s, what, int64(len(elements))*int64(unsafe.Sizeof(zero)))
	driver.Upload(s, p, elements)
	return p
}

func (a *arena) free(s *driver.Session) {
	for _, p := range *a {
		s.Free(p)
	}
	*a = nil
}

// build adds to owner all that work allocates, or on an error none of it.
func (b *Backend) build(ctx context.Context, owner *arena, work func(*driver.Session, *arena)) error {
	return b.context.Do(ctx, func(s *driver.Session) {
		var made arena
		work(s, &made)
		if !s.OK() {
			made.free(s)
		}
		*owner = append(*owner, made...)
	})
}

// scratch is memory that is kept between sessions, and grows as needed.
type scratch struct {
	at    driver.Pointer
	bytes int64
}

// reserve returns room for that many bytes, or zero for none.
func (r *scratch) reserve(s *driver.Session, what string, bytes int64) driver.Pointer {
	if bytes == 0 {
		return 0
	}
	if bytes > r.bytes && s.OK() {
		r.free(s)
		r.at = s.Alloc(what, bytes)
		if r.at != 0 {
			r.bytes = bytes
		}
	}
	return r.at
}

func (r *scratch) free(s *driver.Session) {
	s.Free(r.at)
	*r = scratch{}
}
