package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/gofrs/flock"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/internal/atomicfile"
)

// checkpoint is the file of --checkpoint, locked for this run. A nil one stands
// for none, in close and restore.
type checkpoint struct {
	path string
	lock *flock.Flock
	// found is what the file held at the start, until it is restored.
	found *partfile.File
	// header and sources describe what the file holds now.
	header  partfile.Header
	sources int
}

// openCheckpoint locks the file at path, and reads it if there is one.
func openCheckpoint(path, graph string) (*checkpoint, error) {
	if err := checkWritable(path, graph); err != nil {
		return nil, err
	}
	if err := atomicfile.CheckRecoverable(path); err != nil {
		return nil, err
	}
	c := &checkpoint{path: path}
	if !c.tryLock() {
		return nil, fmt.Errorf("another run is using the checkpoint %s", path)
	}
	err := atomicfile.Recover(path, c.isBehind)
	if err == nil {
		c.found, err = partfile.ReadFile(path)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		c.close()
		return nil, fmt.Errorf("cannot resume: %w; the file is left as it is", err)
	}
	return c, nil
}

// tryLock keeps two runs from saving over each other, by whatever links they
// name the file. A file system that has no locks goes without.
func (c *checkpoint) tryLock() bool {
	c.lock = flock.New(atomicfile.Target(c.path) + ".lock")
	locked, err := c.lock.TryLock()
	if !locked {
		return err != nil
	}
	// A run that was just ending may have removed the file that this one locked.
	held, err := c.lock.Stat()
	if err != nil {
		return true
	}
	named, err := os.Stat(c.lock.Path())
	return err == nil && os.SameFile(held, named)
}

func (c *checkpoint) close() {
	if c != nil {
		_ = os.Remove(c.lock.Path()) // an empty file that stays does no harm
		_ = c.lock.Unlock()
	}
}

// isBehind reports whether a save that was killed left more in its temporary
// file than the checkpoint has. A slow disk makes that likely.
func (c *checkpoint) isBehind(temporary string) bool {
	later, err := partfile.ReadFile(temporary)
	if err != nil {
		return false
	}
	earlier, err := partfile.ReadFile(c.path)
	if err != nil {
		// One that was removed means a fresh start. One that is damaged was being
		// written in place.
		return !errors.Is(err, fs.ErrNotExist)
	}
	if later.Partial.Done().Count() <= earlier.Partial.Done().Count() {
		return false
	}
	earlier.Partial = earlier.Partial.Empty()
	return continueFrom(earlier, later) == nil
}

// restore adds what was saved to file, and reports whether there was a checkpoint.
func (c *checkpoint) restore(file *partfile.File) (bool, error) {
	if c == nil || c.found == nil {
		return false, nil
	}
	if err := continueFrom(file, c.found); err != nil {
		return false, fmt.Errorf("the checkpoint %s is from another run, and is left as it is: %w", c.path, err)
	}
	c.header, c.sources = c.found.Header, c.found.Partial.Done().Count()
	c.found = nil
	return true, nil
}

// continueFrom adds the sums of saved to file, if both are for the same work.
func continueFrom(file, saved *partfile.File) error {
	if err := absorb(file, saved); err != nil {
		return err
	}
	if saved.Shard != file.Shard || saved.Shards != file.Shards {
		return fmt.Errorf("the sums are for shard %d/%d", saved.Shard, saved.Shards)
	}
	return nil
}

// save stores file, unless the checkpoint holds just that already.
func (c *checkpoint) save(file *partfile.File) error {
	sources := file.Partial.Done().Count()
	if _, err := os.Stat(c.path); err == nil && file.Header == c.header && sources == c.sources {
		return nil
	}
	if err := atomicfile.WriteRecoverable(c.path, file.Write); err != nil {
		return fmt.Errorf("cannot save the checkpoint: %w", err)
	}
	c.header, c.sources = file.Header, sources
	return nil
}
