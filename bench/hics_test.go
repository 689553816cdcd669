package bench

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/goopt/goopt/solver"
)

var (
	hicsRuns     = flag.Int("hics.runs", 3, "HiCS: runs of each experiment; the paper has 30 on the Gaussian and 100 on Ackley")
	hicsPeerRuns = flag.Int("hics.peer-runs", 1, "HiCS: how many of those runs Nelder-Mead and CMA-ES repeat")
	hicsPeerTime = flag.Duration("hics.peer-time", 3*time.Second, "HiCS: time after which a peer's run is cut short")
	hicsRadii    = flag.String("hics.radii", "2,0.4", `HiCS: first radii on Ackley, or "table" for those of the paper's Table 1`)
	hicsAckley   = flag.String("hics.ackley", "2,100", "HiCS: dimensions of Ackley; the paper has 100, and 2500 at radius 3.5")
	hicsGaussian = flag.String("hics.gaussian", "100", "HiCS: dimensions of the Gaussian with an adaptive radius; the paper has 1000")
	hicsArwhead  = flag.String("hics.arwhead", "50", "HiCS: dimensions of Arwhead; the paper has 1000")
)

// The paper's Table 1: first radii, and successes in 100 runs on Ackley in 100 dimensions.
var (
	tableRadii     = []float64{2, 1.8, 1.6, 1.4, 1.2, 1, .8, .6, .4, .2, .1, .09, .08, .07, .06, .05, .04, .03, .02, .01}
	tableSuccesses = []float64{98, 99, 97, 73, 93, 100, 99, 84, 76, 57, 75, 79, 72, 69, 84, 86, 52, 0, 0, 0}
)

// hillTarget is how close to the least value a run must come to be a success.
const hillTarget = 1e-6

// BenchmarkHiCSFixed repeats the paper's Figure 2. A success ends within the radius of the minimizer.
func BenchmarkHiCSFixed(b *testing.B) {
	for _, paper := range []struct{ radius, iterations float64 }{{0.3, 20.5}, {0.1, 77.2}} {
		b.Run(fmt.Sprintf("d=10/radius=%g", paper.radius), func(b *testing.B) {
			var iterations []float64
			var near, evaluations float64
			for run := range *hicsRuns {
				climb := newAscent(gaussianHill(1), 10, run)
				result := climb.hics(b, solver.HiCSOptions{Radius: paper.radius, Fixed: true})
				iterations, evaluations = append(iterations, float64(result.Iterations)), evaluations+float64(climb.calls)
				if floats.Norm(result.X, 2) < paper.radius {
					near++
				}
			}
			runs := float64(*hicsRuns)
			b.ReportMetric(100*near/runs, "success-%")
			b.ReportMetric(evaluations/runs, "evals")
			b.ReportMetric(floats.Sum(iterations)/runs, "iters")
			b.ReportMetric(floats.Min(iterations), "iters-min")
			b.ReportMetric(floats.Max(iterations), "iters-max")
			b.ReportMetric(paper.iterations, "paper-iters")
		})
	}
}

// BenchmarkHiCSGaussian repeats Figure 3 from the paper's start, where the function
// is exactly zero in float64, and from one where it is not.
func BenchmarkHiCSGaussian(b *testing.B) {
	for _, d := range flagNumbers(b, *hicsGaussian) {
		for _, width := range []float64{1000, 1} {
			compareOnHill(b, fmt.Sprintf("d=%g/start=%g", d, width), gaussianHill(width), int(d), 2, math.NaN())
		}
	}
}

// BenchmarkHiCSAckley repeats Table 1 and Figure 4.
func BenchmarkHiCSAckley(b *testing.B) {
	radii := tableRadii
	if *hicsRadii != "table" {
		radii = flagNumbers(b, *hicsRadii)
	}
	for _, d := range flagNumbers(b, *hicsAckley) {
		for _, radius := range radii {
			paper := math.NaN()
			for k := range tableRadii {
				if d == 100 && tableRadii[k] == radius {
					paper = tableSuccesses[k]
				}
			}
			compareOnHill(b, fmt.Sprintf("d=%g/radius=%g", d, radius), ackleyHill, int(d), radius, paper)
		}
	}
}

// BenchmarkHiCSArwhead repeats Figure 5.
func BenchmarkHiCSArwhead(b *testing.B) {
	for _, d := range flagNumbers(b, *hicsArwhead) {
		compareOnHill(b, fmt.Sprintf("d=%g", d), arwheadHill, int(d), 3, math.NaN())
	}
}

func flagNumbers(b *testing.B, list string) (numbers []float64) {
	for word := range strings.SplitSeq(list, ",") {
		number, err := strconv.ParseFloat(word, 64)
		if err != nil || !(number > 0) {
			b.Fatalf("%q is not a list of positive numbers", list)
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// compareOnHill runs HiCS, and then each peer from the same starts, with the
// radius as its first step and the evaluations that HiCS took as its budget.
func compareOnHill(b *testing.B, name string, h hill, d int, radius, paperSuccesses float64) {
	var ours []*ascent
	b.Run(name+"/hics", func(b *testing.B) {
		ours = nil
		for run := range *hicsRuns {
			ours = append(ours, newAscent(h, d, run))
			ours[run].hics(b, solver.HiCSOptions{Radius: radius})
		}
		reportAscents(b, ours)
		if !math.IsNaN(paperSuccesses) {
			b.ReportMetric(paperSuccesses, "paper-success-%")
		}
	})
	ours = ours[:min(len(ours), *hicsPeerRuns)]
	if len(ours) == 0 {
		return
	}
	for _, peer := range []string{"nelder-mead", "cma-es"} {
		b.Run(name+"/"+peer, func(b *testing.B) {
			var theirs []*ascent
			for run, budget := range ours {
				var method optimize.Method = &optimize.NelderMead{SimplexSize: radius}
				if peer == "cma-es" {
					method = &optimize.CmaEsChol{InitStepSize: radius, Src: rand.NewPCG(uint64(run), 1)}
				}
				theirs = append(theirs, newAscent(h, d, run))
				theirs[run].peer(method, budget.calls)
			}
			reportAscents(b, theirs)
		})
	}
}

// An ascent is one run on a hill. It keeps its own count, whatever the solver says.
type ascent struct {
	hill
	seed             uint64
	x0               []float64
	least, gap       float64
	calls, reachedAt int
	cutShort         bool
}

func newAscent(h hill, d, run int) *ascent {
	return &ascent{
		hill: h, seed: uint64(run), x0: h.start(d, rand.New(rand.NewPCG(uint64(run), uint64(d)))),
		least: h.f(h.minimizer(d)), gap: math.Inf(1),
	}
}

func (a *ascent) value(x []float64) float64 {
	f := a.f(x)
	a.calls++
	if f-a.least < a.gap {
		a.gap = f - a.least
		if a.reachedAt == 0 && a.gap <= hillTarget {
			a.reachedAt = a.calls
		}
	}
	return f
}

func (a *ascent) hics(b *testing.B, options solver.HiCSOptions) solver.Result {
	result, err := solver.Minimize(context.Background(), solver.Problem{Func: a.value}, a.x0,
		&solver.Options{Method: "hics", Seed: a.seed, HiCS: options, Threads: 1})
	if err != nil {
		b.Fatal(err)
	}
	return result
}

// peer runs a gonum method until it ends by itself, succeeds or has spent the budget.
func (a *ascent) peer(method optimize.Method, budget int) {
	problem := optimize.Problem{Func: a.value, Status: func() (optimize.Status, error) {
		if a.reachedAt > 0 {
			return optimize.FunctionThreshold, nil
		}
		return optimize.NotTerminated, nil
	}}
	settings := &optimize.Settings{FuncEvaluations: budget, Runtime: *hicsPeerTime, Converger: optimize.NeverTerminate{}}
	// A peer that breaks down keeps the best value that it had found.
	result, _ := optimize.Minimize(problem, a.x0, settings, method)
	a.cutShort = result != nil && result.Status == optimize.RuntimeLimit
}

func reportAscents(b *testing.B, ascents []*ascent) {
	var successes, calls, callsToTarget, cutShort float64
	gaps := make([]float64, len(ascents))
	for k, a := range ascents {
		gaps[k], calls, callsToTarget = a.gap, calls+float64(a.calls), callsToTarget+float64(a.reachedAt)
		if a.reachedAt > 0 {
			successes++
		}
		if a.cutShort {
			cutShort++
		}
	}
	runs := float64(len(ascents))
	b.ReportMetric(runs, "runs")
	b.ReportMetric(100*successes/runs, "success-%")
	b.ReportMetric(calls/runs, "evals")
	b.ReportMetric(floats.Sum(gaps)/runs, "gap")
	if successes > 0 {
		b.ReportMetric(callsToTarget/successes, "evals-to-target")
	}
	if cutShort > 0 {
		b.ReportMetric(cutShort, "cut-short")
	}
}
