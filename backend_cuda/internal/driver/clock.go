package driver

import (
	"time"
	"unsafe"
)

// clock adds up the time of kernels, from an event before and after each.
type clock struct {
	running bool
	// events holds a pair for each launch. Those up to used have not been read.
	events [256]uintptr
	used   int
	total  time.Duration
}

// KernelTime waits for the kernels, and returns how long they have run since its
// first call.
func (s *Session) KernelTime() time.Duration {
	c := &s.c.clock
	c.running = true
	s.Wait()
	for ; c.used > 0; c.used -= 2 {
		var milliseconds float32
		s.call(eventElapsedTime, uintptr(unsafe.Pointer(&milliseconds)), c.events[c.used-2], c.events[c.used-1])
		if s.err != nil {
			break
		}
		c.total += time.Duration(float64(milliseconds) * float64(time.Millisecond))
	}
	return c.total
}

// record sets the event before a launch, 0, or after it, 1, if the clock runs.
func (c *clock) record(s *Session, which int) {
	if c.used == len(c.events) {
		s.KernelTime()
	}
	if !c.running || !s.OK() {
		return
	}
	event := &c.events[c.used+which]
	if *event == 0 {
		s.call(eventCreate, uintptr(unsafe.Pointer(event)), 0)
	}
	s.call(eventRecord, *event, 0)
	if which == 1 && s.err == nil {
		c.used += 2
	}
}

func (c *clock) close(s *Session) {
	for _, event := range c.events {
		if event != 0 {
			s.call(eventDestroy, event)
		}
	}
}
