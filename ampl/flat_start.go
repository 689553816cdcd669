package ampl

import (
	"math"
	"math/rand/v2"

	"github.com/goopt/goopt/ampl/internal/convex"
	"github.com/goopt/goopt/solver"
)

// flatStartShake is how far a second run starts from a flat start, relative to each variable's size.
const flatStartShake = 0.1

// solvePastFlatStart is solveSetFirst, with a second look where SPG may have sat
// on a saddle. The default start of 0 is one for a product such as x·y.
func (s *solveState) solvePastFlatStart(region *convex.Region, start solver.Result) (solver.Result, error) {
	first, err := s.solveSetFirst(region, start)
	if first.Status != solver.Converged || first.Method != "spg" || start.Duals != nil || s.exhausted() != solver.NotRun {
		return first, err
	}
	shaken, ok := s.shakeFlatVariables(start.X, &first)
	if !ok {
		return first, nil
	}
	s.note("the gradient never moved some variables, so a second run starts beside them")
	s.options.CheckDerivatives = false
	second, err := s.solveSetFirst(region, solver.Result{X: shaken})
	if second.Violation <= s.tol && second.F < first.F-s.tol*max(1, math.Abs(first.F)) || second.Status == solver.Unbounded {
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
