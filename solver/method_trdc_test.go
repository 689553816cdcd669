package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/dca"
	"github.com/goopt/goopt/solver/set"
)

// hessianForms returns p, whose Hessian has no outer terms, with that Hessian in each form that a user can give.
func hessianForms(p solver.Problem) map[string]solver.Problem {
	h, values := p.Hess, make([]float64, len(p.Hess.Rows))
	dense, products := p, p
	dense.Hess, products.Hess = nil, nil
	dense.DenseHess = func(hess, x []float64) {
		h.Eval(values, x, 1, nil)
		for k, value := range values {
			hess[min(h.Rows[k], h.Cols[k])*len(x)+max(h.Rows[k], h.Cols[k])] += value
		}
	}
	products.HessVec = func(dst, x, v []float64) {
		h.Eval(values, x, 1, nil)
		clear(dst)
		for k, value := range values {
			i, j := h.Rows[k], h.Cols[k]
			if dst[i] += value * v[j]; i != j {
				dst[j] += value * v[i]
			}
		}
	}
	return map[string]solver.Problem{"sparse": p, "dense": dense, "products": products}
}

// requireStationary solves p at feasible points only, and recomputes the stopping test.
func requireStationary(t *testing.T, p solver.Problem, start []float64, options *solver.Options) solver.Result {
	t.Helper()
	watched, _ := watch(t, p)
	r := mustMinimize(t, watched, start, options)
	if residual := trueResidual(t, p, r.X); r.Status != solver.Converged || !(residual <= 1.01e-6) {
		t.Errorf("%s after %d iterations, with a true residual of %g", r.Message, r.Iterations, residual)
	}
	return r
}

func scatteredStart(n int, seed uint64) []float64 {
	random, x := rand.New(rand.NewPCG(seed, 5)), make([]float64, n)
	for i := range x {
		x[i] = 2 * random.NormFloat64()
	}
	return x
}

func TestTRDCSolvesOnEverySetFromEveryHessian(t *testing.T) {
	const n = 12
	axes := floats.Span(make([]float64, n), 0.3, 3)
	sets := map[string]set.Set{
		"free": nil, "box": set.Box(filled(n, -1), filled(n, 0.6)), "ball": set.Ball(nil, 2), "simplex": set.Simplex(3),
		"l1": set.L1Ball(nil, 2), "ellipsoid": set.AxisEllipsoid(filled(n, 0), axes), "half-space": set.HalfSpace(axes, 1),
		"hyperplane":   set.Hyperplane(axes, 4, filled(n, 0), nil),
		"intersection": set.Intersection(set.Ball(nil, 1.5), set.HalfSpace(axes, 1)),
		"product":      set.Product(set.Span(set.Ball(nil, 1), 0, 4), set.Span(set.Simplex(1), 6, 5)),
	}
	for setName, s := range sets {
		for form, p := range hessianForms(valley(n)) {
			for _, o := range []solver.TRDCOptions{{}, {Ratio: "step"}, {Published: true}, {Published: true, Ratio: "step"}} {
				t.Run(fmt.Sprintf("%s/%s/%v/%s", setName, form, o.Published, o.Ratio), func(t *testing.T) {
					p.Set = s
					for seed := range uint64(2) {
						requireStationary(t, p, scatteredStart(n, seed), &solver.Options{Method: "trdc", TRDC: o, MaxIter: 2000})
					}
				})
			}
		}
	}
}

func TestTRDCNeedsOnlyOneStepOfDCA(t *testing.T) {
	p := separable(20, bowlTerm)
	for _, s := range []set.Set{set.Box(filled(20, 0), nil), set.Ball(nil, 1)} {
		for _, published := range []bool{false, true} {
			p.Set = s
			requireStationary(t, p, filled(20, 3), &solver.Options{Method: "trdc", TRDC: solver.TRDCOptions{Published: published, Steps: 1}})
		}
	}
}

// On a concave quadratic every step lowers the model, so ρ stays at its first value.
func TestTRDCPublishedStepIsDCAOnTheModel(t *testing.T) {
	curvatures, start := []float64{-0.001, -0.002, -6.3}, []float64{0.5, -0.25, 0.125}
	const rho, steps = (6.3 + 0.1) / 64, 5
	want, err := dca.Minimize(t.Context(), dca.Problem{
		Subgradient: func(w, p []float64) {
			for i := range p {
				w[i] = rho*p[i] - curvatures[i]*(start[i]+p[i])
			}
		},
		Argmin: func(p, w []float64) error {
			for i := range p {
				p[i] = min(max(w[i]/rho, -1), 1)
			}
			return nil
		},
	}, make([]float64, 3), &dca.Options{MaxIter: steps})
	p := separable(3, func(i int, x float64) (f, slope, curvature float64) {
		return curvatures[i] * x * x / 2, curvatures[i] * x, curvatures[i]
	})
	got := mustMinimize(t, p, start, &solver.Options{Method: "trdc", MaxIter: 1, TRDC: solver.TRDCOptions{Published: true, Steps: steps}})
	if floats.Add(want.X, start); err != nil || !floats.EqualApprox(got.X, want.X, 1e-13) {
		t.Errorf("got %v, want %v (%v)", got.X, want.X, err)
	}
}

func TestTRDCPublishedRadiusDoublesUpTo1000(t *testing.T) {
	p := separable(1, func(_ int, x float64) (f, slope, curvature float64) { return -50 * x, -50, 0 })
	var path []float64
	mustMinimize(t, p, []float64{0}, &solver.Options{
		Method: "trdc", MaxIter: 12, TRDC: solver.TRDCOptions{Published: true},
		Callback: func(p solver.Progress) bool { path = append(path, p.X[0]); return false },
	})
	if want := []float64{0, 1, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 2023, 3023}; !slices.Equal(path, want) {
		t.Errorf("got %v, want %v", path, want)
	}
}

// The step from 0 to 1 lowers f by 0.0005 and the model by 1, so only ratio (10) accepts it.
func TestTRDCRatiosDiffer(t *testing.T) {
	const c = 0.9995
	p := separable(1, func(_ int, x float64) (f, slope, curvature float64) { return c*x*x*x - x, 3*c*x*x - 1, 6 * c * x })
	for ratio, want := range map[string]float64{"model": 0, "step": 1} {
		r := mustMinimize(t, p, []float64{0}, &solver.Options{Method: "trdc", MaxIter: 1, TRDC: solver.TRDCOptions{Published: true, Ratio: ratio}})
		if r.X[0] != want {
			t.Errorf("ratio %s leads to %v, want %v", ratio, r.X[0], want)
		}
	}
}

func TestTRDCStepsStayInTheTrustRegion(t *testing.T) {
	const radius = 0.01
	p := valley(8)
	p.Set = set.Simplex(4)
	start := projected(t, p.Set, scatteredStart(8, 1))
	for _, published := range []bool{false, true} {
		r := mustMinimize(t, p, start, &solver.Options{Method: "trdc", MaxIter: 1, TRDC: solver.TRDCOptions{Published: published, Radius: radius}})
		if length := floats.Distance(r.X, start, 2); length > radius*(1+1e-9) || length < 0.9*radius {
			t.Errorf("the first step has the length %v", length)
		}
	}
}

func TestTRDCMidpointStart(t *testing.T) {
	inf := math.Inf(1)
	p := separable(4, bowlTerm)
	p.Set = set.Box([]float64{1, 2, -inf, -inf}, []float64{4, inf, -3, inf})
	var first []float64
	options := &solver.Options{Method: "trdc", MaxIter: 1, TRDC: solver.TRDCOptions{Midpoint: true}, Callback: func(p solver.Progress) bool {
		if p.Iteration == 0 {
			first = slices.Clone(p.X)
		}
		return false
	}}
	early := mustMinimize(t, p, filled(4, 9), options)
	if want := []float64{2.5, 2, -3, 0}; !slices.Equal(first, want) {
		t.Errorf("started from %v, want %v", first, want)
	}
	if _, err := solver.Resume(t.Context(), p, early, options); err != nil || !slices.Equal(first, early.X) {
		t.Errorf("resumed from %v, want %v (%v)", first, early.X, err)
	}
}

func TestTRDCRefusesWithoutSecondDerivatives(t *testing.T) {
	p := valley(3)
	p.Hess = nil
	if _, err := solver.New(p, 3, &solver.Options{Method: "trdc"}); err == nil || !strings.Contains(err.Error(), "needs a Hessian") {
		t.Errorf("got %v", err)
	}
}

// forTrustRegions runs a test with the default trdc and nmtr, from each form of the Hessian.
func forTrustRegions(t *testing.T, problem solver.Problem, test func(*testing.T, solver.Problem, *solver.Options)) {
	for _, method := range []string{"trdc", "nmtr"} {
		for form, p := range hessianForms(problem) {
			t.Run(method+"/"+form, func(t *testing.T) { test(t, p, &solver.Options{Method: method, MaxIter: 2000}) })
		}
	}
}

func TestTrustRegionsConvergeWhereRoundingHidesTheFall(t *testing.T) {
	p := valley(10)
	value := p.Func
	p.Func = func(x []float64) float64 { return 1e13 + value(x) }
	forTrustRegions(t, p, func(t *testing.T, p solver.Problem, o *solver.Options) {
		requireStationary(t, p, filled(10, 0.2), o)
	})
}

func TestTrustRegionsLeaveAnInfiniteHessian(t *testing.T) {
	p := separable(3, func(_ int, x float64) (f, slope, curvature float64) {
		root := math.Sqrt(math.Abs(x))
		return root*root*root - 3*x, math.Copysign(1.5*root, x) - 3, 0.75 / root
	})
	forTrustRegions(t, p, func(t *testing.T, p solver.Problem, o *solver.Options) {
		requireStationary(t, p, []float64{0, 1, 0}, o)
	})
}

func TestTrustRegionsSolveBadlyScaledProblems(t *testing.T) {
	p := separable(7, func(i int, x float64) (f, slope, curvature float64) {
		unit := math.Pow(10, float64(i-3))
		u := unit*x - 1
		return u*u*u*u + u*u, unit * (4*u*u*u + 2*u), unit * unit * (12*u*u + 2)
	})
	forTrustRegions(t, p, func(t *testing.T, p solver.Problem, o *solver.Options) { requireStationary(t, p, filled(7, 0), o) })
}

func TestTrustRegionsReportUnbounded(t *testing.T) {
	for _, bend := range []float64{0, -1} {
		p := separable(2, func(i int, x float64) (f, slope, curvature float64) {
			if i == 0 {
				return bend*x*x/2 + x, bend*x + 1, bend
			}
			return x * x, 2 * x, 2
		})
		forTrustRegions(t, p, func(t *testing.T, p solver.Problem, o *solver.Options) {
			if r := mustMinimize(t, p, []float64{0, 1}, o); r.Status != solver.Unbounded {
				t.Errorf("%s at %v", r.Message, r.X)
			}
		})
	}
}

func TestTrustRegionsUseOuterTerms(t *testing.T) {
	const n = 30
	bowl := separable(n, bowlTerm)
	p, h := bowl, *bowl.Hess
	p.Func = func(x []float64) float64 { return bowl.Func(x) + 500*floats.Sum(x)*floats.Sum(x) }
	p.Grad = func(grad, x []float64) { bowl.Grad(grad, x); floats.AddConst(1000*floats.Sum(x), grad) }
	p.Hess, h.Outer = &h, [][]int{h.Rows}
	h.Eval = func(values, x []float64, weight float64, y []float64) {
		bowl.Hess.Eval(values, x, weight, y)
		values[n] = 1000 * weight
		copy(values[n+1:], filled(n, 1))
	}
	for _, method := range []string{"trdc", "nmtr"} {
		if r := requireStationary(t, p, filled(n, 1), &solver.Options{Method: method, MaxIter: 30}); r.Iterations > 15 {
			t.Errorf("%s takes %d iterations on a quadratic", method, r.Iterations)
		}
	}
}

// Momentum that is dropped too often needs about 200,000 projections here.
func TestTRDCKeepsItsMomentumOnAnIllConditionedSet(t *testing.T) {
	const n = 30
	p := separable(n, func(i int, x float64) (f, slope, curvature float64) {
		curvature, x = math.Pow(10, 5*float64(i)/(n-1)-2), x-math.Sin(float64(i))
		return curvature * x * x / 2, curvature * x, curvature
	})
	p.Set = set.Hyperplane(floats.Span(make([]float64, n), 0.3, 3), 4, nil, nil)
	if r := requireStationary(t, p, scatteredStart(n, 1), &solver.Options{Method: "trdc"}); r.Projections > 40_000 {
		t.Errorf("%d projections", r.Projections)
	}
}
