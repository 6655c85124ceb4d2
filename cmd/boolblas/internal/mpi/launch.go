package mpi

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
)

// CheckSlurm refuses a job of another size than Slurm has tasks. If srun does not
// speak the MPI library's protocol, each task starts as rank 0 of 1, and does all
// the work.
func CheckSlurm(size int, getenv func(string) string) error {
	step := getenv("SLURM_STEP_NUM_TASKS")
	byMpirun := getenv("OMPI_COMM_WORLD_SIZE") != "" || getenv("MPI_LOCALNRANKS") != ""
	if byMpirun && step != "" && step == getenv("SLURM_STEP_NUM_NODES") {
		return nil // the step is mpirun's own, with a daemon on each node
	}
	tasks, err := strconv.Atoi(cmp.Or(step, getenv("SLURM_NTASKS")))
	if err != nil || tasks == size {
		return nil
	}
	remedy := "start it with srun --mpi=pmix, or another type from srun --mpi=list that suits the MPI library, or with mpirun"
	if byMpirun {
		remedy = fmt.Sprintf("start it with mpirun -n %d or srun --mpi=pmix, or unset SLURM_NTASKS if this size is meant", tasks)
	}
	return fmt.Errorf("the MPI job has size %d, but Slurm has %d tasks: %s", size, tasks, remedy)
}

// checkThreads refuses a library that allows no thread beside the one that calls it.
func checkThreads(provided, funneled int) error {
	if provided < funneled {
		return errors.New("this MPI library does not allow threads: use one that provides MPI_THREAD_FUNNELED, or --shard in place of --mpi")
	}
	return nil
}
