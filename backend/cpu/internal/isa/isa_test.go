package isa

import (
	"os"
	"testing"
)

// Under an emulator, this shows that the other tests reach the kernels that they are meant to.
func TestBestIsTheExpectedTier(t *testing.T) {
	want := os.Getenv("BOOLBLAS_EXPECT_ISA")
	if want == "" {
		t.Skip("BOOLBLAS_EXPECT_ISA is not set")
	}
	if got := Best().String(); got != want {
		t.Errorf("the best tier is %s, want %s", got, want)
	}
}
