package core

import (
	"cmp"
	"math"
)

// Quality is how well a point meets the optimality conditions. A part that
// could not be measured is NaN.
type Quality struct {
	// Residual is the sup norm of the projected gradient of the Lagrangian and
	// of the complementarity gaps.
	Residual float64
	// Violation is the most by which a constraint is missed.
	Violation float64
}

// Meets reports whether the point passes the stopping test.
func (q Quality) Meets(tol float64) bool { return q.Residual <= tol && q.Violation <= tol }

// Conclude measures the point that a method returned, and has the last word on
// whether the run converged: no method's own test can claim that.
func (r *Run) Conclude(p *Point) Quality {
	quality := Quality{Residual: math.NaN()}
	switch {
	case r.Constraints != nil:
		quality = r.concludeConstrained(p)
	case p.HasGrad:
		quality.Residual = r.Residual(p.X, p.Grad)
	}
	solved := quality.Meets(r.Tol) && Finite(p.F)
	if solved && r.stillFalling(p) {
		solved = false
		r.Message = cmp.Or(r.Message, "the residual is small only because the variables are huge, so they need scaling or the model is unbounded")
	}
	switch r.Status {
	case Running, Converged, Stalled:
		if solved {
			r.Status, r.Message = Converged, ""
		} else {
			r.Status = Stalled
		}
	case IterationLimit, EvaluationLimit, TimeLimit:
		if solved {
			r.Status, r.Message = Converged, ""
		}
	}
	return quality
}
