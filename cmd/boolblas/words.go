package main

import (
	"strconv"
	"time"
)

// count writes a number with its noun, for a summary.
func count[T int | int64](n T, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.FormatInt(int64(n), 10) + " " + many
}

func vertices(n int) string { return count(n, "vertex", "vertices") }

// since returns the time from start, to three digits.
func since(start time.Time) time.Duration {
	elapsed, unit := time.Since(start), time.Microsecond
	for elapsed >= 1000*unit && unit < time.Second {
		unit *= 10
	}
	return elapsed.Round(unit)
}

// distances names a value of --direction.
func distances(direction string) string {
	if direction == "in" {
		return "incoming distances"
	}
	return "outgoing distances"
}

// way names a value of --direction for a search.
func way(direction string) string {
	if direction == "in" {
		return "against the edges"
	}
	return "along outgoing edges"
}

// span writes a range of counts.
func span(low, high int) string {
	if low >= high {
		return strconv.Itoa(high)
	}
	return strconv.Itoa(low) + " to " + strconv.Itoa(high)
}

// seconds is d.Seconds with the rounding that prints the fewest digits.
func seconds(d time.Duration) float64 { return float64(d) / float64(time.Second) }
