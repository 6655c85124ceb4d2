// Package supervisor makes a process that hits ulimit -d or -v end with one line.
//
// The Go runtime cannot recover from a refused allocation or thread: it prints
// all its stacks, and exits with status 2. The budget refuses the steps that are
// known to be too large, but these limits also count stacks and the gaps in the
// heap, which nothing can predict. So under such a limit the command does its
// work in a child, and the first process only watches how that ends.
package supervisor

import "errors"

// ErrExhausted says that the child ran out of memory.
var ErrExhausted = errors.New("the limit was reached")
