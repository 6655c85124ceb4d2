//go:build mpi && unix && !nocuda

package main

import "testing"

func TestMPIScriptsOnCUDA(t *testing.T) {
	runScripts(t, "testdata/mpicuda", append(standIn(t), openMPI...)...)
}
