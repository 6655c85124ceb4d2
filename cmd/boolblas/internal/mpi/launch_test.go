package mpi

import (
	"strings"
	"testing"
)

func TestSizeMustBeSlurmsTaskCount(t *testing.T) {
	type env = map[string]string
	for name, c := range map[string]struct {
		size   int
		env    env
		remedy string
	}{
		"no Slurm":           {2, env{}, ""},
		"srun with PMIx":     {4, env{"SLURM_NTASKS": "4", "SLURM_STEP_NUM_TASKS": "4"}, ""},
		"a smaller step":     {2, env{"SLURM_NTASKS": "4", "SLURM_STEP_NUM_TASKS": "2"}, ""},
		"plain srun":         {1, env{"SLURM_STEP_NUM_TASKS": "4", "SLURM_STEP_NUM_NODES": "4"}, "--mpi=pmix"},
		"no launcher":        {1, env{"SLURM_NTASKS": "4"}, "--mpi=pmix"},
		"mpirun":             {4, env{"SLURM_NTASKS": "4", "OMPI_COMM_WORLD_SIZE": "4"}, ""},
		"mpirun with fewer":  {2, env{"SLURM_NTASKS": "4", "OMPI_COMM_WORLD_SIZE": "2"}, "mpirun -n 4"},
		"mpirun's own step":  {8, env{"SLURM_STEP_NUM_TASKS": "2", "SLURM_STEP_NUM_NODES": "2", "MPI_LOCALNRANKS": "4"}, ""},
		"mpirun inside srun": {2, env{"SLURM_STEP_NUM_TASKS": "4", "SLURM_STEP_NUM_NODES": "1", "OMPI_COMM_WORLD_SIZE": "2"}, "mpirun -n 4"},
	} {
		err := CheckSlurm(c.size, func(key string) string { return c.env[key] })
		if (err == nil) != (c.remedy == "") || err != nil && !strings.Contains(err.Error(), c.remedy) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestLibraryMustAllowThreads(t *testing.T) {
	const single, funneled, multiple = 0, 1, 3
	for provided, refused := range map[int]bool{single: true, funneled: false, multiple: false} {
		if err := checkThreads(provided, funneled); (err != nil) != refused {
			t.Errorf("level %d: %v", provided, err)
		}
	}
}
