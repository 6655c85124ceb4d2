//go:build linux && (amd64 || arm64)

package cuda

import (
	"testing"

	"github.com/boolblas/boolblas/backend/backendtest"
)

func TestQuick(t *testing.T) {
	useDevice(t, schedules[0])
	b, err := Open(0, Options{})
	must(t, err)
	for _, part := range []string{"known", "storage", "vector", "batch", "loop", "search", "each", "large", "cancel", "concurrent"} {
		t.Run(part, func(t *testing.T) {
			must(t, backendtest.Check(t.Context(), b, backendtest.Options{Effort: 0.2, Only: []string{part}}))
		})
	}
	must(t, b.Close())
}
