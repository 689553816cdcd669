package eval

import (
	"bytes"
	"encoding/binary"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/goopt/goopt/ampl/internal/nl"
)

var modelFolder = flag.String("models", "", "compare with the AMPL Solver Library on every .nl and .nl.xz file of this folder")

const (
	forms      = "../../testdata/forms"
	aslHeaders = "/usr/include/ampl-netlib-solvers"
	tolerance  = 1e-10
	// The library takes minutes to lay out some Hessians of more variables. Their products are still compared.
	mostVariablesForEntries = 16_000
)

func buildOracle(t *testing.T) string {
	t.Helper()
	if _, err := os.Stat(aslHeaders); err != nil {
		t.Skip("needs the package libamplsolver-dev")
	}
	oracle := filepath.Join(t.TempDir(), "oracle")
	build := exec.Command("cc", "-O1", "-I"+aslHeaders, "-o", oracle, "testdata/oracle.c", "-lamplsolver", "-lm", "-ldl")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return oracle
}

// A sample is a point, a direction and multipliers.
type sample struct{ x, v, y []float64 }

func (s sample) moved(distance float64) sample {
	s.x = slices.Clone(s.x)
	for i := range s.x {
		s.x[i] += distance * s.v[i]
	}
	return s
}

// samples returns the projected start, and a seeded random point near it.
func samples(m *nl.Model) []sample {
	random := rand.New(rand.NewPCG(1, 2))
	both := make([]sample, 2)
	for k := range both {
		s := sample{x: make([]float64, len(m.Start)), v: randomVector(random, len(m.Start)), y: randomVector(random, len(m.Rows))}
		for i, start := range m.Start {
			s.x[i] = max(m.Lower[i], min(m.Upper[i], start))
			if reach := 0.1 * max(1, math.Abs(s.x[i])); k == 1 {
				low, high := max(m.Lower[i], s.x[i]-reach), min(m.Upper[i], s.x[i]+reach)
				s.x[i] = low + (high-low)*random.Float64()
			}
		}
		both[k] = s
	}
	return both
}

func askOracle(t *testing.T, oracle, path string, points []sample) []results {
	t.Helper()
	var input, complaints bytes.Buffer
	for _, s := range points {
		for _, part := range [][]float64{s.x, s.v, s.y} {
			if err := binary.Write(&input, binary.NativeEndian, part); err != nil {
				t.Fatal(err)
			}
		}
	}
	command := exec.Command(oracle, path)
	if len(points[0].x) <= mostVariablesForEntries {
		command.Args = append(command.Args, "entries")
	}
	command.Stdin, command.Stderr = &input, &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("the oracle failed: %v\n%s", err, &complaints)
	}
	number := func() float64 {
		value := math.Float64frombits(binary.NativeEndian.Uint64(output))
		output = output[8:]
		return value
	}
	list := func() []float64 {
		length := int(number())
		if length < 0 {
			return nil
		}
		values := make([]float64, length)
		for k := range values {
			values[k] = number()
		}
		return values
	}
	answers := make([]results, len(points))
	for k := range answers {
		answers[k] = results{f: list(), c: list(), gradient: list(), jacobian: entriesOf(list()), product: list(), hessian: entriesOf(list())}
	}
	return answers
}

func entriesOf(triplets []float64) entries {
	if triplets == nil {
		return nil
	}
	found := make(entries, len(triplets)/3)
	for k := 0; k < len(triplets); k += 3 {
		found[[2]int{int(triplets[k]), int(triplets[k+1])}] += triplets[k+2]
	}
	return found
}

// gradientChange returns the library's product by central differences of its own first derivatives.
func gradientChange(t *testing.T, oracle, path string, at sample) []float64 {
	const step = 1e-6
	distances := []float64{step, -step}
	points := []sample{at.moved(step), at.moved(-step)}
	change := make([]float64, len(at.x))
	for k, r := range askOracle(t, oracle, path, points) {
		for key, entry := range r.jacobian {
			r.gradient[key[1]] += at.y[key[0]] * entry
		}
		for i, entry := range r.gradient {
			change[i] += entry / (2 * distances[k])
		}
	}
	return change
}

// compareWithOracle holds the library's Hessian against its own gradient first if it is in doubt.
func compareWithOracle(t *testing.T, oracle, path string, inDoubt bool) {
	m, err := nl.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	e, points := compileAll(t, m), samples(m)
	for k, want := range askOracle(t, oracle, path, points) {
		place := []string{"at the start", "at the random point"}[k]
		got := evaluate(t, e, points[k], want.hessian != nil)
		if want.gradient == nil {
			// The library gives no derivative at all where one of any order is missing.
			if fault, found := e.Explain(points[k].x); !found {
				t.Errorf("%s the library reports an error, and Explain finds none", place)
			} else {
				t.Logf("%s: %s", place, fault.What)
			}
		}
		if inDoubt {
			if change := gradientChange(t, oracle, path, points[k]); distance(want.product, change, 1) > 1e-5 {
				t.Logf("%s the library contradicts itself", place)
				if want.product, want.hessian = nil, nil; !(distance(got.matrixProduct, change, 1) < 1e-7) {
					t.Errorf("%s the Hessian does not match the change in the library's gradient", place)
				}
			}
		}
		for _, d := range got.differences(want) {
			t.Errorf("%s: %s", place, d)
		}
	}
}

func TestOwnModelsAgreeWithTheLibrary(t *testing.T) {
	oracle := buildOracle(t)
	for name, s := range ownModels() {
		t.Run(name, func(t *testing.T) {
			compareWithOracle(t, oracle, writeModel(t, s.text()), strings.HasPrefix(name, "irregular"))
		})
	}
	// On defined_nested the library's gradient is not that of its own f. Differences check that form.
	for _, name := range []string{"all_functions", "binary_big", "binary_little", "if_guard", "piecewise_linear"} {
		t.Run(name, func(t *testing.T) { compareWithOracle(t, oracle, filepath.Join(forms, name+".nl"), false) })
	}
}

func TestFolderAgreesWithTheLibrary(t *testing.T) {
	if *modelFolder == "" {
		t.Skip("give -models a folder of .nl models")
	}
	files, err := os.ReadDir(*modelFolder)
	if err != nil {
		t.Fatal(err)
	}
	files = slices.DeleteFunc(files, func(file os.DirEntry) bool {
		return filepath.Ext(strings.TrimSuffix(file.Name(), ".xz")) != ".nl"
	})
	if len(files) == 0 {
		t.Fatalf("%s has no .nl model", *modelFolder)
	}
	oracle := buildOracle(t)
	for _, file := range files {
		t.Run(file.Name(), func(t *testing.T) {
			path := filepath.Join(*modelFolder, file.Name())
			if filepath.Ext(path) == ".xz" {
				path = unpack(t, path)
			}
			compareWithOracle(t, oracle, path, false)
		})
	}
}

func unpack(t *testing.T, path string) string {
	t.Helper()
	content, err := exec.Command("xz", "-dc", path).Output()
	if err != nil {
		t.Fatalf("xz: %v", err)
	}
	return writeModel(t, content)
}

func writeModel(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.nl")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
