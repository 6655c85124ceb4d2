package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/mpi"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/scaleout"
	"github.com/boolblas/boolblas/internal/atomicfile"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/split"
)

// scaleFlags cut a run of closeness into pieces.
type scaleFlags struct {
	checkpoint string
	every      time.Duration
	shard      shard
	mpi        bool
}

func (f *scaleFlags) register(c *cobra.Command) {
	c.Flags().StringVar(&f.checkpoint, "checkpoint", "", "save progress in `FILE`, and resume from it")
	c.Flags().DurationVar(&f.every, "checkpoint-every", 5*time.Minute, "the `TIME` between saves, such as 30s or 10m")
	c.Flags().Var(&f.shard, "shard", "do share `I/N` of the work, and write a part for merge to -o")
	c.Flags().BoolVar(&f.mpi, "mpi", false, "share the work among the ranks of mpirun (in a build with -tags mpi)")
}

func (f *scaleFlags) inPieces() bool { return f.checkpoint != "" || f.shard.of > 0 || f.mpi }

// shard is the flag --shard. Its zero value stands for the whole run.
type shard struct{ index, of int }

func (s *shard) Type() string { return "I/N" }

func (s *shard) String() string {
	if s.of == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.of)
}

func (s *shard) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, errIndex := strconv.Atoi(first)
	of, errOf := strconv.Atoi(second)
	if errIndex != nil || errOf != nil || index < 1 || index > of || of > split.MaxShares {
		return fmt.Errorf("give I/N with I from 1 to N, such as 3/8; N is at most %d", split.MaxShares)
	}
	*s = shard{index, of}
	return nil
}

func (a *app) closenessInPieces(ctx context.Context, path string, f *closenessFlags) error {
	switch {
	case f.every <= 0:
		return usagef("--checkpoint-every must be above zero")
	case f.shard.of > 0 && !a.output.isFile():
		return usagef("--shard writes a binary part: name its file with -o")
	case f.mpi && path == standardStream:
		return usagef("with --mpi each rank reads the graph, so it cannot come from standard input")
	case f.checkpoint != "" && (f.checkpoint == standardStream || isStream(f.checkpoint)):
		return usagef("--checkpoint needs an ordinary file")
	}
	if f.mpi {
		if err := a.joinJob(); err != nil {
			return err
		}
	}
	var saved *partfile.File
	if a.leads() {
		if err := a.output.check(path, f.checkpoint); err != nil {
			return err
		}
	}
	if a.leads() && f.checkpoint != "" {
		unlock, err := lockCheckpoint(f.checkpoint, path)
		if err != nil {
			return err
		}
		defer unlock()
		if saved, err = partfile.ReadFile(f.checkpoint); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("cannot resume: %w; the file is left as it is", err)
		}
	}
	return a.withGraph(ctx, path, func(s *session) error { return a.runPieces(ctx, s, f, saved) })
}

// joinJob makes this process a rank, with its share of the cores that it was given.
func (a *app) joinJob() (err error) {
	if a.world, a.place, err = mpi.Start(); err != nil {
		return err
	}
	if a.common.threads == 0 && os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(max(1, runtime.GOMAXPROCS(0)/a.place.Sharing))
	}
	if !a.leads() {
		a.progress.hide()
	}
	return nil
}

// lockCheckpoint keeps two runs from saving over each other. A file system that
// has no locks goes without.
func lockCheckpoint(path, graph string) (unlock func(), err error) {
	if err := checkWritable(path, graph); err != nil {
		return nil, err
	}
	lock := flock.New(path + ".lock")
	if locked, err := lock.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("another run is using the checkpoint %s", path)
	}
	return func() {
		_ = os.Remove(lock.Path()) // an empty file that stays does no harm
		_ = lock.Unlock()
	}, nil
}

func (a *app) runPieces(ctx context.Context, s *session, f *closenessFlags, saved *partfile.File) error {
	start := time.Now()
	file, err := a.startPart(ctx, s, f, saved)
	if err != nil {
		return err
	}
	order, err := split.Order(ctx, s.Matrix)
	if err != nil {
		return err
	}
	job := scaleout.Job{
		Total: file.Partial, Sources: split.Share(order, int(file.Shard-1), int(file.Shards)),
		Ranks: a.world, Grain: scaleout.GrainPerThread * runtime.GOMAXPROCS(0),
	}
	if a.common.backend == "cuda" {
		job.Grain = scaleout.GrainPerGPU
	}
	done := file.Partial.Sources.Count()
	if saved != nil {
		a.notef("resuming from %s: %d of %d sources are done", f.checkpoint, done, len(job.Sources))
	}
	if done < len(job.Sources) {
		if _, err := s.load(ctx, manySearches); err != nil {
			return err
		}
	}
	job.Devices, job.Progress = s.loaded, a.progress.resume("closeness", done)
	if f.checkpoint == "" {
		err = job.Run(ctx)
	} else {
		err = a.runSaving(ctx, job, file, &f.scaleFlags)
	}
	if err != nil || !a.leads() {
		return err
	}
	if f.shard.of == 0 {
		return a.writePart(ctx, file, start)
	}
	if err := a.writeOutput(ctx, file.Write); err != nil {
		return err
	}
	a.notef("closeness: shard %s, %d of %d sources over %s, in %s; `boolblas merge` joins the parts",
		&f.shard, len(job.Sources), len(order), distances(f.direction), since(start))
	return nil
}

// startPart returns the run's part, with what a checkpoint has saved.
func (a *app) startPart(ctx context.Context, s *session, f *closenessFlags, saved *partfile.File) (*partfile.File, error) {
	a.progress.begin("dividing the work")
	// The total and a round's sums are kept, and two copies for each running chunk.
	perVertex := 12
	if f.harmonic {
		perVertex = 28
	}
	need := float64(s.Matrix.Rows()) * float64(perVertex*(2+2*len(s.backends)))
	if err := memory.Check("keeping partial sums", need, int64(a.common.maxMemory)); err != nil {
		return nil, err
	}
	partial, err := algorithms.NewPartialCloseness(ctx, s.Matrix, f.options())
	if err != nil {
		return nil, err
	}
	file := &partfile.File{Names: partfile.Pack(s.Names), Partial: partial, Header: partfile.Header{
		Shard: uint32(max(1, f.shard.index)), Shards: uint32(max(1, f.shard.of)),
		Top: uint32(f.top), Convention: f.ranking().Convention,
	}}
	if saved == nil {
		return file, nil
	}
	if err = absorb(file, saved); err == nil && (saved.Shard != file.Shard || saved.Shards != file.Shards) {
		err = fmt.Errorf("the sums are for shard %d/%d", saved.Shard, saved.Shards)
	}
	if err != nil {
		return nil, fmt.Errorf("the checkpoint %s is from another run, and is left as it is: %w", f.checkpoint, err)
	}
	saved.Partial = nil // frees it
	return file, nil
}

// runSaving runs the job with checkpoints, and says where one that ends early stands.
func (a *app) runSaving(ctx context.Context, job scaleout.Job, file *partfile.File, f *scaleFlags) error {
	saved := -1
	job.Every, job.Save = f.every, func() error {
		if err := atomicfile.Write(f.checkpoint, file.Write); err != nil {
			return fmt.Errorf("cannot save the checkpoint: %w", err)
		}
		saved = file.Partial.Sources.Count()
		return nil
	}
	return a.uninterrupted(ctx, func() error {
		if a.leads() && file.Partial.Sources.Count() == 0 { // learns of a full disk before the work, not after
			if err := job.Save(); err != nil {
				return err
			}
		}
		err := job.Run(ctx)
		if err != nil && saved >= 0 {
			a.notef("%d of %d sources are saved in %s; the same command resumes", saved, len(job.Sources), f.checkpoint)
		}
		return err
	})
}
