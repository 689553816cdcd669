package ampl

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver"
)

// flatStartShake is how far a second run starts from a flat start, relative to each variable's size.
const flatStartShake = 0.1

// solvePastFlatStart solves with a second look where the first run may have sat
// on a saddle. The default start of 0 is one for a product such as x·y·z. Methods
// with a Hessian see most saddles, and are doubted only if they took no step.
func (s *solveState) solvePastFlatStart(solve func(solver.Result) (solver.Result, error), start solver.Result) (solver.Result, error) {
	first, err := solve(start)
	doubted := first.Method == "spg" || first.Iterations == 0
	if first.Status != solver.Converged || !doubted || start.Duals != nil || s.exhausted() != solver.NotRun {
		return first, err
	}
	shaken, ok := s.shakeFlatVariables(start.X, &first)
	if !ok {
		return first, nil
	}
	s.note("the gradient never moved some variables, so a second run starts beside them")
	s.options.CheckDerivatives = false
	if second, err := solve(solver.Result{X: shaken}); s.refutes(&second, &first) {
		return second, err
	}
	return first, nil
}

// shakeFlatVariables returns the result's point with those variables moved that
// are still at their start with a slope of exactly zero, if there are any.
func (s *solveState) shakeFlatVariables(start []float64, result *solver.Result) (x []float64, moved bool) {
	random := rand.New(rand.NewPCG(s.options.Seed, 0))
	x = make([]float64, len(start))
	for j, value := range result.X {
		lower, upper := s.reduced.Lower[j], s.reduced.Upper[j]
		if value == start[j] && result.Gradient[j] == 0 && lower < upper {
			shake := flatStartShake * (1 + random.Float64()) * min(max(1, math.Abs(value)), upper-lower)
			if value+shake > upper {
				shake = -shake
			}
			value, moved = value+shake, true
		}
		x[j] = value
	}
	return x, moved
}

// fading reports whether a solution may be one only because its variables are
// huge, as for log x at 1e6: over a move as long as x, the residual promises a share of f.
func fading(result *solver.Result) bool {
	const share = 1e-3
	return result.Residual*floats.Norm(result.X, math.Inf(1)) > share*max(1, math.Abs(result.F))
}

// pursue goes on from such a solution with the rows as constraints, and keeps it unless that leads clearly lower.
func (s *solveState) pursue(solution solver.Result) (solver.Result, error) {
	if s.exhausted() != solver.NotRun {
		return solution, nil
	}
	s.note("the residual is small, but not beside the size of the variables, so the rows become constraints")
	s.options.CheckDerivatives = false
	next, err := s.solveWithRows(solver.Result{X: solution.X})
	if s.refutes(&next, &solution) {
		return next, err
	}
	return solution, nil
}

// refutes reports whether a later run has shown that an earlier solution is no minimum.
func (s *solveState) refutes(later, solution *solver.Result) bool {
	return later.Status == solver.Unbounded || later.Violation <= s.tol && later.F < solution.F-s.tol*max(1, math.Abs(solution.F))
}
