package dca_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/goopt/goopt/solver/dca"
)

// This minimizes ½‖x − c‖² − ‖x‖₁, which is neither convex nor smooth.
func Example() {
	c := []float64{2, -0.5}
	result, err := dca.Minimize(context.Background(), dca.Problem{
		Subgradient: func(w, x []float64) {
			for i := range x {
				w[i] = math.Copysign(1, x[i])
			}
		},
		Argmin: func(x, w []float64) error {
			for i := range x {
				x[i] = c[i] + w[i]
			}
			return nil
		},
	}, c, nil)
	fmt.Println(result.X, result.Converged, err)
	// Output: [3 -1.5] true <nil>
}

// boxQuadratic is Σ dᵢxᵢ²/2 − xᵢ on |xᵢ| ≤ 500, split with ρ = 1. Its minimizer from zero is boxAnswer.
func boxQuadratic() dca.Problem {
	d := []float64{1, 0.004, -0.5}
	return dca.Problem{
		Subgradient: func(w, x []float64) {
			for i := range x {
				w[i] = (1-d[i])*x[i] + 1
			}
		},
		Argmin: func(x, w []float64) error {
			for i := range x {
				x[i] = min(max(w[i], -500), 500)
			}
			return nil
		},
		Value: func(x []float64) (f float64) {
			for i, v := range x {
				if math.Abs(v) > 500 {
					return math.Inf(1)
				}
				f += d[i]*v*v/2 - v
			}
			return f
		},
	}
}

var boxAnswer = []float64{1, 250, 500}

func TestValueFallsToTheMinimum(t *testing.T) {
	iterations := map[bool]int{}
	for _, extrapolate := range []bool{false, true} {
		problem, last := boxQuadratic(), 0.0
		result, err := dca.Minimize(t.Context(), problem, make([]float64, 3), &dca.Options{
			Extrapolate: extrapolate,
			Callback: func(iteration int, x []float64) bool {
				if f := problem.Value(x); f > last+1e-10 {
					t.Errorf("iteration %d raises the value from %v to %v", iteration, last, f)
				}
				last = problem.Value(x)
				return false
			},
		})
		if err != nil || !result.Converged || result.F != last {
			t.Fatalf("got %+v, %v", result, err)
		}
		for i, want := range boxAnswer {
			if math.Abs(result.X[i]-want) > 1e-3 {
				t.Errorf("extrapolate=%v: x is %v, want %v", extrapolate, result.X, boxAnswer)
			}
		}
		iterations[extrapolate] = result.Iterations
	}
	if 3*iterations[true] > iterations[false] {
		t.Errorf("%d iterations with extrapolation, and %d without", iterations[true], iterations[false])
	}
}

func TestEarlyEndsAreNotConverged(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		options dca.Options
		err     error
	}{
		{dca.Options{MaxIter: 2}, nil},
		{dca.Options{Callback: func(k int, _ []float64) bool { return k == 2 }}, nil},
		{dca.Options{Callback: func(k int, _ []float64) bool {
			if k == 2 {
				cancel()
			}
			return false
		}}, context.Canceled},
	} {
		result, err := dca.Minimize(ctx, boxQuadratic(), make([]float64, 3), &c.options)
		if !errors.Is(err, c.err) || result.Converged || result.Iterations != 2 || result.X[2] != 2.5 {
			t.Errorf("got %+v, %v", result, err)
		}
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	for want, spoil := range map[string]func(*dca.Problem, *dca.Options, []float64){
		"Argmin":            func(p *dca.Problem, _ *dca.Options, _ []float64) { p.Argmin = nil },
		"needs the problem": func(p *dca.Problem, o *dca.Options, _ []float64) { p.Value, o.Extrapolate = nil, true },
		"tolerance":         func(_ *dca.Problem, o *dca.Options, _ []float64) { o.Tol = math.NaN() },
		"iteration limit":   func(_ *dca.Problem, o *dca.Options, _ []float64) { o.MaxIter = -1 },
		"start is +Inf":     func(_ *dca.Problem, _ *dca.Options, x []float64) { x[1] = math.Inf(1) },
		"subgradient is NaN": func(p *dca.Problem, _ *dca.Options, _ []float64) {
			p.Subgradient = func(w, _ []float64) { w[1] = math.NaN() }
		},
		"no room": func(p *dca.Problem, _ *dca.Options, _ []float64) {
			p.Argmin = func(x, _ []float64) error { x[0] = 7; return errors.New("no room") }
		},
	} {
		problem, options, start := boxQuadratic(), dca.Options{}, make([]float64, 3)
		spoil(&problem, &options, start)
		result, err := dca.Minimize(t.Context(), problem, start, &options)
		if err == nil || !strings.Contains(err.Error(), want) || result.Converged || result.X[0] != 0 {
			t.Errorf("%s: got %+v, %v", want, result, err)
		}
	}
}
