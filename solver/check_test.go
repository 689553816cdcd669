package solver_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

func wavyStart(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 0.4 + math.Cos(float64(i))
	}
	return x
}

func requireWrong(t *testing.T, err error, derivative string, row, variable int) solver.DerivativeError {
	t.Helper()
	var wrong *solver.DerivativeError
	if !errors.As(err, &wrong) || wrong.Derivative != derivative || wrong.Row != row || wrong.Variable != variable {
		t.Fatalf("got %v, want the %s at (%d, %d)", err, derivative, row, variable)
	}
	return *wrong
}

func TestCheckerPassesRightDerivativesAndStaysFeasible(t *testing.T) {
	for name, s := range everyKindOfSet(7) {
		p := valley(7)
		p.Set = s
		watched, _ := watch(t, p)
		if err := solver.CheckDerivatives(t.Context(), watched, wavyStart(7)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for name, term := range map[string]func(int, float64) (float64, float64, float64){
		"offset": func(_ int, x float64) (f, slope, curvature float64) { return 1e12 + x*x, 2 * x, 2 },
		"fast": func(_ int, x float64) (f, slope, curvature float64) {
			return math.Sin(1e5 * x), 1e5 * math.Cos(1e5*x), -1e10 * math.Sin(1e5*x)
		},
		"flat": func(_ int, x float64) (f, slope, curvature float64) { return x * x * x * x, 4 * x * x * x, 12 * x * x },
	} {
		if err := solver.CheckDerivatives(t.Context(), separable(3, term), []float64{0, 1, -0.3}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestCheckerNamesTheWrongComponent(t *testing.T) {
	for _, c := range []struct {
		n, wrong int
		set      set.Set
	}{{2, 0, nil}, {9, 4, set.Box(nil, filled(9, -0.7))}, {9, 6, set.Simplex(9)}, {20_000, 12_345, nil}} {
		right := valley(c.n)
		p := solver.Problem{Func: right.Func, Set: c.set, Grad: func(grad, x []float64) {
			right.Grad(grad, x)
			grad[c.wrong] *= 1.05
		}}
		wrong := requireWrong(t, solver.CheckDerivatives(t.Context(), p, wavyStart(c.n)), "gradient", 0, c.wrong)
		if _, _, isBox := set.Bounds(c.set, c.n); isBox && math.Abs(wrong.Given/wrong.Estimated-1.05) > 1e-3 {
			t.Errorf("%v", wrong)
		}
		_, err := solver.Minimize(t.Context(), p, wavyStart(c.n), &solver.Options{CheckDerivatives: true})
		requireWrong(t, err, "gradient", 0, c.wrong)
	}
}

func TestCheckerCoversSecondDerivativesAndConstraints(t *testing.T) {
	x := wavyStart(4)
	p := separable(4, bowlTerm)
	p.HessVec = func(dst, _, v []float64) { copy(dst, []float64{v[0], 2 * v[1], 3 * v[2], 4*v[3] + v[1]}) }
	requireWrong(t, solver.CheckDerivatives(t.Context(), p, x), "Hessian-vector product", 3, 1)

	p = separable(4, bowlTerm)
	slope := 2.0
	p.Constraints = &solver.Constraints{
		Lower: []float64{0}, Upper: []float64{1}, Rows: []int{0}, Cols: []int{2},
		Func: func(c, x []float64) { c[0] = x[2] * x[2] * x[2] },
		Jac:  func(values, x []float64) { values[0] = slope * x[2] * x[2] },
		Name: func(int) string { return "budget" },
	}
	x[2] = 1
	if err := requireWrong(t, solver.CheckDerivatives(t.Context(), p, x), "Jacobian", 0, 2); !strings.Contains(err.Error(), "budget and x[2]") {
		t.Errorf("got %v", err)
	}
	slope = 3 // now only the constraint's curvature is missing
	requireWrong(t, solver.CheckDerivatives(t.Context(), p, x), "Hessian", 2, 2)
}
