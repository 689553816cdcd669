package core

import (
	"math"
	"slices"
)

// concludeConstrained evaluates the constraints at p afresh, sets its bound
// duals and measures it.
func (r *Run) concludeConstrained(p *Point) Quality {
	unknown := Quality{Residual: math.NaN(), Violation: math.NaN()}
	if r.Status == EvaluationError {
		return unknown
	}
	c, jacobian := make([]float64, r.M()), make([]float64, len(r.Constraints.Rows))
	status := r.Status
	r.Status = Running // a spent budget must not keep the answer from being measured
	evaluated := r.Rows(c, p.X) && r.Jacobian(jacobian, p.X)
	if !r.Halted() {
		r.Status = status
	}
	if !evaluated {
		return unknown
	}
	if !p.HasGrad {
		return Quality{Residual: math.NaN(), Violation: r.Violation(c)}
	}
	lagrangian := slices.Clone(p.Grad)
	for k, row := range r.Constraints.Rows {
		lagrangian[r.Constraints.Cols[k]] -= p.Duals[row] * jacobian[k]
	}
	copy(p.BoundDuals, lagrangian)
	return r.KKT(p.X, lagrangian, c, p.Duals)
}

// KKT measures the point x with constraint values c and duals y, where
// lagrangian is ∇f − Σ yᵢ∇cᵢ.
func (r *Run) KKT(x, lagrangian, c, y []float64) Quality {
	residual := r.Residual(x, lagrangian)
	for i, dual := range y {
		slack := c[i] - r.Constraints.Lower[i]
		if dual < 0 {
			slack = r.Constraints.Upper[i] - c[i]
		}
		residual = max(residual, min(math.Abs(dual), slack))
	}
	return Quality{Residual: residual, Violation: r.Violation(c)}
}

// Violation returns the most by which the values c miss their bounds.
func (r *Run) Violation(c []float64) float64 {
	violation := 0.0
	for i, value := range c {
		violation = max(violation, r.Constraints.Lower[i]-value, value-r.Constraints.Upper[i])
	}
	return violation
}
