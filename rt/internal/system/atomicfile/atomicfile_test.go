package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

// holdsOnly fails unless path is the one file in its folder, and has this text.
func holdsOnly(t *testing.T, path, want string) {
	t.Helper()
	got, readErr := os.ReadFile(path)
	entries, listErr := os.ReadDir(filepath.Dir(path))
	if err := errors.Join(readErr, listErr); err != nil || string(got) != want || len(entries) != 1 {
		t.Errorf("got %q among %v and %v, want only %q", got, entries, err, want)
	}
}

func TestWholeOrNotAtAll(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	write := func(text string, failure error) error {
		return Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, failure)
		})
	}
	if err := errors.Join(write("first", nil), write("second", nil), Check(path)); err != nil {
		t.Fatal(err)
	}
	if err := write("half", io.ErrShortWrite); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v, want the writer's error", err)
	}
	holdsOnly(t, path, "second")
}

// Named temps serve where a file system has no unnamed files.
func TestAbandonRemovesWhatIsNotComplete(t *testing.T) {
	dir := t.TempDir()
	path, complete, half := filepath.Join(dir, "out"), &temp{path: filepath.Join(dir, "a")}, &temp{path: filepath.Join(dir, "b")}
	if err := errors.Join(complete.openNamed(), half.openNamed()); err != nil {
		t.Fatal(err)
	}
	_, err := complete.WriteString("whole")
	if err := errors.Join(complete.end(err, path), half.Close()); err != nil {
		t.Fatal(err)
	}
	Abandon()
	named.Unlock()
	holdsOnly(t, path, "whole")
}
