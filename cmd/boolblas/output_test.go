package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/internal/atomicfile"
)

func deliverOneRow(ctx context.Context, path string) error {
	a := &app{progress: &progress{}, output: outputFlags{path: path, format: string(table.TSV)}}
	return a.deliver(ctx, func(ctx context.Context) error {
		return a.writeRows(ctx, []string{"score"}, 1, func(r *table.Row, _ int) { r.Uint(7) })
	})
}

func TestFinishedResultOutlastsASignal(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	path := filepath.Join(t.TempDir(), "out")
	if err := deliverOneRow(ctx, path); err != nil || string(readFile(t, path)) != "score\n7\n" {
		t.Error("the result was not written:", err)
	}
}

func TestFinishedResultOutlastsItsFolder(t *testing.T) {
	err := deliverOneRow(t.Context(), filepath.Join(t.TempDir(), "removed", "out"))
	var kept *atomicfile.KeptError
	if !errors.As(err, &kept) {
		t.Fatal("the result was not kept:", err)
	}
	defer os.Remove(kept.Kept)
	if got := string(readFile(t, kept.Kept)); got != "score\n7\n" {
		t.Errorf("the kept file holds %q", got)
	}
}
