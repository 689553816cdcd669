package core

import "math"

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
	return r.KKT(p.X, r.Lagrangian(p.BoundDuals, p.Grad, jacobian, p.Duals), c, p.Duals)
}

// Lagrangian sets dst to grad − Σ yᵢ∇cᵢ, and returns it.
func (r *Run) Lagrangian(dst, grad, jacobian, y []float64) []float64 {
	copy(dst, grad)
	for k, row := range r.Constraints.Rows {
		dst[r.Constraints.Cols[k]] -= y[row] * jacobian[k]
	}
	return dst
}

// KKT measures the point x with constraint values c and duals y, where
// lagrangian is ∇f − Σ yᵢ∇cᵢ.
func (r *Run) KKT(x, lagrangian, c, y []float64) Quality {
	return r.WithRows(r.Residual(x, lagrangian), c, y)
}

// WithRows is KKT for a caller that has the residual of the Lagrangian's gradient.
func (r *Run) WithRows(residual float64, c, y []float64) Quality {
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
		violation = max(violation, r.miss(i, value))
	}
	return violation
}

// miss returns how far a value of constraint i lies outside its bounds; inside it is negative.
func (r *Run) miss(i int, value float64) float64 {
	return max(r.Constraints.Lower[i]-value, value-r.Constraints.Upper[i])
}
