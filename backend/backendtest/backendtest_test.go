package backendtest_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"testing"

	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/cpu"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/semiring"
)

func ExampleCheck() {
	err := backendtest.Check(context.Background(), cpu.New(), backendtest.Options{Seed: 7, Effort: 0.1})
	fmt.Println(err)
	// Output: <nil>
}

func TestLongPath(t *testing.T) {
	if testing.Short() {
		t.Skip("a million levels")
	}
	if err := backendtest.Check(t.Context(), cpu.New(), backendtest.Options{Only: []string{"long"}}); err != nil {
		t.Fatal(err)
	}
}

func TestWrongOptions(t *testing.T) {
	for _, o := range []backendtest.Options{
		{Effort: -1}, {Effort: math.NaN()}, {Effort: math.Inf(1)},
		{Only: []string{"serch"}}, {Only: []string{"search/"}}, {Only: []string{"search/-1"}}, {Only: []string{"search/1x"}},
	} {
		if err := backendtest.Check(t.Context(), reference.New(), o); !errors.Is(err, semiring.ErrArgument) {
			t.Errorf("%+v: got %v", o, err)
		}
	}
	if err := backendtest.Check(t.Context(), nil, backendtest.Options{}); !errors.Is(err, semiring.ErrArgument) {
		t.Errorf("a nil backend: got %v", err)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var reports string
	err := backendtest.Check(ctx, reference.New(), backendtest.Options{Effort: 0.5, Only: []string{"known", "storage"}, Progress: func(done, total int) {
		if reports += fmt.Sprintf("%d/%d ", done, total); done == 2 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || reports != "1/13 2/13 " {
		t.Errorf("got %v, after %s", err, reports)
	}
}

func TestAFailureReplaysUnderItsName(t *testing.T) {
	b := &faulty{fault: "replace is ignored"}
	all := backendtest.Check(t.Context(), b, backendtest.Options{Seed: 3, Only: []string{"vector"}})
	var joined interface{ Unwrap() []error }
	if !errors.As(all, &joined) || len(joined.Unwrap()) < 2 {
		t.Fatalf("got %v, want several failures", all)
	}
	second := joined.Unwrap()[1].Error()
	name := regexp.MustCompile(`vector/\d+`).FindString(second)
	if alone := backendtest.Check(t.Context(), b, backendtest.Options{Seed: 3, Only: []string{name}}); alone == nil || alone.Error() != second {
		t.Errorf("case %q alone gives\n%v\nand among the others\n%v", name, alone, second)
	}
}
