package bench

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

// loadedChain is a chain of springs under a wavy load. Between the bounds −1 and
// 0.5 its active set keeps moving for dozens of iterations.
func loadedChain(grad, x []float64) (f float64) {
	for i, v := range x {
		load, before := 0.01*math.Sin(float64(i)/20), max(i-1, 0)
		stretch := v - x[before]
		f += (stretch*stretch+1e-3*v*v)/2 - load*v
		grad[i] = stretch + 1e-3*v - load
		grad[before] -= stretch
	}
	return f
}

// BenchmarkLBFGSIteration compares the time of an iteration at a million variables,
// less that of the objective, with L-BFGS-B's. Both have their ten pairs by then.
func BenchmarkLBFGSIteration(b *testing.B) {
	const n, first, last = 1_000_000, 10, 40
	peer := buildCPeer(b, "lbfgsb_time", "liblbfgsb-dev", "-llbfgsb")
	for b.Loop() {
		var peerSeconds, peerF float64
		peer.run(b, fmt.Sprint(n, first, last), nil, &peerSeconds, &peerF)

		var evaluating, atFirst, own time.Duration
		problem := solver.Problem{
			FuncGrad: func(grad, x []float64) float64 {
				defer func(begun time.Time) { evaluating += time.Since(begun) }(time.Now())
				return loadedChain(grad, x)
			},
			Set: set.Box(slices.Repeat([]float64{-1}, n), slices.Repeat([]float64{0.5}, n)),
		}
		options := solver.Options{Method: "lbfgs", MaxIter: last, Callback: func(p solver.Progress) bool {
			if p.Iteration == first {
				atFirst = p.Elapsed - evaluating
			}
			own = p.Elapsed - evaluating - atFirst
			return false
		}}
		result, err := solver.Minimize(b.Context(), problem, make([]float64, n), &options)
		if err != nil || result.Iterations != last {
			b.Fatalf("%s: %v", result.Message, err)
		}
		seconds := own.Seconds() / (last - first)
		b.ReportMetric(1e3*seconds, "ms/iteration")
		b.ReportMetric(1e3*peerSeconds, "peer-ms/iteration")
		b.ReportMetric(seconds/peerSeconds, "x-peer")
		b.ReportMetric(result.F/peerF, "f/peer-f")
	}
}
