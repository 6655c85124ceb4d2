package backendtest

import (
	"fmt"
	"math"
	"slices"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/internal/word"
	"github.com/boolblas/boolblas/semiring"
)

// numbers are numbers of any type on the backend, with what they should hold.
type numbers struct {
	semiring.Array
	typed
	name  string
	typ   backend.Type
	width int
	want  []backend.Word // lane k of index i is at i*width+k
}

// typed is the methods of semiring.Numbers, on words in place of a Go type.
type typed interface {
	read(lane int) ([]backend.Word, error)
	write(lane int, src []backend.Word) error
	gather(mask semiring.Operand) ([]backend.Element, error)
	scatter(e backend.Element) error
	reduceEach(width int, operator semiring.Arithmetic, options []semiring.Option) ([]backend.Word, error)
	constant(w backend.Word) semiring.Scalar
	Close() error
}

type numbersOf[T semiring.Number] struct{ *semiring.Numbers[T] }

func mapped[From, To any](from []From, f func(From) To) []To {
	to := make([]To, len(from))
	for k, x := range from {
		to[k] = f(x)
	}
	return to
}

func (x numbersOf[T]) read(lane int) ([]backend.Word, error) {
	values, err := x.Read(lane)
	return mapped(values, word.Of[T]), err
}

func (x numbersOf[T]) write(lane int, src []backend.Word) error {
	return x.Write(lane, mapped(src, word.To[T]))
}

func (x numbersOf[T]) gather(mask semiring.Operand) ([]backend.Element, error) {
	elements, err := x.Gather(nil, mask)
	return mapped(elements, func(e semiring.Element[T]) backend.Element {
		return backend.Element{Index: e.Index, Lane: e.Lane, Value: word.Of(e.Value)}
	}), err
}

// scatter writes the place twice, as the last must stay.
func (x numbersOf[T]) scatter(e backend.Element) error {
	return x.Scatter(semiring.Element[T]{Index: e.Index, Lane: e.Lane, Value: 1},
		semiring.Element[T]{Index: e.Index, Lane: e.Lane, Value: word.To[T](e.Value)})
}

func (x numbersOf[T]) reduceEach(width int, operator semiring.Arithmetic, options []semiring.Option) ([]backend.Word, error) {
	results := make([]T, width)
	err := x.ReduceEach(results, operator, options...)
	return mapped(results, word.Of[T]), err
}

func (numbersOf[T]) constant(w backend.Word) semiring.Scalar { return semiring.Const(word.To[T](w)) }

func newNumbers[T semiring.Number](s *semiring.Space, width int, fill backend.Word) (semiring.Array, typed) {
	x := semiring.NewNumbers(s, width, word.To[T](fill))
	return x, numbersOf[T]{x}
}

func newValues(s *semiring.Space, width int, fill backend.Word) (semiring.Array, typed) {
	x := s.NewValues(width, uint32(fill))
	return x, numbersOf[uint32]{&x.Numbers}
}

var types = []backend.Type{backend.Int32, backend.Uint32, backend.Int64, backend.Uint64, backend.Float64}

func (t *trial) numbers(name string, s *semiring.Space, width int, typ backend.Type) *numbers {
	fill := pick(t, 0, 0, t.drawNumber(typ))
	x := &numbers{name: name, typ: typ, width: width, want: slices.Repeat([]backend.Word{fill}, s.Len()*width)}
	x.Array, x.typed = [...]func(*semiring.Space, int, backend.Word) (semiring.Array, typed){
		newNumbers[int32], newValues, newNumbers[int64], newNumbers[uint64], newNumbers[float64],
	}[typ](s, width, fill)
	t.step("%s = NewNumbers(%d lanes, %s)", name, width, show(typ, fill))
	return x
}

// drawNumber draws a number. Integers are often equal, or at the ends of their
// range. Floats are small eighths, whose sums are exact in any order.
func (t *trial) drawNumber(typ backend.Type) backend.Word {
	switch {
	case typ == backend.Float64:
		return math.Float64bits(float64(t.IntN(81)-40) / 8)
	case t.oneIn(8):
		return pick(t, backend.Min, backend.Max).Identity(typ)
	case t.oneIn(4):
		return typ.Convert(backend.Uint64, t.Uint64())
	}
	return typ.Convert(backend.Int64, uint64(t.Int64N(9)-2))
}

// redraw gives x new numbers.
func (t *trial) redraw(x *numbers) {
	t.step("%s.Write of each lane", x.name)
	values := make([]backend.Word, len(x.want)/x.width)
	for lane := range x.width {
		for i := range values {
			values[i] = t.drawNumber(x.typ)
			x.want[i*x.width+lane] = values[i]
		}
		t.must(x.write(lane, values))
	}
}

// inexact reports whether sums of x could depend on their order.
func (x *numbers) inexact() bool {
	return x.typ == backend.Float64 && slices.ContainsFunc(x.want, func(w backend.Word) bool {
		eighths := 8 * math.Float64frombits(w)
		return eighths != math.Trunc(eighths) || math.Abs(eighths) > 1<<24
	})
}

func (t *trial) verifyNumbers(x *numbers) {
	for lane := range x.width {
		got, err := x.read(lane)
		t.must(err)
		for i, value := range got {
			if want := x.want[i*x.width+lane]; value != want {
				t.expectNumber(fmt.Sprintf("%s at index %d of lane %d", x.name, i, lane), x.typ, value, want)
			}
		}
	}
}

// expectNumber takes the two zeros as equal, and all NaNs.
func (t *trial) expectNumber(what string, typ backend.Type, got, want backend.Word) {
	isNaN := func(w backend.Word) bool { return backend.NotEqual.Holds(typ, w, w) }
	if got != want && (typ != backend.Float64 || backend.NotEqual.Holds(typ, got, want) && (!isNaN(got) || !isNaN(want))) {
		t.failf("%s is %s, want %s", what, show(typ, got), show(typ, want))
	}
}

func show(typ backend.Type, w backend.Word) string {
	return fmt.Sprintf("%v(%v)", typ, [...]any{int32(w), uint32(w), int64(w), w, math.Float64frombits(w)}[typ])
}
