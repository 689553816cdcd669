package derivcheck

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver/internal/core"
)

// The derivatives that are checked, in this order.
const (
	Gradient       = "gradient"
	Jacobian       = "Jacobian"
	Hessian        = "Hessian"
	HessianProduct = "Hessian-vector product"
)

// A derivative is a vector function together with its claimed derivative at one point.
type derivative struct {
	name   string
	center []float64                   // the function at that point
	noise  float64                     // the size of the terms that may cancel in it
	value  func(dst, x []float64) bool // false if it is not finite
	apply  func(dst, move []float64)   // the derivative times a move
}

// derivatives returns what the problem claims at x, or nothing if the run halts there.
func derivatives(r *core.Run, x []float64) (list []derivative) {
	p := &core.Point{X: x, Grad: make([]float64, r.N)}
	if r.HasGradient() {
		if !r.Start(p) {
			return nil
		}
		list = append(list, derivative{
			name: Gradient, center: []float64{p.F},
			value: func(dst, x []float64) bool { dst[0] = r.Value(x); return core.Finite(dst[0]) },
			apply: func(dst, move []float64) { dst[0] = floats.Dot(p.Grad, move) },
		})
	}
	if r.Constraints != nil {
		list = append(list, jacobianAt(r, x))
	}
	if r.HasGradient() && r.Hess != nil {
		list = append(list, hessianAt(r, x))
	}
	if r.HasGradient() && r.HessVec != nil {
		list = append(list, derivative{
			name: HessianProduct, center: p.Grad, noise: floats.Norm(p.Grad, math.Inf(1)),
			value: func(dst, x []float64) bool { return gradient(r, dst, x) },
			apply: func(dst, move []float64) { r.HessianProduct(dst, x, move) },
		})
	}
	if r.Halted() {
		return nil
	}
	return list
}

func gradient(r *core.Run, dst, x []float64) bool {
	return core.Finite(r.ValueGradient(dst, x)) && core.FirstNonFinite(dst) < 0
}

func jacobianAt(r *core.Run, x []float64) derivative {
	c := r.Constraints
	center, entries := make([]float64, r.M()), make([]float64, len(c.Rows))
	if !r.Rows(center, x) || !r.Jacobian(entries, x) {
		r.FailAtStart(x, "a constraint or its derivative is not finite")
	}
	noise := 0.0
	for k, entry := range entries {
		noise = max(noise, math.Abs(entry*x[c.Cols[k]]))
	}
	return derivative{
		name: Jacobian, center: center, noise: noise, value: r.Rows,
		apply: func(dst, move []float64) {
			clear(dst)
			for k, entry := range entries {
				dst[c.Rows[k]] += entry * move[c.Cols[k]]
			}
		},
	}
}

// hessianAt gives every term of the Lagrangian another weight, so that a missing one shows.
func hessianAt(r *core.Run, x []float64) derivative {
	weight := 1.0
	var y, entries []float64
	if r.Constraints != nil {
		weight, y, entries = 0.75, make([]float64, r.M()), make([]float64, len(r.Constraints.Rows))
		for i := range y {
			y[i] = 1.5 + math.Sin(float64(i+1))
		}
	}
	lagrangian := func(dst, x []float64) bool {
		if !gradient(r, dst, x) || y != nil && !r.Jacobian(entries, x) {
			return false
		}
		floats.Scale(weight, dst)
		for k, entry := range entries {
			dst[r.Constraints.Cols[k]] += y[r.Constraints.Rows[k]] * entry
		}
		return true
	}
	center := slices.Clone(x)
	lagrangian(center, x)
	h, ok := r.Hessian(x, weight, y)
	if !ok {
		r.FailAtStart(x, "the Hessian is not finite")
	}
	return derivative{name: Hessian, center: center, noise: floats.Norm(center, math.Inf(1)), value: lagrangian, apply: h.MulVec}
}
