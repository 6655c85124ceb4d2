//go:build unix

// Package guard gives tests slices that end at a page that cannot be touched,
// so that a kernel that reads or writes past one faults.
package guard

import (
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Copy returns a guarded copy of s, which must hold no pointers. It lives until
// the test ends.
func Copy[T any](tb testing.TB, s []T) []T {
	tb.Helper()
	if len(s) == 0 {
		return nil
	}
	page, size := os.Getpagesize(), len(s)*int(unsafe.Sizeof(s[0]))
	end := page + (size+page-1)/page*page
	region, err := unix.Mmap(-1, 0, end+page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err == nil {
		tb.Cleanup(func() { _ = unix.Munmap(region) })
		err = unix.Mprotect(region[page:end], unix.PROT_READ|unix.PROT_WRITE)
	}
	if err != nil {
		tb.Fatal(err)
	}
	guarded := unsafe.Slice((*T)(unsafe.Pointer(&region[end-size])), len(s))
	copy(guarded, s)
	return guarded
}
