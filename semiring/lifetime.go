package semiring

import "sync/atomic"

// lifetime counts the holders of something that must be freed once, by the last
// of them, so that Close neither blocks nor pulls memory from under a running
// operation.
type lifetime struct{ holders atomic.Int64 }

func (l *lifetime) start() { l.holders.Store(1) }

// hold fails once the last holder has let go.
func (l *lifetime) hold() bool {
	for {
		n := l.holders.Load()
		if n == 0 {
			return false
		}
		if l.holders.CompareAndSwap(n, n+1) {
			return true
		}
	}
}

func (l *lifetime) ended() bool { return l.holders.Load() == 0 }

// drop reports whether the caller was the last holder.
func (l *lifetime) drop() bool { return l.holders.Add(-1) == 0 }
