package solver_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

// valley is a mild chained Rosenbrock function, least at (1, ..., 1), with exact derivatives.
func valley(n int) solver.Problem {
	const steepness = 4
	hessian := &solver.Hessian{Eval: func(values, x []float64, weight float64, _ []float64) {
		for i := range n - 1 {
			values[3*i] = weight * (steepness*(12*x[i]*x[i]-4*x[i+1]) + 2)
			values[3*i+1] = weight * -4 * steepness * x[i]
			values[3*i+2] = weight * 2 * steepness
		}
	}}
	for i := range n - 1 {
		hessian.Rows, hessian.Cols = append(hessian.Rows, i, i, i+1), append(hessian.Cols, i, i+1, i+1)
	}
	return solver.Problem{
		Func: func(x []float64) (f float64) {
			for i := range n - 1 {
				bend := x[i+1] - x[i]*x[i]
				f += steepness*bend*bend + (1-x[i])*(1-x[i])
			}
			return f
		},
		Grad: func(grad, x []float64) {
			clear(grad)
			for i := range n - 1 {
				bend := x[i+1] - x[i]*x[i]
				grad[i] += -4*steepness*bend*x[i] - 2*(1-x[i])
				grad[i+1] += 2 * steepness * bend
			}
		},
		Hess: hessian,
	}
}

// separable is Σ term(i, x[i]), where term returns a value and two derivatives.
func separable(n int, term func(i int, x float64) (f, slope, curvature float64)) solver.Problem {
	hessian := &solver.Hessian{Eval: func(values, x []float64, weight float64, _ []float64) {
		for i := range x {
			_, _, curvature := term(i, x[i])
			values[i] = weight * curvature
		}
	}}
	for i := range n {
		hessian.Rows, hessian.Cols = append(hessian.Rows, i), append(hessian.Cols, i)
	}
	return solver.Problem{
		Func: func(x []float64) (sum float64) {
			for i := range x {
				f, _, _ := term(i, x[i])
				sum += f
			}
			return sum
		},
		Grad: func(grad, x []float64) {
			for i := range x {
				_, grad[i], _ = term(i, x[i])
			}
		},
		Hess: hessian,
	}
}

// bowlTerm has its least value at sin(i), with curvatures from 1 to 10.
func bowlTerm(i int, x float64) (f, slope, curvature float64) {
	curvature = float64(1 + i%10)
	offset := x - math.Sin(float64(i))
	return curvature * offset * offset / 2, curvature * offset, curvature
}

func filled(n int, value float64) []float64 { return slices.Repeat([]float64{value}, n) }

func projected(t *testing.T, s set.Set, x []float64) []float64 {
	t.Helper()
	x = slices.Clone(x)
	if s != nil {
		if err := s.Project(x); err != nil {
			t.Error(err)
		}
	}
	return x
}

// trueResidual recomputes the stopping test outside the solver.
func trueResidual(t *testing.T, p solver.Problem, x []float64) float64 {
	t.Helper()
	grad := make([]float64, len(x))
	p.Grad(grad, x)
	return floats.Distance(projected(t, p.Set, floats.SubTo(grad, x, grad)), x, math.Inf(1))
}

// A witness records where a problem was evaluated.
type witness struct {
	evaluations int
	least       float64
	last        []float64
}

// watch returns p with checks that every evaluation is feasible, and that Grad follows Func at the same point.
func watch(t *testing.T, p solver.Problem) (solver.Problem, *witness) {
	w, watched := &witness{least: math.Inf(1)}, p
	watched.Func = func(x []float64) float64 {
		slack := 1e-9
		if _, _, isBox := set.Bounds(p.Set, len(x)); isBox {
			slack = 0
		}
		if gap := floats.Distance(projected(t, p.Set, x), x, 2); gap > slack {
			t.Errorf("evaluated at %v, which is %g outside the set", x, gap)
		}
		f := p.Func(x)
		w.evaluations++
		w.last = append(w.last[:0], x...)
		if f < w.least {
			w.least = f
		}
		return f
	}
	if p.Grad != nil {
		watched.Grad = func(grad, x []float64) {
			if !slices.Equal(x, w.last) {
				t.Errorf("Grad at %v does not follow Func there", x)
			}
			p.Grad(grad, x)
		}
	}
	return watched, w
}

func mustMinimize(t *testing.T, p solver.Problem, start []float64, options *solver.Options) solver.Result {
	t.Helper()
	result, err := solver.Minimize(t.Context(), p, start, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}
