package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"unsafe"

	"golang.org/x/sync/semaphore"

	"github.com/boolblas/boolblas/internal/errs"
)

var errClosed = fmt.Errorf("%w: the CUDA backend is closed", errs.Argument)

// Context is a hold on a device's primary context. It serves one Session at a
// time: a cooperative kernel fills the GPU, so more would only queue there.
type Context struct {
	library *Library
	device  Device
	handle  uintptr

	turn      *semaphore.Weighted
	failure   error // a sticky error, or errClosed
	module    uintptr
	allocated map[Pointer]struct{}
	pinned    [2]pinnedBuffer
	clock     clock
}

// Open retains d's primary context.
func (l *Library) Open(d Device) (*Context, error) {
	c := &Context{library: l, device: d, turn: semaphore.NewWeighted(1), allocated: map[Pointer]struct{}{}}
	if err := l.call(primaryCtxRetain, uintptr(unsafe.Pointer(&c.handle)), uintptr(d.handle)); err != nil {
		return nil, err
	}
	return c, nil
}

// Session is a turn at a Context. Once one of its calls has failed or its
// context.Context has ended, the others do nothing, but for Free.
type Session struct {
	c   *Context
	ctx context.Context
	err error
}

// Do runs work on a thread where the context is current, and returns the first
// error of its calls. work must not call Do, nor anything of the user's.
func (c *Context) Do(ctx context.Context, work func(*Session)) error {
	if err := c.turn.Acquire(ctx, 1); err != nil {
		return err
	}
	defer c.turn.Release(1)
	return c.do(ctx, work)
}

func (c *Context) do(ctx context.Context, work func(*Session)) (err error) {
	if c.failure != nil {
		return c.failure
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if err := c.library.call(ctxPushCurrent, c.handle); err != nil {
		return err
	}
	defer func() {
		var popped uintptr
		err = cmp.Or(err, c.library.call(ctxPopCurrent, uintptr(unsafe.Pointer(&popped))))
	}()
	s := Session{c: c, ctx: ctx}
	work(&s)
	return s.err
}

// Release is Do for work that only frees. After Close or a sticky error there
// is nothing to free, and it returns nil.
func (c *Context) Release(work func(*Session)) error {
	_ = c.turn.Acquire(context.Background(), 1) // cannot fail
	defer c.turn.Release(1)
	if c.failure != nil {
		return nil
	}
	return c.do(context.Background(), work)
}

// Close frees everything. It is an error if any memory was still allocated.
func (c *Context) Close() error {
	_ = c.turn.Acquire(context.Background(), 1) // cannot fail
	defer c.turn.Release(1)
	if errors.Is(c.failure, errClosed) {
		return nil
	}
	var err error
	if c.failure == nil {
		if len(c.allocated) > 0 {
			err = fmt.Errorf("%w: the CUDA backend was closed before its matrices and vectors", errs.Argument)
		}
		err = errors.Join(err, c.do(context.Background(), func(s *Session) {
			for p := range c.allocated {
				s.Free(p)
			}
			c.pinned[0].close(s)
			c.pinned[1].close(s)
			c.clock.close(s)
			if c.module != 0 {
				s.call(moduleUnload, c.module)
			}
		}))
	}
	c.failure = errClosed
	return errors.Join(err, c.library.call(primaryCtxRelease, uintptr(c.device.handle)))
}

// OK reports whether the session still works.
func (s *Session) OK() bool {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	return s.err == nil
}

//go:uintptrescapes
func (s *Session) call(f function, args ...uintptr) {
	if s.OK() {
		s.note(s.c.library.call(f, args...))
	}
}

func (s *Session) note(err error) {
	s.err = cmp.Or(s.err, err)
	if failed, ok := errors.AsType[*Error](err); ok && failed.sticky() && s.c.failure == nil {
		s.c.failure = err
	}
}
