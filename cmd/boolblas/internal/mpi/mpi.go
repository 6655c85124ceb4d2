//go:build mpi

package mpi

/*
#cgo !nopkgconfig pkg-config: mpi
#define _GNU_SOURCE
#include <mpi.h>
#include <sched.h>
#include <stdint.h>

// MPI's handles are macros of a type that differs between libraries, so they stay in C.

static int first_core(void) {
#ifdef __linux__
	cpu_set_t cores;
	if (sched_getaffinity(0, sizeof cores, &cores) == 0)
		for (int core = 0; core < CPU_SETSIZE; core++)
			if (CPU_ISSET(core, &cores)) return core;
#endif
	return 0;
}

static int funneled(void) { return MPI_THREAD_FUNNELED; }

static int start(int *provided, int *rank, int *size, int *local, int *on_machine, int *sharing) {
	MPI_Comm machine, cores;
	int e;
	if ((e = MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, provided))) return e;
	if ((e = MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN))) return e;
	if ((e = MPI_Comm_rank(MPI_COMM_WORLD, rank)) || (e = MPI_Comm_size(MPI_COMM_WORLD, size))) return e;
	if ((e = MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine))) return e;
	if ((e = MPI_Comm_split(machine, first_core(), 0, &cores))) return e;
	if ((e = MPI_Comm_rank(machine, local)) || (e = MPI_Comm_size(machine, on_machine))) return e;
	if ((e = MPI_Comm_size(cores, sharing))) return e;
	return (e = MPI_Comm_free(&cores)) ? e : MPI_Comm_free(&machine);
}

static int or_everywhere(uint64_t *words, int count) {
	return MPI_Allreduce(MPI_IN_PLACE, words, count, MPI_UINT64_T, MPI_BOR, MPI_COMM_WORLD);
}

static int sum_to_root(void *values, int count, MPI_Datatype type, int rank) {
	return MPI_Reduce(rank == 0 ? MPI_IN_PLACE : values, rank == 0 ? values : NULL, count, type, MPI_SUM, 0, MPI_COMM_WORLD);
}

static int sum_words(uint64_t *values, int count, int rank) { return sum_to_root(values, count, MPI_UINT64_T, rank); }

static int sum_floats(double *values, int count, int rank) { return sum_to_root(values, count, MPI_DOUBLE, rank); }

static int finish(void) {
	int e = MPI_Barrier(MPI_COMM_WORLD);
	return e ? e : MPI_Finalize();
}

static void abort_all(int status) { MPI_Abort(MPI_COMM_WORLD, status); }
*/
import "C"

import (
	"fmt"
	"runtime"
	"slices"
)

// maxCount keeps a message's bytes, not only its elements, within a C int.
const maxCount = 1 << 27

type world struct{ Place }

// Start joins the job, and ties the calling goroutine to its thread for good.
func Start() (World, Place, error) {
	runtime.LockOSThread()
	var provided, rank, size, local, onMachine, sharing C.int
	if err := check("joining the job", C.start(&provided, &rank, &size, &local, &onMachine, &sharing)); err != nil {
		return nil, Place{}, err
	}
	if err := checkThreads(int(provided), int(C.funneled())); err != nil {
		return nil, Place{}, err
	}
	place := Place{int(rank), int(size), int(local), int(onMachine), int(sharing)}
	return world{place}, place, nil
}

func (w world) Or(words []uint64) error {
	return inPieces(words, func(first *uint64, count C.int) C.int { return C.or_everywhere((*C.uint64_t)(first), count) })
}

func (w world) Sum(values []uint64) error {
	return inPieces(values, func(first *uint64, count C.int) C.int { return C.sum_words((*C.uint64_t)(first), count, C.int(w.rank)) })
}

func (w world) SumFloats(values []float64) error {
	return inPieces(values, func(first *float64, count C.int) C.int { return C.sum_floats((*C.double)(first), count, C.int(w.rank)) })
}

func inPieces[T any](values []T, reduce func(first *T, count C.int) C.int) error {
	for piece := range slices.Chunk(values, maxCount) {
		if err := check("reducing", reduce(&piece[0], C.int(len(piece)))); err != nil {
			return err
		}
	}
	return nil
}

func (world) Close() error { return check("leaving the job", C.finish()) }

func (world) Abort(status int) { C.abort_all(C.int(status)) }

func check(doing string, code C.int) error {
	if code == C.MPI_SUCCESS {
		return nil
	}
	var text [C.MPI_MAX_ERROR_STRING]C.char
	var length C.int
	C.MPI_Error_string(code, &text[0], &length)
	return fmt.Errorf("MPI failed in %s: %s", doing, C.GoStringN(&text[0], length))
}
