package solver_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

// forEachNMTRModel runs a test on the valley with every matrix that nmtr can use.
func forEachNMTRModel(t *testing.T, n int, test func(*testing.T, solver.Problem, solver.NMTROptions)) {
	for form, p := range hessianForms(valley(n)) {
		t.Run(form, func(t *testing.T) { test(t, p, solver.NMTROptions{Model: "hessian"}) })
	}
	for _, o := range []solver.NMTROptions{{}, {Model: "bfgs"}, {Model: "lbfgs"}, {Model: "lbfgs", Memory: 1}} {
		p := valley(n)
		p.Hess = nil
		t.Run(fmt.Sprint(o.Model, o.Memory), func(t *testing.T) { test(t, p, o) })
	}
}

func TestNMTRSolvesWithEveryModelAndRule(t *testing.T) {
	const n = 15
	forEachNMTRModel(t, n, func(t *testing.T, p solver.Problem, o solver.NMTROptions) {
		for seed := range uint64(12) {
			o.Window, o.NoSearch, o.Weight = []int{0, 1, 50}[seed%3], seed%2 == 1, float64(seed/6)
			requireStationary(t, p, scatteredStart(n, seed), &solver.Options{Method: "nmtr", NMTR: o, MaxIter: 5000})
		}
	})
}

func TestNMTRHoldsFixedVariables(t *testing.T) {
	const n = 9
	lower, upper := filled(n, math.Inf(-1)), filled(n, math.Inf(1))
	lower[0], upper[0], lower[4], upper[4] = -0.5, -0.5, 2, 2
	forEachNMTRModel(t, n, func(t *testing.T, p solver.Problem, o solver.NMTROptions) {
		p.Set = set.Box(lower, upper)
		requireStationary(t, p, scatteredStart(n, 3), &solver.Options{Method: "nmtr", NMTR: o})
	})
}

func TestNMTRReturnsTheBestIterateThoughItRises(t *testing.T) {
	const n = 15
	forEachNMTRModel(t, n, func(t *testing.T, p solver.Problem, o solver.NMTROptions) {
		rises := map[int]int{}
		for seed := range uint64(60) {
			var values []float64
			o.Window = []int{1, 10}[seed%2]
			r := mustMinimize(t, p, scatteredStart(n, seed/2), &solver.Options{Method: "nmtr", NMTR: o, Callback: func(p solver.Progress) bool {
				values = append(values, p.F)
				if p.F > slices.Min(values)+1e-9 {
					rises[o.Window]++
				}
				return p.F > slices.Min(values)+1e-9
			}})
			if r.Status == solver.Stopped && (r.F != slices.Min(values) || r.F != p.Func(r.X) || math.Abs(r.Residual-trueResidual(t, p, r.X)) > 1e-12) {
				t.Errorf("got %v, but the least was %v", r.F, slices.Min(values))
			}
		}
		if rises[1] != 0 || rises[10] == 0 {
			t.Errorf("runs in which f rose, by window: %v", rises)
		}
	})
}

// The Newton step on √(1 + x²) from 3 goes to −27, and is rejected.
func TestNMTRRejectedStepEndsAtAWolfePoint(t *testing.T) {
	term := func(_ int, x float64) (f, slope, curvature float64) {
		f = math.Hypot(1, x)
		return f, x / f, 1 / (f * f * f)
	}
	options := solver.Options{Method: "nmtr", MaxIter: 1, NMTR: solver.NMTROptions{Radius: 100}}
	r := mustMinimize(t, separable(1, term), []float64{3}, &options)
	f0, g0, _ := term(0, 3)
	f, g, _ := term(0, r.X[0])
	if s := r.X[0] - 3; s >= 0 || f > f0+1e-4*g0*s || g*s < 0.9*g0*s || r.Hessians != 1 {
		t.Errorf("the search ends at %v, after %d Hessians", r.X, r.Hessians)
	}
	options.NMTR.NoSearch = true
	if r := mustMinimize(t, separable(1, term), []float64{3}, &options); r.X[0] != 3 || r.Evaluations != 2 {
		t.Errorf("without a search, x is %v after %d evaluations", r.X, r.Evaluations)
	}
}

func TestNMTRQuasiNewtonReusesItsMemory(t *testing.T) {
	forEachNMTRModel(t, contractN, func(t *testing.T, p solver.Problem, o solver.NMTROptions) {
		allocations := func(maxIter int) float64 {
			s, err := solver.New(p, contractN, &solver.Options{Method: "nmtr", NMTR: o, MaxIter: maxIter})
			if err != nil {
				t.Fatal(err)
			}
			want := mustMinimize(t, p, contractStart, &solver.Options{Method: "nmtr", NMTR: o, MaxIter: maxIter})
			return testing.AllocsPerRun(3, func() {
				if got, err := s.Minimize(t.Context(), contractStart); err != nil || !slices.Equal(got.X, want.X) {
					t.Errorf("a reused solver gives %v, a new one %v: %v", got.X, want.X, err)
				}
			})
		}
		if one, many := allocations(1), allocations(0); many > one {
			t.Errorf("a solve allocates %v times, but its first iteration only %v", many, one)
		}
	})
}

func TestNMTRRefusals(t *testing.T) {
	const n = 10001
	p := separable(n, bowlTerm)
	p.Hess = nil
	for model, want := range map[string]string{"hessian": "needs a Hessian", "bfgs": "use lbfgs"} {
		if _, err := solver.New(p, n, &solver.Options{Method: "nmtr", NMTR: solver.NMTROptions{Model: model}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("model %s: got %v", model, err)
		}
	}
	requireStationary(t, p, filled(n, 0), &solver.Options{Method: "nmtr"})
}

// From the steep start at 3, the first step lands in the deep valley and the next, which the
// nonmonotone rule accepts, on a plateau where the gradient vanishes.
func TestNMTRDoesNotConvergeAboveItsBestPoint(t *testing.T) {
	p := separable(1, func(_ int, x float64) (f, slope, curvature float64) {
		switch {
		case x > 2.5:
			return 1000 * x, 1000, 0
		case x > 1.5:
			return x*x/2 - 1.75*x, x - 1.75, 0.01
		}
		return 5, 0, 0
	})
	if r := requireStationary(t, p, []float64{3}, &solver.Options{Method: "nmtr"}); math.Abs(r.X[0]-1.75) > 1e-6 {
		t.Errorf("got %v", r.X)
	}
}
