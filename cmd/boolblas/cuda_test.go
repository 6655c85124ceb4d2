//go:build !nocuda

package main

import (
	"os"
	"testing"
)

// standIn returns the environment for two emulated GPUs.
func standIn(t *testing.T) []string {
	folder := os.Getenv("BOOLBLAS_STANDIN")
	if folder == "" {
		t.Skip("set BOOLBLAS_STANDIN to the folder that backend_cuda/scripts/standin.sh prints")
	}
	return []string{"LD_LIBRARY_PATH=" + folder, "BOOLBLAS_STANDIN_DEVICES=2"}
}

func TestCUDAScripts(t *testing.T) { runScripts(t, "testdata/cuda", standIn(t)...) }
