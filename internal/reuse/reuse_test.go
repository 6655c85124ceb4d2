package reuse_test

import (
	"runtime"
	"testing"

	"github.com/boolblas/boolblas/internal/reuse"
)

func TestAValueComesBackUntilItIsFreed(t *testing.T) {
	var pool reuse.Pool[[1024]byte]
	kept := new([1024]byte)
	pool.Put(kept)
	pool.Put(new([1024]byte))
	runtime.GC()
	if pool.Get() != kept || pool.Get() != nil {
		t.Error("the pool lost a live value, or held on to a dead one")
	}
}
