package bench

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// yardstick builds the named peer, if it is not built yet, and returns its path.
func yardstick(b testing.TB, name string) string {
	b.Helper()
	var complaints bytes.Buffer
	build := exec.Command(filepath.Join("yardsticks", "build"), name)
	build.Stderr = &complaints
	folder, err := build.Output()
	if err != nil {
		b.Fatalf("cannot build %s: %v\n%s", name, err, &complaints)
	}
	return filepath.Join(strings.TrimSpace(string(folder)), name)
}
