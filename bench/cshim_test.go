package bench

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// hostRounds is how often a host program runs. Its fastest run counts, and on a
// shared machine a few rounds may all be slow.
const hostRounds = 15

func runHost(b *testing.B, input string, words ...string) string {
	b.Helper()
	command := exec.Command(words[0], words[1:]...)
	var complaints strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(input), &complaints
	output, err := command.Output()
	if err != nil {
		b.Fatalf("%v: %v\n%s%s", words, err, output, &complaints)
	}
	return string(output)
}

// linkHost compiles a program with -O3 against the libraries that make has built.
func linkHost(b *testing.B, compiler string, arguments ...string) string {
	b.Helper()
	root, err := filepath.Abs("..")
	if err != nil {
		b.Fatal(err)
	}
	dir := b.TempDir()
	words := []string{compiler, "-O3", "-o", dir + "/host", "-I" + root + "/cshim/include", "-L" + root + "/lib", "-Wl,-rpath," + root + "/lib"}
	if compiler == "gfortran" {
		words = append(words, "-J"+dir)
	}
	runHost(b, "", slices.Concat(words, arguments, []string{"-lgoopt", "-lm"})...)
	return dir + "/host"
}

// linkBoth returns a legacy driver on libgoopt.so, and the same driver on the plain Fortran SPG.
func linkBoth(b *testing.B, driver string) [2]string {
	runHost(b, "", "make", "-C", "..", "libs")
	return [2]string{linkHost(b, "gfortran", driver), linkHost(b, "gfortran", driver, "yardsticks/plain_spg.f90")}
}

// numbersIn returns the words of text that are numbers.
func numbersIn(text string) (numbers []float64) {
	for _, word := range strings.Fields(text) {
		if number, err := strconv.ParseFloat(word, 64); err == nil {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// raceHosts runs two programs in turn. Each prints numbers, of which the last is
// its time; it returns those of each program's fastest run.
func raceHosts(b *testing.B, input string, hosts [2][]string) (best [2][]float64) {
	for range hostRounds {
		for k, words := range hosts {
			numbers := numbersIn(runHost(b, input, words...))
			if last := len(numbers) - 1; best[k] == nil || numbers[last] < best[k][last] {
				best[k] = numbers
			}
		}
	}
	return best
}

func requireSameObjective(b *testing.B, ours, theirs float64) {
	if math.Abs(ours/theirs-1) > 1e-8 {
		b.Fatalf("the objectives differ: %v and %v", ours, theirs)
	}
}

// BenchmarkDropInLocation relinks the location driver, on the paper's problems 31 to 45.
func BenchmarkDropInLocation(b *testing.B) {
	hosts := linkBoth(b, "yardsticks/location_driver.f90")
	var problems strings.Builder
	for k := range 15 {
		fmt.Fprintln(&problems, 31+k, 1000, 1000, float64(1+k/3)/100, 3, 5+k%3*8)
	}
	var milliseconds [2][15]float64
	var projections [2]float64
	for round := range hostRounds {
		for h, host := range hosts {
			projections[h] = 0
			for k, line := range strings.Split(strings.TrimSpace(runHost(b, problems.String(), host)), "\n") {
				numbers := numbersIn(line)
				projections[h] += numbers[7]
				if round == 0 || numbers[8] < milliseconds[h][k] {
					milliseconds[h][k] = numbers[8]
				}
			}
		}
	}
	ours, plain := floats.Sum(milliseconds[0][:]), floats.Sum(milliseconds[1][:])
	b.ReportMetric(ours*1e6, "ns/op")
	b.ReportMetric(plain/ours, "x-plain")
	b.ReportMetric(projections[0], "projections")
	b.ReportMetric(projections[1], "plain-projections")
}

// BenchmarkDropInQuadratic is one cold solve of a million variables with cheap routines.
func BenchmarkDropInQuadratic(b *testing.B) {
	hosts := linkBoth(b, "testdata/cshim_quadratic.f90")
	for _, condition := range []int{2, 10, 100} {
		b.Run(fmt.Sprint("condition=", condition), func(b *testing.B) {
			best := raceHosts(b, fmt.Sprintln(1_000_000, condition, 1, false), [2][]string{hosts[:1], hosts[1:]})
			ours, plain := best[0], best[1]
			requireSameObjective(b, ours[1], plain[1])
			b.ReportMetric(ours[2]*1e9, "ns/op")
			b.ReportMetric(plain[2]/ours[2], "x-plain")
			b.ReportMetric(ours[0], "iterations")
			b.ReportMetric(plain[0], "plain-iterations")
		})
	}
}

// BenchmarkCrossing times whole solves of 10 variables, set-up and callbacks included, per iteration.
func BenchmarkCrossing(b *testing.B) {
	hosts := linkBoth(b, "testdata/cshim_quadratic.f90")
	for _, door := range []string{"spg", "goopt_solve", "plain"} {
		b.Run(door, func(b *testing.B) {
			host, least := hosts[0], math.Inf(1)
			if door == "plain" {
				host = hosts[1]
			}
			for range hostRounds {
				numbers := numbersIn(runHost(b, fmt.Sprintln(10, 100, 10000, door == "goopt_solve"), host))
				least = min(least, numbers[2]/numbers[0])
			}
			b.ReportMetric(least*1e9, "ns/op")
		})
	}
}

// BenchmarkTwoRanks solves a location problem of a million polygons on one MPI rank and on two.
func BenchmarkTwoRanks(b *testing.B) {
	runHost(b, "", "make", "-C", "..", "mpi")
	host := linkHost(b, "mpicc", "../examples/mpi/location.c", "-lgoopt-mpi")
	on := func(ranks string) []string {
		return []string{"../cshim/mpi/mpirun-local", "-n", ranks, host, "1022", "1022", "1", "3", "13"}
	}
	best := raceHosts(b, "", [2][]string{on("1"), on("2")})
	const polygons, objective, iterations, evaluations, seconds = 0, 1, 2, 3, 4
	one, two := best[0], best[1]
	requireSameObjective(b, two[objective], one[objective])
	b.ReportMetric(two[seconds]*1e9, "ns/op")
	b.ReportMetric(one[seconds]/two[seconds], "x-one-rank")
	b.ReportMetric(one[seconds]*1e9/(2*one[polygons]*one[iterations]), "ns/variable/iteration")
	b.Logf("%v polygons; iterations %v and %v, evaluations %v and %v", one[polygons], one[iterations], two[iterations], one[evaluations], two[evaluations])
}
