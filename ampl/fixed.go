package ampl

import "github.com/goopt/goopt/solver"

// shieldFixed makes zero of each derivative for a fixed variable that is not
// finite, as that of sqrt(x) with x fixed at 0. No step depends on it, but the
// solver would refuse the point.
func shieldFixed(p *solver.Problem, lower, upper []float64) {
	isFixed := func(j int) bool { return lower[j] == upper[j] }
	fixed := placesWhere(len(lower), isFixed)
	if fixed == nil {
		return
	}
	gradient, product := p.FuncGrad, p.HessVec
	p.FuncGrad = func(grad, x []float64) float64 {
		f := gradient(grad, x)
		zeroNonFinite(grad, fixed)
		return f
	}
	p.HessVec = func(dst, x, v []float64) {
		product(dst, x, v)
		zeroNonFinite(dst, fixed)
	}
	if c := p.Constraints; c != nil {
		jacobian, places := c.Jac, placesWhere(len(c.Cols), func(k int) bool { return isFixed(c.Cols[k]) })
		c.Jac = func(values, x []float64) {
			jacobian(values, x)
			zeroNonFinite(values, places)
		}
	}
	if h := p.Hess; h != nil {
		hessian, places := h.Eval, placesWhere(len(h.Rows), func(k int) bool { return isFixed(h.Rows[k]) || isFixed(h.Cols[k]) })
		h.Eval = func(values, x []float64, weight float64, y []float64) {
			hessian(values, x, weight, y)
			zeroNonFinite(values, places)
		}
	}
}

func placesWhere(count int, holds func(int) bool) (places []int) {
	for k := range count {
		if holds(k) {
			places = append(places, k)
		}
	}
	return places
}

func zeroNonFinite(values []float64, places []int) {
	for _, k := range places {
		if !finite(values[k]) {
			values[k] = 0
		}
	}
}
