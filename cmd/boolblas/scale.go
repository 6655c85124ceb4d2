package main

import (
	"context"
	"runtime"
	"time"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/partial"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/scaleout"
	"github.com/boolblas/boolblas/internal/memory"
	"github.com/boolblas/boolblas/internal/reduce"
	"github.com/boolblas/boolblas/matrix"
)

// sourceListBytes is what a job keeps for each vertex in its lists of sources.
const sourceListBytes = 16

// measure describes a centrality that is a sum over sources, for a run in pieces.
type measure struct {
	// begin returns a result with no sources.
	begin    func(context.Context, *matrix.Matrix) (partial.Result, error)
	printing partfile.Printing
	// detail follows the number of sources in a shard's summary.
	detail string
	// sumBytes is the size of one vertex's sums.
	sumBytes int
	// The grains are the least numbers of sources that keep a device busy.
	grainPerThread, grainPerGPU int
}

// runInPieces computes a measure with checkpoints, or as a shard, or on several
// devices or ranks.
func (a *app) runInPieces(ctx context.Context, path string, f *scaleFlags, m measure) error {
	if f.mpi {
		if err := a.joinJob(); err != nil {
			return err
		}
	}
	var saved *checkpoint // only rank 0 has one
	if a.leads() {
		err := a.output.check(path, f.checkpoint)
		if err == nil && f.checkpoint != "" {
			saved, err = openCheckpoint(f.checkpoint, path)
		}
		if err != nil {
			return err
		}
		defer saved.close()
	}
	return a.withGraph(ctx, path, func(s *session) error { return a.runPieces(ctx, s, f, m, saved) })
}

func (a *app) runPieces(ctx context.Context, s *session, f *scaleFlags, m measure, saved *checkpoint) error {
	start := time.Now()
	file, err := a.startPart(ctx, s, f.shard, m)
	if err != nil {
		return err
	}
	if _, ok := file.Partial.(partial.Closeness); ok {
		a.suggestCPU(s)
	}
	resumed, err := saved.restore(file)
	if err != nil {
		return err
	}
	job, err := a.prepareJob(ctx, s, file, m)
	if err != nil {
		return err
	}
	done := file.Partial.Done().Count()
	if resumed {
		a.notef("resuming from %s: %d of %d sources are done", f.checkpoint, done, len(job.Sources))
	}
	job.Progress = a.progress.resume(file.Partial.Measure(), done)
	if f.checkpoint != "" {
		job.Every = f.every
	}
	if err := a.runJob(ctx, job, file, saved); err != nil || !a.leads() {
		return err
	}
	s.unload()
	return a.deliver(ctx, func(ctx context.Context) error {
		if f.shard.of == 0 {
			return a.writePart(ctx, file, s.Names, start)
		}
		if err := a.writeOutput(ctx, file.Write); err != nil {
			return err
		}
		a.notef("%s: shard %s, %d of %d sources%s, in %s; `boolblas merge` joins the parts",
			file.Partial.Measure(), &f.shard, len(job.Sources), s.Matrix.Rows(), m.detail, since(start))
		return nil
	})
}

// startPart returns the run's part, with no sources yet.
func (a *app) startPart(ctx context.Context, s *session, share shard, m measure) (*partfile.File, error) {
	a.progress.begin("dividing the work")
	s.resultBytes = m.sumBytes*scaleout.Copies(len(s.backends)) + sourceListBytes
	need := float64(s.Matrix.Rows()) * float64(s.resultBytes)
	if err := memory.Check("keeping partial sums", need, int64(a.common.maxMemory)); err != nil {
		return nil, err
	}
	sums, err := m.begin(ctx, s.Matrix)
	if err != nil {
		return nil, err
	}
	header := partfile.Header{Shard: uint32(max(1, share.index)), Shards: uint32(max(1, share.of)), Printing: m.printing}
	return &partfile.File{Header: header, Names: partfile.Pack(s.Names), Partial: sums}, nil
}

// prepareJob loads the graph, unless file has nothing left to compute.
func (a *app) prepareJob(ctx context.Context, s *session, file *partfile.File, m measure) (scaleout.Job, error) {
	job := scaleout.Job{Total: file.Partial, Ranks: a.world, Grain: m.grainPerThread * runtime.GOMAXPROCS(0)}
	if a.common.backend == "cuda" {
		job.Grain = m.grainPerGPU
	}
	sources, analysis, err := s.sourcesOf(ctx, file.Header)
	job.Sources = sources
	if err == nil && file.Partial.Done().Count() < len(job.Sources) {
		_, err = s.load(ctx, manySearches)
	}
	for _, device := range s.loaded {
		reduce.Of(device).Adopt(analysis)
	}
	job.Devices = s.loaded
	return job, err
}

// runJob makes a signal wait until finished work is saved, and says where a job
// that ends early stands.
func (a *app) runJob(ctx context.Context, job scaleout.Job, file *partfile.File, saved *checkpoint) error {
	if !a.leads() {
		// Its end would end rank 0, so it holds out until it leaves the job.
		a.saving.Add(1)
		return job.Run(ctx)
	}
	if saved == nil {
		return job.Run(ctx)
	}
	job.Save = func() error { return saved.save(file) }
	a.saving.Add(1)
	defer a.saving.Add(-1)
	if err := job.Save(); err != nil { // learns of a full disk before the work, not after
		return err
	}
	err := job.Run(ctx)
	if err != nil {
		a.notef("%d of %d sources are saved in %s; the same command resumes", saved.sources, len(job.Sources), saved.path)
	}
	return err
}
