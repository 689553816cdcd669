package ampl

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/goopt/goopt/solver"
)

// presolveName is the Method of a result that needed no method.
const presolveName = "presolve"

// settled reports whether there is nothing to choose: the bounds contradict each
// other, or leave no variable free.
func (s *solveState) settled() bool {
	return s.reduced.Conflict.Amount > s.tol || slices.Equal(s.reduced.Lower, s.reduced.Upper)
}

// settle evaluates a settled model at x.
func (s *solveState) settle(x []float64) (solver.Result, error) {
	if err := s.checkOptions(); err != nil {
		return notRun(nil, err)
	}
	p, err := s.problem(form{threads: s.options.Threads})
	if err != nil {
		return notRun(nil, err)
	}
	gradient := make([]float64, len(x))
	f := p.FuncGrad(gradient, x)
	s.spent.Evaluations, s.spent.Gradients = 1, 1
	violation, worst := worstRow(p.Constraints, x)

	var result solver.Result
	switch conflict := s.reduced.Conflict; {
	case conflict.Amount > s.tol:
		result = unevaluated(solver.Infeasible, x, conflict.Describe())
	case violation > s.tol:
		result = unevaluated(solver.Infeasible, x, fmt.Sprintf("no variable is free, and %s is missed by %.3g", p.Constraints.Name(worst), violation))
	case !finite(f) || math.IsNaN(violation):
		err = errors.New("no variable is free, and " + p.Explain(x))
		result = unevaluated(solver.EvaluationError, x, err.Error())
	default:
		result = unevaluated(solver.Converged, x, "no variable is free")
		result.Residual, result.Gradient, result.BoundDuals = 0, gradient, gradient
	}
	result.F, result.Violation = f, violation
	s.note(result.Message)
	return result, err
}

// checkOptions lets the solver refuse bad options when it has no model to run on.
func (s *solveState) checkOptions() error {
	options := s.options
	if slices.Contains(solver.Methods(), s.method) {
		options.Method = ""
	}
	_, err := solver.New(solver.Problem{Func: func([]float64) float64 { return 0 }}, 1, &options)
	return err
}

// worstRow returns the most by which x misses a constraint, NaN if one has no value, and which.
func worstRow(c *solver.Constraints, x []float64) (violation float64, row int) {
	if c == nil {
		return 0, -1
	}
	values := make([]float64, len(c.Lower))
	c.Func(values, x)
	for k, value := range values {
		if !finite(value) {
			return math.NaN(), k
		}
		if miss := max(c.Lower[k]-value, value-c.Upper[k]); miss > violation {
			violation, row = miss, k
		}
	}
	return violation, row
}
