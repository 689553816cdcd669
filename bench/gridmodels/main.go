// Gridmodels writes three obstacle problems as .nl files: elastic-plastic
// torsion, a journal bearing and a minimal surface.
//
//	go run ./bench/gridmodels -o DIR [-side 50,100] [-only torsion]
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/goopt/goopt/internal/atomicfile"
)

const minSide, maxSide = 3, 3000

func main() {
	folder := flag.String("o", "", "folder to write to")
	sides := flag.String("side", "50,100,200", "nodes along a side of the grid, comma-separated; 1000 gives a million variables")
	only := flag.String("only", "", "write only this model: torsion, bearing or surface")
	flag.Parse()
	if err := writeAll(*folder, *sides, *only); err != nil {
		fmt.Fprintln(os.Stderr, "gridmodels:", err)
		os.Exit(1)
	}
}

func writeAll(folder, sides, only string) error {
	chosen := slices.DeleteFunc(slices.Clone(models), func(m model) bool { return only != "" && m.name != only })
	if len(chosen) == 0 {
		return fmt.Errorf("there is no model named %q", only)
	}
	if folder == "" {
		return errors.New("name a folder with -o")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for word := range strings.SplitSeq(sides, ",") {
		side, err := strconv.Atoi(word)
		if err != nil || side < minSide || side > maxSide {
			return fmt.Errorf("side %q is not a whole number from %d to %d", word, minSide, maxSide)
		}
		for _, m := range chosen {
			path := filepath.Join(folder, fmt.Sprintf("%s%d.nl", m.name, side))
			// The file's buffer keeps the first error of any write.
			if err := atomicfile.Write(path, func(w io.Writer) error { m.write(w, side); return nil }); err != nil {
				return err
			}
		}
	}
	return nil
}
