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
		if work(s, &made); !s.OK() {
			made.free(s)
		}
		*owner = append(*owner, made...)
	})
}

// scratch is memory that is kept between sessions, but whose content is not.
type scratch struct {
	at    driver.Pointer
	bytes int64
}

// words returns room for that many 32-bit words.
func (r *scratch) words(s *driver.Session, what string, count int64) driver.Pointer {
	if 4*count > r.bytes && s.OK() {
		s.Free(r.at)
		*r = scratch{at: s.Alloc(what, 4*count)}
		if r.at != 0 {
			r.bytes = 4 * count
		}
	}
	return r.at
}

// downloadEach visits the elements of an array through a buffer of bounded size.
func downloadEach[T any](s *driver.Session, from driver.Pointer, count int, visit func(i int, element T)) {
	buffer := make([]T, min(count, 1<<16))
	for first := 0; first < count; first += len(buffer) {
		piece := buffer[:min(len(buffer), count-first)]
		if driver.Download(s, piece, from.Plus(int64(first)*int64(unsafe.Sizeof(piece[0])))); !s.OK() {
			return
		}
		for i, element := range piece {
			visit(first+i, element)
		}
	}
}
