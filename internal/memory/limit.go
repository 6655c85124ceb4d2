package memory

import (
	"cmp"
	"fmt"
	"slices"
	"sync/atomic"

	host "github.com/pbnjay/memory"
)

// unknownMachine stands in where the system does not tell its memory.
const unknownMachine = 8 << 30

// Limit is a bound on the memory of this process.
type Limit struct {
	// Name says who sets it, such as "the container" or "ulimit -d".
	Name string
	// Held is the part of Bytes that is in use, by this limit's way of counting.
	Bytes, Held int64
	// Hard is set if an allocation beyond it fails, even if it is never touched.
	Hard bool
}

// Room returns the bytes that the process may still take.
func (l Limit) Room() int64 { return max(0, l.Bytes-l.Held) }

var sharers atomic.Int64

// ShareMachine says that so many processes, this one too, have equal claims to
// the machine or container. It is for a program's main package.
func ShareMachine(processes int) { sharers.Store(int64(processes)) }

// Tightest returns the limit that leaves the least room now.
func Tightest() Limit {
	return slices.MinFunc(limits(ReadHeap()), func(a, b Limit) int { return cmp.Compare(a.Room(), b.Room()) })
}

func machineLimit(held int64) Limit {
	total := int64(host.TotalMemory())
	if total <= 0 {
		total = unknownMachine
	}
	return shared(Limit{Name: "the machine", Bytes: total, Held: held})
}

// shared returns this process's part of a limit that covers its neighbours too.
func shared(l Limit) Limit {
	if processes := sharers.Load(); processes > 1 {
		l.Name = fmt.Sprintf("%s, for each of %d processes", l.Name, processes)
		l.Bytes /= processes
	}
	return l
}
