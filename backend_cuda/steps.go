package cuda

import (
	"slices"
	"unsafe"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend_cuda/internal/driver"
)

// stepQueue collects the operations of users' own loops, and runs them in one
// launch when the host needs a value or the queue is full. So the host waits once
// for each value, and not once for each operation.
//
// It is touched only in sessions. Whatever else reads or frees memory that a step
// may use must call flush first.
type stepQueue struct {
	plain, general driver.Kernel
	// args.steps[:args.count] wait for the next launch.
	args stepsArgs
	// warps is the most that any of them can keep busy.
	warps int64
	// limit is the most steps in a launch.
	limit uint32
	// list is room for what goes to or comes from the host.
	list scratch
}

func (q *stepQueue) waiting() []step { return q.args.steps[:q.args.count] }

// add queues a step that has work for that many warps.
func (q *stepQueue) add(s *driver.Session, warps int64, st step) {
	if q.args.count == q.limit {
		q.flush(s)
	}
	if !s.OK() {
		return
	}
	q.args.steps[q.args.count] = st
	q.args.count++
	q.warps = max(q.warps, warps)
}

// flush launches the steps, and does not wait for them. If the session fails
// first, they stay in the queue: they may be another goroutine's.
func (q *stepQueue) flush(s *driver.Session) {
	if q.args.count == 0 {
		return
	}
	kernel := q.plain
	if slices.ContainsFunc(q.waiting(), needsGeneralKernel) {
		kernel = q.general
	}
	args := q.args
	if driver.Launch(s, kernel, q.warps, &args) {
		q.args.firstTally = (q.args.firstTally + q.args.count) % tallyCount
		q.args.count, q.warps = 0, 0
	}
}

func needsGeneralKernel(st step) bool {
	if st.kind != multiply {
		return st.kind > multiply
	}
	pullsAllTerms := st.product.direction == uint32(backend.Pull) && st.product.anyTerm == 0
	return st.shape.width > 1 || st.numbers != 0 || pullsAllTerms
}

// finish launches the steps, and returns where the tally of step i will be.
func (q *stepQueue) finish(s *driver.Session, i int) driver.Pointer {
	turn := (int(q.args.firstTally) + i) % tallyCount
	q.flush(s)
	return q.args.tallies.Plus(int64(turn) * int64(unsafe.Sizeof(stepTally{})))
}

// finishLast is finish for the step that was added last.
func (q *stepQueue) finishLast(s *driver.Session) driver.Pointer {
	return q.finish(s, int(q.args.count)-1)
}

// uses reports whether a waiting step reads or writes some memory.
func (q *stepQueue) uses(start driver.Pointer, bytes int64) bool {
	for _, st := range q.waiting() {
		for _, p := range []driver.Pointer{st.out, st.first, st.second, st.write.mask, st.numbers, st.x.numbers, st.y.numbers} {
			if start <= p && p < start.Plus(bytes) {
				return true
			}
		}
	}
	return false
}

// room returns scratch memory for a step. It is zero if it is new.
func (q *stepQueue) room(s *driver.Session, r *scratch, what string, words int64) driver.Pointer {
	if 8*words <= r.bytes {
		return r.at
	}
	q.flush(s) // the steps may use the memory that this one replaces
	s.Fill(r.reserve(s, what, 8*words), 2*words, 0)
	if !s.OK() && q.args.count == 0 {
		r.free(s)
	}
	return r.at
}

// listRoom returns the list, with room for that many 64-bit words.
func (q *stepQueue) listRoom(s *driver.Session, words int64) driver.Pointer {
	return q.room(s, &q.list, "a list of elements", words)
}

// send puts elements into the list, once the waiting steps are done with it.
func send[T any](s *driver.Session, q *stepQueue, elements []T) driver.Pointer {
	var zero T
	q.flush(s)
	list := q.listRoom(s, (int64(len(elements))*int64(unsafe.Sizeof(zero))+7)/8)
	driver.Upload(s, list, elements)
	return list
}

// addWithPairs queues a step that works through at most listPiece/2 pairs.
func (q *stepQueue) addWithPairs(s *driver.Session, st step, pairs []pair) {
	st.count = uint64(len(pairs))
	if len(pairs) == 1 {
		st.x.constant, st.y.constant = pairs[0].place, pairs[0].value
	} else {
		st.list = send(s, q, pairs)
	}
	q.add(s, warpsFor(int64(len(pairs))), st)
}

// setWords queues a step that sets 64-bit words to a value.
func (q *stepQueue) setWords(s *driver.Session, at driver.Pointer, words int64, value uint64) {
	q.add(s, warpsFor(words), step{kind: setWords, out: at, count: uint64(words), x: termArg{constant: value}})
}

// warpsFor returns the warps that have a thread for each item.
func warpsFor(items int64) int64 { return (items + 31) / 32 }
