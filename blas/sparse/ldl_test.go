package sparse

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/goopt/goopt/blas"
)

func analyze(t testing.TB, a *Symmetric, threads int) *LDL {
	t.Helper()
	f, err := Analyze(a, blas.NewPool(threads), nil)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func factor(t testing.TB, f *LDL, a *Symmetric, o Options) Inertia {
	t.Helper()
	inertia, err := f.Factor(a, o)
	if err != nil {
		t.Fatal(err)
	}
	return inertia
}

// apply multiplies by the matrix that the options describe.
func apply(a *Symmetric, o Options, x []float64) []float64 {
	product := make([]float64, a.N)
	a.MulVec(product, x)
	for i := range product {
		product[i] += o.Shift * x[i]
		if o.Diagonal != nil {
			product[i] += o.Diagonal[i] * x[i]
		}
	}
	return product
}

func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

func checkSolve(t *testing.T, f *LDL, a *Symmetric, o Options, b []float64) {
	t.Helper()
	x := slices.Clone(b)
	f.Solve(x, x)
	limit := 1e-11 * (1 + largestMagnitude(x))
	for i, got := range apply(a, o, x) {
		if o.Fixed != nil && o.Fixed[i] {
			if x[i] != 0 {
				t.Fatalf("fixed x[%d] = %v", i, x[i])
			}
		} else if !(math.Abs(got-b[i]) <= limit) {
			t.Fatalf("row %d gives %v, want %v", i, got, b[i])
		}
	}
}

func forEachPattern(t *testing.T, test func(t *testing.T, rng *rand.Rand, p *pattern)) {
	for name, p := range patterns(rand.New(rand.NewPCG(1, 1))) {
		t.Run(name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(2, 2)), p) })
	}
}

func TestEveryRuleSolvesDefiniteSystems(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		a := p.definite(rng)
		f := analyze(t, a, 2)
		for _, rule := range []Rule{Definite, Modified, QuasiDefinite, Indefinite} {
			o := Options{Rule: rule}
			if got := factor(t, f, a, o); got != (Inertia{Positive: a.N}) {
				t.Errorf("rule %d: inertia %+v", rule, got)
			}
			checkSolve(t, f, a, o, randomVector(rng, a.N))
		}
	})
}

func TestShiftsAndFixedVariables(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		a := p.definite(rng)
		o, free := Options{Shift: 0.5, Diagonal: make([]float64, a.N), Fixed: make([]bool, a.N), Tiny: 1e-9}, 0
		spoiled, b := *a, randomVector(rng, a.N)
		spoiled.Values = slices.Clone(a.Values)
		for i := range a.N {
			o.Diagonal[i], o.Fixed[i] = rng.Float64(), rng.IntN(3) == 0
			if o.Fixed[i] {
				spoiled.Values[a.Start[i+1]-1], b[i] = math.NaN(), math.Inf(1)
			} else {
				free++
			}
		}
		f := analyze(t, a, 2)
		for _, o.Rule = range []Rule{Definite, Modified, Indefinite} {
			if got := factor(t, f, &spoiled, o); got != (Inertia{Positive: free}) {
				t.Errorf("rule %d: inertia %+v, want %d positive", o.Rule, got, free)
			}
			checkSolve(t, f, a, o, b)
		}
	})
}

func TestNegativeCurvature(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		a := p.definite(rng)
		f := analyze(t, a, 2)
		for range 5 {
			o, i := Options{Diagonal: make([]float64, a.N)}, rng.IntN(a.N)
			o.Diagonal[i] = -1.001 * a.Values[a.Start[i]]
			if _, err := f.Factor(a, o); !errors.Is(err, ErrNotDefinite) {
				t.Fatalf("got %v", err)
			}
			d := make([]float64, a.N)
			got := f.NegativeCurvature(d)
			if want := dot(d, apply(a, o, d)); !(got < 0 && math.Abs(got-want) <= 1e-9*dot(d, d)) {
				t.Fatalf("curvature %v, recomputed %v", got, want)
			}
		}
		factor(t, f, a, Options{})
		checkSolve(t, f, a, Options{}, randomVector(rng, a.N))
	})
}

func TestModifiedGivesDescent(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		a := p.definite(rng)
		f := analyze(t, a, 2)
		o := Options{Rule: Modified, Shift: -1.01 * a.Values[0]}
		if got := factor(t, f, a, o); got.Positive != a.N || got.Replaced == 0 {
			t.Errorf("inertia %+v", got)
		}
		b, x := randomVector(rng, a.N), make([]float64, a.N)
		if f.Solve(x, b); !(dot(x, b) > 0) {
			t.Errorf("bᵀ(A+E)⁻¹b = %v", dot(x, b))
		}
	})
}

func TestQuasiDefinite(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		m := p.n / 2
		a := saddle(rng, p, m)
		o := Options{Rule: QuasiDefinite, Diagonal: make([]float64, a.N), Signs: make([]int8, a.N)}
		for i := p.n; i < a.N; i++ {
			o.Diagonal[i], o.Signs[i] = -0.01, -1
		}
		f := analyze(t, a, 2)
		if got := factor(t, f, a, o); got != (Inertia{Positive: p.n, Negative: m}) {
			t.Errorf("inertia %+v", got)
		}
		checkSolve(t, f, a, o, randomVector(rng, a.N))
		o.Diagonal = nil
		if got := factor(t, f, a, o); got.Positive != p.n || got.Negative != m {
			t.Errorf("with a zero block: inertia %+v", got)
		}
	})
}

func TestNonFiniteEntriesAreRefused(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		a := p.definite(rng)
		f := analyze(t, a, 2)
		for _, bad := range []float64{math.NaN(), math.Inf(1)} {
			k := rng.IntN(len(a.Values))
			good := a.Values[k]
			a.Values[k] = bad
			for _, rule := range []Rule{Definite, Modified, QuasiDefinite, Indefinite} {
				if _, err := f.Factor(a, Options{Rule: rule}); !errors.Is(err, ErrNotFinite) {
					t.Errorf("rule %d with %v: got %v", rule, bad, err)
				}
			}
			a.Values[k] = good
		}
		factor(t, f, a, Options{})
		checkSolve(t, f, a, Options{}, randomVector(rng, a.N))
	})
}

func TestEmptyMatrix(t *testing.T) {
	a, _ := NewSymmetric[int](0, nil, nil)
	f := analyze(t, a, 1)
	if got := factor(t, f, a, Options{Rule: Indefinite}); got != (Inertia{}) {
		t.Errorf("inertia %+v", got)
	}
	f.Solve(nil, nil)
}

func TestThreadsDoNotChangeResults(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		a, b := saddle(rng, p, p.n/3), randomVector(rng, p.n+p.n/3)
		one, two := analyze(t, a, 1), analyze(t, a, 2)
		for _, rule := range []Rule{Definite, QuasiDefinite, Indefinite} {
			var results [2][]float64
			for k, f := range []*LDL{one, two} {
				results[k] = make([]float64, a.N)
				if _, err := f.Factor(a, Options{Rule: rule}); err == nil {
					f.Solve(results[k], b)
				} else {
					f.NegativeCurvature(results[k])
				}
			}
			if !slices.Equal(results[0], results[1]) {
				t.Errorf("rule %d: the results differ", rule)
			}
		}
	})
}

func TestRefactoringAllocatesNothing(t *testing.T) {
	forEachPattern(t, func(t *testing.T, rng *rand.Rand, p *pattern) {
		a := saddle(rng, p, p.n/3)
		f, x := analyze(t, a, 1), randomVector(rng, a.N)
		for _, rule := range []Rule{QuasiDefinite, Indefinite} {
			if count := testing.AllocsPerRun(1, func() {
				factor(t, f, a, Options{Rule: rule, Shift: 1e-12})
				f.Solve(x, x)
			}); count > 0 {
				t.Errorf("rule %d: %v allocations", rule, count)
			}
		}
	})
}

func TestInterruption(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	stop := true
	interrupt := func() bool { return stop }
	if _, err := Analyze(scattered(rng, 5000, 15000).definite(rng), nil, interrupt); !errors.Is(err, ErrInterrupted) {
		t.Errorf("Analyze: got %v", err)
	}
	a := grid(13, 13, 13, cubic).definite(rng)
	stop = false
	f, err := Analyze(a, blas.NewPool(2), interrupt)
	if err != nil {
		t.Fatal(err)
	}
	for _, rule := range []Rule{Definite, Indefinite} {
		stop = true
		if _, err := f.Factor(a, Options{Rule: rule}); !errors.Is(err, ErrInterrupted) {
			t.Errorf("Factor: got %v", err)
		}
		stop = false
		factor(t, f, a, Options{Rule: rule})
		checkSolve(t, f, a, Options{}, randomVector(rng, a.N))
	}
}

// Products that an interruption cuts short must never pass for a factor.
func TestInterruptionAtEveryCheck(t *testing.T) {
	a, checks, due := grid(12, 12, 12, cubic).definite(rand.New(rand.NewPCG(6, 6))), 0, -1
	f, err := Analyze(a, nil, func() bool { checks++; return checks == due })
	if err != nil {
		t.Fatal(err)
	}
	for due = 1; err != nil || due == 1; due++ {
		checks = 0
		if _, err = f.Factor(a, Options{}); errors.Is(err, ErrInterrupted) != (checks >= due) {
			t.Fatalf("after %d checks, of which number %d said to stop: %v", checks, due, err)
		}
	}
}
