// Package reuse hands large work space from one call to the next.
package reuse

import (
	"sync"
	"weak"
)

// Pool holds idle values until the garbage collector wants their memory. Unlike with
// a sync.Pool, Get finds each value that has not been freed. So a caller never
// allocates a new one while an old one still takes up memory. The zero Pool is empty.
type Pool[T any] struct {
	mutex sync.Mutex
	idle  []weak.Pointer[T]
}

// Get returns an idle value, or nil.
func (p *Pool[T]) Get() *T {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for len(p.idle) > 0 {
		last := len(p.idle) - 1
		value := p.idle[last].Value()
		p.idle = p.idle[:last]
		if value != nil {
			return value
		}
	}
	return nil
}

// Put offers value to later calls of Get.
func (p *Pool[T]) Put(value *T) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, weak.Make(value))
}

// Zeroed returns n zeros, in the memory of s if that is large enough. It never returns nil.
func Zeroed[T any](s []T, n int) []T {
	if s == nil || cap(s) < n {
		return make([]T, n)
	}
	s = s[:n]
	clear(s)
	return s
}
