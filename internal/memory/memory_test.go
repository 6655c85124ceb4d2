package memory

import (
	"errors"
	"runtime"
	"testing"
	"unsafe"

	"github.com/boolblas/boolblas/internal/errs"
)

func TestCheckNamesBothSizes(t *testing.T) {
	err := Check("the work", 3<<29, 1<<20)
	if want := "not enough memory: the work needs 1.5 GiB, and the budget is 1.0 MiB"; !errors.Is(err, errs.Memory) || err.Error() != want {
		t.Errorf("got %v", err)
	}
	if err := Check("the work", 1<<20, 1<<20); err != nil {
		t.Error(err)
	}
}

func TestMakeStartsOnACacheLine(t *testing.T) {
	for _, n := range []int{1, 3, 1000, 1 << 20} {
		if s := Make[uint32](n); len(s) != n || cap(s) != n || uintptr(unsafe.Pointer(&s[0]))%cacheLine != 0 {
			t.Errorf("%d elements: length %d, capacity %d, at %p", n, len(s), cap(s), s)
		}
	}
}

func TestDefaultBudgetLeavesOutWhatIsHeld(t *testing.T) {
	const held = 64 << 20
	runtime.GC()
	before := Budget(0)
	array := Make[byte](held)
	if drop := before - Budget(0); drop < held/2 {
		t.Errorf("the budget fell by %d bytes", drop)
	}
	runtime.KeepAlive(array)
}

func TestProcessesOnOneMachineDivideIt(t *testing.T) {
	whole := machineLimit(0).Bytes
	ShareMachine(4)
	defer ShareMachine(1)
	if got := Budget(0); got > BudgetOf(whole/4) {
		t.Errorf("each of 4 processes gets %d of %d bytes", got, whole)
	}
	if got := Budget(whole); got != whole {
		t.Errorf("a budget of %d became %d", whole, got)
	}
}
