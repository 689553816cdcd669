package bench

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A cPeer is a program from testdata that times a library and prints numbers.
type cPeer struct {
	path string
	// settings are added to its environment.
	settings []string
}

func buildCPeer(b *testing.B, name, debianPackage string, libraries ...string) cPeer {
	b.Helper()
	path := filepath.Join(b.TempDir(), name)
	for _, command := range [][]string{
		{filepath.Join("..", "scripts", "require"), debianPackage},
		append([]string{"gcc", "-O2", "-Wall", "-o", path, filepath.Join("testdata", name+".c"), "-lm"}, libraries...),
	} {
		if output, err := exec.Command(command[0], command[1:]...).CombinedOutput(); err != nil {
			b.Fatalf("cannot build %s: %v\n%s", name, err, output)
		}
	}
	return cPeer{path: path}
}

// run scans what the program prints into results.
func (p cPeer) run(b *testing.B, arguments string, input io.Reader, results ...any) {
	b.Helper()
	command := exec.Command(p.path, strings.Fields(arguments)...)
	command.Stdin, command.Stderr, command.Env = input, os.Stderr, append(os.Environ(), p.settings...)
	output, err := command.Output()
	if err == nil {
		_, err = fmt.Sscan(string(output), results...)
	}
	if err != nil {
		b.Fatalf("%s: %v", filepath.Base(p.path), err)
	}
}
