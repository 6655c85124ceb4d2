package main

import (
	"errors"
	"os"
	"runtime"

	"github.com/bits-and-blooms/bitset"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/mpi"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/scaleout"
	"github.com/boolblas/boolblas/internal/memory"
)

// joinJob makes this process a rank, with its share of the machine.
func (a *app) joinJob() (err error) {
	if a.world, a.place, err = mpi.Start(); err != nil {
		return err
	}
	if err := mpi.CheckSlurm(a.world.Size(), os.Getenv); err != nil {
		return err
	}
	if a.common.threads == 0 && os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(max(1, runtime.GOMAXPROCS(0)/a.place.Sharing))
	}
	memory.ShareMachine(a.place.OnMachine)
	a.limitGarbage()
	if !a.leads() {
		a.progress.hide()
	}
	return nil
}

// leads reports whether this process is the one that writes.
func (a *app) leads() bool { return a.world == nil || a.world.Rank() == 0 }

// followsAnotherRank reports whether err only says that another rank stopped
// the job. That rank gives the reason and the exit status.
func followsAnotherRank(err error) bool {
	var stopped *scaleout.Stopped
	return errors.As(err, &stopped) && stopped.Cause == nil
}

// leaveJob ends this process's part in an MPI job, and returns the job's status.
// A launcher kills all ranks when one ends, so each first waits for rank 0 to
// save and write. Only a failure that the others cannot know of aborts the job.
func (a *app) leaveJob(status int, cause error) int {
	if a.world == nil {
		return status
	}
	if status != 0 && !errors.As(cause, new(*scaleout.Stopped)) {
		a.world.Abort(status)
		return status
	}
	a.saving.Add(1)
	const statuses = 256
	seen := bitset.New(statuses).Set(uint(status))
	err := a.world.Or(seen.Words())
	if err == nil {
		err = a.world.Close()
	}
	if err != nil {
		a.sayf("boolblas: %v", err)
		return exitFailure
	}
	highest, _ := seen.PreviousSet(statuses - 1)
	return int(highest)
}
