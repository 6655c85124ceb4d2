// Package notice lets the command hear that a call had to go without a shortcut,
// and will take longer for it. The listener travels in the call's context.
package notice

import "context"

// Dropped tells of a shortcut that the memory budget ruled out.
type Dropped struct {
	// Shortcut names it for people, as in "the elimination sweep".
	Shortcut string
	// Budget is about the memory budget that would allow it, in bytes.
	Budget int64
}

type key struct{}

// Listen returns a context whose calls tell listener what they drop. It may hear
// of one shortcut many times, and from several goroutines at once.
func Listen(ctx context.Context, listener func(Dropped)) context.Context {
	return context.WithValue(ctx, key{}, listener)
}

// Send tells ctx's listener, if it has one.
func Send(ctx context.Context, d Dropped) {
	if listener, ok := ctx.Value(key{}).(func(Dropped)); ok {
		listener(d)
	}
}
