package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/goopt/goopt/internal/atomicfile"
)

func writing(text string, failure error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, failure)
	}
}

func TestAFailedWriteLeavesTheOldFileAlone(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out")
	if err := atomicfile.Write(path, writing("old", nil)); err != nil {
		t.Fatal(err)
	}
	failure := errors.New("disk full")
	if err := atomicfile.Write(path, writing(strings.Repeat("new", 1e5), failure)); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	text, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(folder); string(text) != "old" || len(files) != 1 {
		t.Errorf("the folder holds %v, and the file %.10q", files, text)
	}
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	folder := t.TempDir()
	target, link := filepath.Join(folder, "target"), filepath.Join(folder, "link")
	if err := errors.Join(os.WriteFile(target, nil, 0o600), os.Symlink(target, link), atomicfile.Write(link, writing("new", nil))); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(target)
	if info, _ := os.Stat(target); string(text) != "new" || info.Mode().Perm() != 0o600 {
		t.Errorf("the target holds %q with mode %v", text, info.Mode())
	}
}

func TestTheErrorNamesTheWantedPath(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "out")
	if err := atomicfile.Write(path, writing("", nil)); err == nil || err.Error() != "cannot write "+path+": no such file or directory" {
		t.Errorf("got %v", err)
	}
}
