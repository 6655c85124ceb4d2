package main

import (
	"testing"
	"time"
)

func TestTimeLeftIgnoresResumedWork(t *testing.T) {
	start := time.Now()
	f := phase{label: "work", start: start, first: 500}
	for _, step := range []struct {
		second, done int
		want         string
	}{
		{2, 500, "work, 2s so far"},
		{10, 600, "work, 40s left"},
		{25, 600, "work, 25s left"},
		{60, 600, "work, 1s left"},
		{80, 900, "work, 20s left"},
	} {
		now := start.Add(time.Duration(step.second) * time.Second)
		f.advance(step.done, 1000, now)
		if f.describe(now) != step.want {
			t.Errorf("after %d s: %q, want %q", step.second, f.describe(now), step.want)
		}
	}
}
