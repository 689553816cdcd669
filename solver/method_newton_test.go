package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	hd "gonum.org/v1/gonum/num/hyperdual"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

// solveByNewton requires a true solution within that many iterations, from feasible evaluations only.
func solveByNewton(t *testing.T, p solver.Problem, start []float64, iterations int) solver.Result {
	t.Helper()
	watched, _ := watch(t, p)
	r := mustMinimize(t, watched, start, &solver.Options{Method: "newton", MaxIter: iterations})
	if residual := trueResidual(t, p, r.X); r.Status != solver.Converged || residual > 1.01e-6 || r.F != p.Func(r.X) {
		t.Fatalf("%s after %d iterations, with f = %g and a residual of %g", r.Message, r.Iterations, r.F, residual)
	}
	return r
}

func rosenbrockJet(x, y jet) jet {
	return hd.Add(hd.Scale(100, squared(hd.Sub(y, squared(x)))), squared(plus(x, -1)))
}

func TestNewtonOnHardSmallProblemsFromPerturbedStarts(t *testing.T) {
	for name, c := range map[string]struct {
		f          func(v []jet) jet
		start      []float64
		least      float64
		iterations int
	}{
		"curved valley": {func(v []jet) jet { return rosenbrockJet(v[0], v[1]) }, []float64{-1.2, 1}, 0, 60},
		"variables of sizes 1e-6 and 1e6": {func(v []jet) jet {
			return rosenbrockJet(hd.Scale(1e6, v[0]), hd.Scale(1e-6, v[1]))
		}, []float64{-1.2e-6, 1e6}, 0, 80},
		"objective drowned by a constant": {func(v []jet) jet { return plus(rosenbrockJet(v[0], v[1]), 1e18) }, []float64{-1.2, 1}, 1e18, 100},
		"singular at the minimum": {func(v []jet) jet {
			return hd.Add(squared(squared(hd.Sub(v[0], v[1]))), squared(squared(plus(v[1], -2))))
		}, []float64{1e4, -1e3}, 0, 25},
		"singular everywhere": {func(v []jet) jet { return squared(plus(hd.Add(v[0], hd.Add(v[1], v[2])), -3)) }, []float64{5, -70, 2}, 0, 5},
		"steep exponential": {func(v []jet) jet {
			return hd.Add(hd.Sub(hd.Exp(v[0]), v[0]), squared(v[1]))
		}, []float64{300, 1}, 1, 50},
		"undefined after a full step": {func(v []jet) jet {
			if v[0].Real <= 0 {
				return jet{Real: math.NaN()}
			}
			return hd.Sub(hd.Scale(50, v[0]), hd.Log(v[0]))
		}, []float64{0.9}, 1 + math.Log(50), 25},
		"almost a kink": {func(v []jet) jet { return hd.Sqrt(plus(hd.Add(squared(v[0]), squared(v[1])), 1e-8)) }, []float64{40, -7}, 1e-4, 60},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 2))
			p := formula(len(c.start), c.f)
			for range 20 {
				var start []float64
				for _, x := range c.start {
					start = append(start, x*(0.5+random.Float64()))
				}
				for _, problem := range []solver.Problem{p, byProducts(p)} {
					if r := solveByNewton(t, problem, start, c.iterations); r.F > c.least+1e-6 {
						t.Errorf("from %v, f = %g at %v", start, r.F, r.X)
					}
				}
			}
		})
	}
}

func TestNewtonLeavesSaddles(t *testing.T) {
	lastIsConcave := func(n int) solver.Problem {
		return separable(n, func(i int, x float64) (f, slope, curvature float64) {
			if i < n-1 {
				return x * x, 2 * x, 2
			}
			return x*x*x*x - 2*x*x, 4*x*x*x - 4*x, 12*x*x - 4
		})
	}
	inBox := func(p solver.Problem, lower, upper []float64) solver.Problem {
		p.Set = set.Box(lower, upper)
		return p
	}
	for name, c := range map[string]struct {
		problem solver.Problem
		n       int
		least   float64
	}{
		"at the start":   {lastIsConcave(2), 2, -1},
		"large":          {lastIsConcave(3000), 3000, -1},
		"products only":  {byProducts(lastIsConcave(300)), 300, -1},
		"on lower bound": {inBox(lastIsConcave(2), filled(2, 0), nil), 2, -1},
		"on upper bound": {inBox(lastIsConcave(300), nil, filled(300, 0)), 300, -1},
		"no diagonal":    {inBox(formula(2, func(v []jet) jet { return hd.Mul(v[0], v[1]) }), filled(2, -1), filled(2, 1)), 2, -1},
		"after a convex step": {formula(2, func(v []jet) jet {
			y2 := squared(v[1])
			return hd.Add(squared(plus(v[0], -1)), hd.Add(hd.Mul(plus(hd.Scale(-2, v[0]), 1), y2), hd.Scale(2, squared(y2))))
		}), 2, -0.25},
	} {
		t.Run(name, func(t *testing.T) {
			if r := solveByNewton(t, c.problem, make([]float64, c.n), 50); math.Abs(r.F-c.least) > 1e-9 {
				t.Errorf("f = %g, want %g", r.F, c.least)
			}
		})
	}
}

func TestNewtonAtBoundsWhereDerivativesBreakDown(t *testing.T) {
	const n = 300
	power := separable(n, func(i int, x float64) (f, slope, curvature float64) {
		return math.Pow(x, 1.5) - float64(i%3)*x, 1.5*math.Sqrt(x) - float64(i%3), 0.75 / math.Sqrt(x)
	})
	entropy := separable(n, func(i int, x float64) (f, slope, curvature float64) {
		return x*math.Log(x) + float64(i%30)*x, math.Log(x) + 1 + float64(i%30), 1 / x
	})
	power.Set, entropy.Set = set.Box(filled(n, 0), nil), set.Box(filled(n, 0), nil)
	solveByNewton(t, power, filled(n, 0), 25)
	solveByNewton(t, byProducts(power), filled(n, 0), 25)
	solveByNewton(t, entropy, filled(n, 2), 40)
}

func TestNewtonOnRandomQuadraticsInBoxes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 60 {
		n := []int{3, 12, 250}[trial%3]
		var elements [][]int
		var data [][4]float64
		lower, upper := make([]float64, n), make([]float64, n)
		for i := range n {
			size := math.Pow(10, 4*random.Float64()-2)
			lower[i], upper[i] = -size*float64(random.IntN(3)), size*float64(random.IntN(3))
			elements = append(elements, []int{i, (i + 1 + random.IntN(n-1)) % n})
			data = append(data, [4]float64{random.Float64() - 0.3*float64(trial%2), random.NormFloat64(), random.NormFloat64(), random.NormFloat64()})
		}
		p := elementSum(elements, func(k int, v []jet) jet {
			d := data[k]
			return hd.Add(hd.Scale(d[0], squared(hd.Add(hd.Scale(d[1], v[0]), hd.Scale(d[2], v[1])))), hd.Scale(d[3], v[0]))
		})
		p.Set = set.Box(lower, upper)
		t.Run(fmt.Sprint(trial), func(t *testing.T) { solveByNewton(t, p, make([]float64, n), 80) })
	}
}

func TestNewtonNeedsFewStepsOnObstacleProblems(t *testing.T) {
	const side = 70
	twisted := func(slope2, height jet) jet { return hd.Sub(hd.Scale(0.5, slope2), hd.Scale(5, height)) }
	torsion, start := membrane(side, twisted, func(s, t float64, rim bool) (lower, upper float64) {
		if rim {
			return 0, 0
		}
		return -min(s, t, 1-s, 1-t), min(s, t, 1-s, 1-t)
	})
	solveByNewton(t, torsion, start, 25)

	area := func(slope2, _ jet) jet { return hd.Sqrt(plus(slope2, 1)) }
	surface, start := membrane(side, area, func(s, t float64, rim bool) (lower, upper float64) {
		if rim {
			return 1 + 4*s + 8*t, 1 + 4*s + 8*t
		}
		return 0, math.Inf(1)
	})
	if r := solveByNewton(t, surface, start, 60); math.Abs(r.F-9) > 1e-4 {
		t.Errorf("the plane has an area of 9, not %g", r.F)
	}
}

func TestNewtonWithTermsOfRankOne(t *testing.T) {
	for _, c := range []struct{ n, terms, length int }{{50, 3, 50}, {1000, 30, 1000}, {300, 200, 20}, {300, 100, 100}} {
		var supports [][]int
		for k := range c.terms {
			first := k * (c.n - c.length) / c.terms
			supports = append(supports, firstIndices(c.n)[first:first+c.length])
		}
		p := withOuterTerms(c.n, 1e-3, supports)
		solveByNewton(t, p, filled(c.n, 3), 12)
		p.Set = set.Box(filled(c.n, 0.9), nil)
		solveByNewton(t, p, filled(c.n, 3), 60)
	}
}

func TestNewtonWithProductsOnlyOnALargeBadlyScaledProblem(t *testing.T) {
	const n = 500
	size := func(i int) float64 { return math.Pow(10, 6*float64(i)/n-3) }
	p := elementSum(neighbours(n), func(k int, v []jet) jet {
		a, b := hd.Scale(size(k), v[0]), hd.Scale(size(k+1), v[1])
		return hd.Add(squared(plus(a, -1)), squared(hd.Sub(b, squared(a))))
	})
	if r := solveByNewton(t, byProducts(p), filled(n, 0), 100); r.Hessians > 2000 {
		t.Errorf("%d products", r.Hessians)
	}
}

// A loaded string sags in one smooth arc, which a few steps of conjugate gradients cannot find.
func TestNewtonFinishesItsFirstIterativeSolve(t *testing.T) {
	const n = 500
	p := byProducts(elementSum(neighbours(n), func(_ int, v []jet) jet {
		return hd.Add(hd.Scale(n/2, squared(hd.Sub(v[0], v[1]))), hd.Scale(1.0/n, v[0]))
	}))
	lower, upper := filled(n, math.Inf(-1)), filled(n, math.Inf(1))
	lower[0], upper[0], lower[n-1], upper[n-1] = 0, 0, 0, 0
	p.Set = set.Box(lower, upper)
	r := mustMinimize(t, p, make([]float64, n), &solver.Options{Method: "newton", MaxIter: 1})
	if least := -1.0 / 24; p.Func(r.X) > 0.95*least {
		t.Errorf("one step reached f = %g, and the least is %g", r.F, least)
	}
}

func TestNewtonReportsUnboundedOnlyWhereItIs(t *testing.T) {
	for name, c := range map[string]struct {
		f    func(v []jet) jet
		want solver.Status
	}{
		"linear":         {func(v []jet) jet { return hd.Add(squared(v[0]), v[1]) }, solver.Unbounded},
		"along a valley": {func(v []jet) jet { return hd.Add(squared(hd.Sub(v[0], v[1])), v[1]) }, solver.Unbounded},
		"cubic":          {func(v []jet) jet { return hd.Sub(squared(v[1]), hd.Mul(v[0], squared(v[0]))) }, solver.Unbounded},
		"overflowing":    {func(v []jet) jet { return hd.Sub(squared(v[1]), hd.Exp(squared(v[0]))) }, solver.Unbounded},
		"square root":    {func(v []jet) jet { return hd.Sub(squared(v[1]), hd.Sqrt(v[0])) }, solver.Unbounded},
		"logarithm":      {func(v []jet) jet { return hd.Sub(squared(v[1]), hd.Log(v[0])) }, solver.Unbounded},
		"far minimum":    {func(v []jet) jet { return hd.Add(squared(v[0]), hd.Add(v[1], hd.Scale(1e-15, squared(v[1])))) }, solver.Converged},
		"asymptote":      {func(v []jet) jet { return hd.Add(squared(v[1]), hd.Inv(v[0])) }, solver.Converged},
	} {
		r := mustMinimize(t, formula(2, c.f), []float64{2, 1}, &solver.Options{Method: "newton", MaxIter: 200})
		if r.Status != c.want {
			t.Errorf("%s: %s at %v", name, r.Message, r.X)
		}
	}
}

func TestNewtonBucklesAFlatMembrane(t *testing.T) {
	// The one negative eigenvalue is too slight for a few steps of CG to find.
	energy := func(slope2, height jet) jet {
		return hd.Add(slope2, hd.Sub(squared(squared(height)), hd.Scale(22, squared(height))))
	}
	p, _ := membrane(60, energy, func(_, _ float64, rim bool) (lower, upper float64) {
		if rim {
			return 0, 0
		}
		return math.Inf(-1), math.Inf(1)
	})
	if r := solveByNewton(t, p, make([]float64, 60*60), 30); r.F > -0.5 {
		t.Errorf("f = %g is no lower than at the flat saddle", r.F)
	}
}

func TestNewtonLeapsAlongANarrowValley(t *testing.T) {
	// Steps that each lower f need many thousands of iterations here.
	p := formula(2, func(v []jet) jet {
		return hd.Add(hd.Scale(1e10, squared(hd.Sub(v[1], squared(v[0])))), squared(plus(v[0], -1)))
	})
	r := mustMinimize(t, p, []float64{-12, 144}, &solver.Options{Method: "newton", MaxIter: 2000})
	if r.F > 1e-10 {
		t.Errorf("%s at %v after %d iterations", r.Message, r.X, r.Iterations)
	}
}

func TestNewtonSurvivesAnyHessianValues(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	wild := []float64{0, 1, -1, 1e308, -1e308, 1e160, -1e160, 1e-310, math.NaN(), math.Inf(1)}
	for trial := range 120 {
		n := []int{3, 260}[trial%2]
		p := withOuterTerms(n, 1, [][]int{firstIndices(n)})
		p.Hess.Constant = trial%5 == 0
		for i := range n - 1 {
			p.Hess.Rows, p.Hess.Cols = append(p.Hess.Rows, i), append(p.Hess.Cols, random.IntN(n))
		}
		p.Hess.Eval = func(values, _ []float64, _ float64, _ []float64) {
			for k := range values {
				values[k] = wild[random.IntN(2+trial%9)]
			}
		}
		if trial%3 == 0 {
			p.Set = set.Box(filled(n, 0.5), nil)
		}
		value, start := p.Func, filled(n, 3)
		p.Func = func(x []float64) float64 {
			if floats.HasNaN(x) {
				t.Fatalf("trial %d evaluates at NaN", trial)
			}
			return value(x)
		}
		r := mustMinimize(t, p, start, &solver.Options{Method: "newton", MaxIter: 60})
		if !(r.F <= value(start)) || r.Status == solver.Unbounded || r.Status == solver.Converged && trueResidual(t, p, r.X) > 1.01e-6 {
			t.Errorf("trial %d: %s with f = %g", trial, r.Message, r.F)
		}
	}
}

func TestNewtonOnIllConditionedQuadraticsWithBoundsInTheWay(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, n := range []int{40, 150, 600} {
		// A loaded beam between random stops. Newton's step runs into a stop almost at once.
		var triples [][]int
		lower, upper := make([]float64, n), make([]float64, n)
		for i := range n {
			lower[i], upper[i] = -1-random.Float64(), 1+random.Float64()
			if i >= 2 {
				triples = append(triples, []int{i - 2, i - 1, i})
			}
		}
		p := elementSum(triples, func(k int, v []jet) jet {
			bend := hd.Add(hd.Sub(v[0], v[1]), hd.Sub(v[2], v[1]))
			return hd.Add(hd.Scale(1e4, squared(bend)), hd.Scale(math.Sin(9*float64(k)/float64(n)), v[1]))
		})
		p.Set = set.Box(lower, upper)
		solveByNewton(t, p, make([]float64, n), 12)
	}
}
