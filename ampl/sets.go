package ampl

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/goopt/goopt/ampl/internal/convex"
	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

// region returns the convex set that the method is to work on in place of the
// rows, or nil if the rows are to stay rows.
func (s *solveState) region() (*convex.Region, error) {
	if len(s.reduced.Rows) == 0 || takesRows(s.method) && s.method != "auto" {
		return nil, nil
	}
	region, err := convex.Find(s.reduced, s.method == "auto")
	switch {
	case err == nil && (s.method == "auto" || takesSets(s.method)):
		return region, nil
	case s.method == "auto" || !takesSets(s.method):
		return nil, nil
	case errors.Is(err, set.ErrEmpty):
		return nil, err
	}
	return nil, fmt.Errorf("method %s takes only rows that form a convex set with a known projection, but %w; method auto takes any rows", s.method, err)
}

func takesRows(method string) bool {
	return accepts(method, solver.Problem{Constraints: &solver.Constraints{
		Lower: []float64{0}, Upper: []float64{0}, Func: func(_, _ []float64) {}, Jac: func(_, _ []float64) {},
	}})
}

func takesSets(method string) bool { return accepts(method, solver.Problem{Set: set.Ball(nil, 1)}) }

// accepts asks the solver whether a method takes such a problem, given every derivative.
func accepts(method string, p solver.Problem) bool {
	p.FuncGrad = func(_, _ []float64) float64 { return 0 }
	p.Hess = &solver.Hessian{Eval: func(_, _ []float64, _ float64, _ []float64) {}}
	_, err := solver.New(p, 1, &solver.Options{Method: method, Threads: 1})
	return err == nil
}

// solveOnSet runs a projection method on the region. It claims convergence only
// if the duals that it recovers meet the tolerance on the model's own rows, and
// until then runs on with a tighter one.
func (s *solveState) solveOnSet(region *convex.Region, start solver.Result, options solver.Options) (solver.Result, error) {
	const tightenings, factor = 3, 0.02
	problem, err := s.problem(s.form(region.Set, options.Method))
	if err != nil {
		return notRun(nil, err)
	}
	s.note(describeRegion(len(s.reduced.Rows), region))
	options.Tol = s.tol
	for round := 0; ; round++ {
		result, err := s.run(problem, start, options)
		if result.Status == solver.NotRun {
			return result, err
		}
		claimed := result.Status == solver.Converged
		if s.certify(region, &result); !claimed || result.Status == solver.Converged || round == tightenings {
			return result, err
		}
		if limit := s.exhausted(); limit != solver.NotRun {
			result.Status, result.Message = limit, limit.String()
			return result, nil
		}
		s.note("the duals miss the tolerance, so the run goes on")
		start, options.Tol, options.CheckDerivatives = result, options.Tol*factor, false
	}
}

func describeRegion(rows int, region *convex.Region) string {
	if rows == 1 {
		return fmt.Sprintf("the row forms %v", region)
	}
	return fmt.Sprintf("the %d rows form %v", rows, region)
}

// certify replaces a result's measures and verdict by those of the model's rows.
func (s *solveState) certify(region *convex.Region, result *solver.Result) {
	if result.Gradient == nil {
		result.Violation = region.Violation(result.X)
		return
	}
	c := region.Certify(result.X, result.Gradient, s.tol)
	result.Duals, result.BoundDuals, result.Residual, result.Violation = c.Duals, c.BoundDuals, c.Residual, c.Violation
	switch meets := c.Residual <= s.tol && c.Violation <= s.tol; {
	case meets && result.Status == solver.Stalled:
		result.Status, result.Message = solver.Converged, solver.Converged.String()
	case !meets && result.Status == solver.Converged:
		result.Status = solver.Stalled
		result.Message = "stalled: the projected gradient meets the tolerance, but no duals were found that do; try method auto"
	}
}

// solveSetFirst gives SPG a short run on the region. If that does not solve the
// model, the rows take over: from SPG's point, and failing that from the start.
func (s *solveState) solveSetFirst(region *convex.Region, start solver.Result) (solver.Result, error) {
	options, watch := s.options, s.newPaceWatch()
	options.Method, options.Output = "spg", watch
	options.Callback = func(p solver.Progress) bool {
		return s.options.Callback != nil && s.options.Callback(p) || region.Smooth() && watch.tooSlow(p)
	}
	best, err := s.solveOnSet(region, start, options)
	best.Choice = describeRegion(len(s.reduced.Rows), region)
	starts := []solver.Result{start}
	switch {
	case !region.Smooth():
		return best, err
	case best.Status == solver.Converged && fading(&best):
		return s.pursue(best)
	case best.Status == solver.Stalled || watch.gaveUp && best.Status == solver.Stopped:
		if start.Duals == nil {
			starts = slices.Insert(starts, 0, solver.Result{X: best.X})
		}
	case best.Status != solver.Unbounded && best.Status != solver.EvaluationError:
		return best, err
	}
	s.options.CheckDerivatives = false
	for _, from := range starts {
		if limit := s.exhausted(); limit != solver.NotRun {
			best.Status, best.Message = limit, limit.String()
			return best, nil
		}
		s.note("not solved yet, so the rows become constraints")
		next, nextErr := s.solveWithRows(from)
		if next.Status == solver.Converged || next.Status == solver.NotRun {
			return next, nextErr
		}
		if best, err = s.better(best, next), nextErr; !slices.Contains(inconclusive, next.Status) {
			break
		}
	}
	if best.Status != solver.EvaluationError && best.Status != solver.Canceled {
		err = nil
	}
	return best, err
}

// inconclusive are the ends of a run that another start may change.
var inconclusive = []solver.Status{solver.Stalled, solver.Infeasible, solver.EvaluationError}

// better returns the better point of two runs that did not converge, with the
// reason why the later one ended, unless the earlier run refutes that: it was on
// a set that has points.
func (s *solveState) better(earlier, later solver.Result) solver.Result {
	keepEarlier := earlier.Status == solver.Unbounded || later.Status == solver.Infeasible ||
		earlier.Violation <= s.tol && !(later.Violation <= s.tol && later.F <= earlier.F)
	switch {
	case !keepEarlier || math.IsNaN(earlier.F) || later.Status == solver.Unbounded:
		return later
	case earlier.Status == solver.Unbounded && later.Status != solver.Canceled:
	case slices.Contains(inconclusive, later.Status):
		earlier.Status, earlier.Message = solver.Stalled, "stalled: neither projections nor the rows as constraints met the tolerance"
	default:
		earlier.Status, earlier.Message = later.Status, later.Message
	}
	return earlier
}
