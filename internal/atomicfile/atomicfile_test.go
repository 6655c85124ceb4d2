package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func put(path, text string) error {
	return Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// holds checks the file's content, and that no temporary file is left beside it.
func holds(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", path, got, err, want)
	}
	if left, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*.tmp")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestEarlierFileStaysUntilCommit(t *testing.T) {
	path := filepath.Join(t.TempDir(), strings.Repeat("n", 250))
	must(t, put(path, "earlier"))
	failed := errors.New("failed")
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 2*bufferBytes))
		return errors.Join(err, failed)
	})
	if !errors.Is(err, failed) {
		t.Errorf("got %v, want the error of fill", err)
	}
	holds(t, path, "earlier")
	must(t, put(path, "later"))
	holds(t, path, "later")
}

func TestErrorsNameThePath(t *testing.T) {
	dir := t.TempDir()
	for _, path := range []string{"", dir, filepath.Join(dir, "missing", "out")} {
		var fault *fs.PathError
		if _, err := Create(path); !errors.As(err, &fault) || fault.Path != path || strings.Contains(err.Error(), ".tmp") {
			t.Errorf("Create(%q): %v", path, err)
		}
	}
}

func TestCompleteFileIsKeptIfItCannotTakeItsPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	err := Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, "complete")
		return errors.Join(err, os.MkdirAll(filepath.Join(path, "in the way"), 0o777))
	})
	var kept *KeptError
	if !errors.As(err, &kept) || !strings.Contains(err.Error(), kept.Kept) {
		t.Fatalf("got %v", err)
	}
	if text, err := os.ReadFile(kept.Kept); err != nil || string(text) != "complete" {
		t.Errorf("the kept file holds %q, %v", text, err)
	}
}

func TestRecoverEndsAWriteThatWasCutShort(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, put(path, "earlier"))
	var temporary []string
	must(t, WriteRecoverable(path, func(w io.Writer) (err error) {
		temporary, _ = filepath.Glob(filepath.Join(filepath.Dir(path), "*.tmp"))
		_, err = io.WriteString(w, "earlier")
		return err
	}))
	for _, c := range []struct{ left, want string }{{"lat", "earlier"}, {"later", "later"}} {
		must(t, os.WriteFile(temporary[0], []byte(c.left), 0o666))
		must(t, Recover(path, func(name string) bool {
			text, _ := os.ReadFile(name)
			return string(text) == "later"
		}))
		holds(t, path, c.want)
	}
	must(t, Recover(path, nil)) // nothing is left to judge
}
