package bench

import (
	"bufio"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/goopt/goopt/ampl"
)

var (
	nlModels  = flag.String("nl.models", "", "evaluator: a folder of .nl models; by default, generated ones")
	nlMinN    = flag.Int("nl.min-n", 1000, "evaluator: fewest variables of a model")
	nlThreads = flag.Int("nl.threads", 0, "evaluator: threads; 0 is every core")
)

// An inspector runs "goopt inspect" in a fresh process, as the library's times are taken.
type inspector string

func newInspector(b *testing.B) inspector {
	b.Helper()
	path := filepath.Join(b.TempDir(), "goopt")
	if output, err := exec.Command("go", "build", "-o", path, "../cmd/goopt").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return inspector(path)
}

func (goopt inspector) inspect(b *testing.B, model string) (report ampl.Inspection, peakBytes float64) {
	b.Helper()
	command := exec.Command(string(goopt), "inspect", model, "--json", "threads="+strconv.Itoa(*nlThreads))
	output, err := command.Output()
	if err == nil {
		err = json.Unmarshal(output, &report)
	}
	if err != nil {
		b.Fatalf("%s: %v", model, err)
	}
	return report, 1024 * float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
}

// BenchmarkNLEvaluator reports how many times faster than the AMPL Solver Library
// goopt reads and compiles, gives f with its gradient, and gives the Hessian:
// the geometric mean over the models, and the worst. With -v it lists each model.
func BenchmarkNLEvaluator(b *testing.B) {
	goopt, judge := newInspector(b), yardstick(b, "nljudge")
	parts := [3]string{"read", "gradient", "hessian"}
	var logs [3]float64
	worst, count := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}, 0
	for _, model := range evaluatorModels(b) {
		report, _ := goopt.inspect(b, model)
		ours := [3]float64{report.ReadSeconds, report.GradientSeconds, report.HessianSeconds}
		var theirs [3]float64
		output, err := exec.Command(judge, model, "speed").Output()
		if err == nil {
			_, err = fmt.Sscan(string(output), &theirs[0], &theirs[1], &theirs[2])
		}
		if err != nil || !(theirs[2] > 0 && ours[2] > 0) {
			b.Logf("%s is left out, for a time is missing: %v, %v, %v", model, ours, theirs, err)
			continue
		}
		line := fmt.Sprintf("%-14s", filepath.Base(model))
		for k, part := range parts {
			ratio := theirs[k] / ours[k]
			logs[k], worst[k] = logs[k]+math.Log(ratio), min(worst[k], ratio)
			line += fmt.Sprintf("  %s %8.3g s %6.1fx", part, ours[k], ratio)
		}
		if count++; testing.Verbose() {
			b.Log(line)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(count), "models")
	for k, part := range parts {
		b.ReportMetric(math.Exp(logs[k]/float64(count)), part+"-speedup")
		b.ReportMetric(worst[k], part+"-worst")
	}
}

func evaluatorModels(b *testing.B) (models []string) {
	if *nlModels == "" {
		return []string{writeGrowingModel(b, "sum", 20_000), writeGrowingModel(b, "chain", 5000)}
	}
	paths, err := filepath.Glob(filepath.Join(*nlModels, "*.nl"))
	if err != nil {
		b.Fatal(err)
	}
	for _, path := range paths {
		model, err := ampl.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		if model.Facts().Variables >= *nlMinN {
			models = append(models, path)
		}
	}
	if len(models) == 0 {
		b.Fatalf("%s has no .nl model of %d variables or more", *nlModels, *nlMinN)
	}
	return models
}

// BenchmarkNLReading shows how reading and compiling grow with the file. The
// memory is the peak of the whole inspection, which also builds the Hessian.
func BenchmarkNLReading(b *testing.B) {
	goopt := newInspector(b)
	for kind, bytesPerTerm := range map[string]int{"sum": 87, "chain": 90, "rows": 127} {
		for _, megabytes := range []int{12, 50, 200} {
			b.Run(fmt.Sprintf("%s/%dMB", kind, megabytes), func(b *testing.B) {
				model := writeGrowingModel(b, kind, megabytes*1_000_000/bytesPerTerm)
				info, err := os.Stat(model)
				if err != nil {
					b.Fatal(err)
				}
				report, peak := goopt.inspect(b, model)
				size := float64(info.Size())
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(size/1e6, "MB")
				b.ReportMetric(report.ReadSeconds, "seconds")
				b.ReportMetric(size/1e6/report.ReadSeconds, "MB/s")
				b.ReportMetric(peak/size, "peak/file")
			})
		}
	}
}

// writeGrowingModel writes the terms a·(x[i+1] - x[i]²)² + sin x[i]: as one "sum",
// as a "chain" of binary sums, or each in one of the "rows".
func writeGrowingModel(b *testing.B, kind string, terms int) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), kind+".nl")
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	out, n, rows := bufio.NewWriter(file), terms+1, 0
	if kind == "rows" {
		rows = terms
	}
	fmt.Fprintf(out, "g3 1 1 0\n%[1]d %[2]d 1 0 0\n%[2]d 1\n0 0\n0 %[1]d 0\n0 0 0 1\n0 0 0 0 0\n%[3]d %[1]d\n0 0\n0 0 0 0 0\n", n, rows, 2*rows)
	// A child's peak memory counts its parent's, so nothing long is built here.
	repeat := func(line string, count int) {
		for range count {
			fmt.Fprintln(out, line)
		}
	}
	fmt.Fprintln(out, "O0 0")
	switch kind {
	case "sum":
		fmt.Fprintf(out, "o54\n%d\n", terms)
	case "chain":
		repeat("o0", terms-1)
	default:
		fmt.Fprintln(out, "n0")
	}
	for i := range terms {
		if rows > 0 {
			fmt.Fprintf(out, "C%d\n", i)
		}
		fmt.Fprintf(out, "o0\no2\nn%v\no5\no1\nv%d\no5\nv%d\nn2\nn2\no41\nv%[3]d\n", math.Sqrt(float64(i+2)), i+1, i)
	}
	fmt.Fprintln(out, "r")
	repeat("1 9", rows)
	fmt.Fprintln(out, "b")
	repeat("0 0.5 2", n)
	for i := range rows {
		fmt.Fprintf(out, "J%d 2\n%[1]d 0\n%d 0\n", i, i+1)
	}
	fmt.Fprintf(out, "G0 %d\n", n)
	for i := range n {
		fmt.Fprintln(out, i, 1)
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	if err := file.Close(); err != nil {
		b.Fatal(err)
	}
	return path
}
