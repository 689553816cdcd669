package convex

import (
	"math"
	"slices"
)

const (
	// maxPairRows bounds the active rows of a polygon that are tried in pairs.
	maxPairRows = 64
	// maxSweeps bounds the passes over the active rows of a block that has several.
	maxSweeps = 2000
)

// A Certificate holds duals for a point, and how well they meet the optimality
// conditions of the rows as the file states them.
type Certificate struct {
	// Duals is y and BoundDuals is z in ∇f = Σ y[k]·∇c[k] + z.
	Duals, BoundDuals []float64
	// Residual and Violation are those of solver.Result.
	Residual, Violation float64
}

// Certify fits duals to the gradient at x by least squares. Only rows and bounds
// within tol of x get one, with the sign of their side.
func (r *Region) Certify(x, gradient []float64, tol float64) Certificate {
	r.linearize(x, gradient, tol)
	f := fit{region: r, x: x, tol: tol, y: make([]float64, len(r.rows)), z: slices.Clone(gradient)}
	for _, b := range r.blocks {
		f.block(b)
	}
	return r.measure(x, gradient, f.y)
}

// Violation returns the most by which x misses a row.
func (r *Region) Violation(x []float64) float64 {
	flat := make([]float64, len(x))
	r.linearize(x, flat, 0)
	return r.measure(x, flat, make([]float64, len(r.rows))).Violation
}

// measure applies the solver's stopping test to x and y, trusting nothing of the fit.
func (r *Region) measure(x, gradient, y []float64) Certificate {
	c := Certificate{Duals: y, BoundDuals: slices.Clone(gradient)}
	for k := range r.rows {
		row := &r.rows[k]
		value := row.value(x)
		c.Violation = max(c.Violation, row.lower-value, value-row.upper)
		c.Residual = max(c.Residual, complementarity(y[k], value, row.lower, row.upper))
		row.subtract(c.BoundDuals, y[k])
	}
	for j, dual := range c.BoundDuals {
		lower, upper := r.model.Lower[j], r.model.Upper[j]
		c.Violation = max(c.Violation, lower-x[j], x[j]-upper)
		c.Residual = max(c.Residual, complementarity(dual, x[j], lower, upper))
	}
	return c
}

func complementarity(dual, value, lower, upper float64) float64 {
	if dual < 0 {
		return min(-dual, upper-value)
	}
	return min(dual, value-lower)
}

// subtract takes multiple times the row's gradient from z.
func (r *row) subtract(z []float64, multiple float64) {
	if multiple == 0 {
		return
	}
	for at, j := range r.vars {
		z[j] -= multiple * r.coefs[at]
	}
}

// A fit lowers the part of z = ∇f − Σ y[k]·∇c[k] that no active bound can take.
type fit struct {
	region  *Region
	x, y, z []float64
	tol     float64
	active  []activeRow
}

// An activeRow is a row whose dual may lie in [least, most].
type activeRow struct {
	*row
	dual        *float64
	least, most float64
}

func (a *activeRow) move(z []float64, dual float64) {
	a.subtract(z, dual-*a.dual)
	*a.dual = dual
}

// signs returns the range of the dual of lower ≤ value ≤ upper.
func (f *fit) signs(value, lower, upper float64) (least, most float64) {
	if upper-value <= f.tol {
		least = math.Inf(-1)
	}
	if value-lower <= f.tol {
		most = math.Inf(1)
	}
	return least, most
}

// excess returns the part of z that the bounds of variable j cannot take.
func (f *fit) excess(j int, z float64) float64 {
	least, most := f.signs(f.x[j], f.region.model.Lower[j], f.region.model.Upper[j])
	return z - min(max(z, least), most)
}

func (f *fit) misfit(b block) (largest float64) {
	for _, j := range b.vars {
		largest = max(largest, math.Abs(f.excess(j, f.z[j])))
	}
	return largest
}

func (f *fit) block(b block) {
	f.active = f.active[:0]
	for _, k := range b.rows {
		row := &f.region.rows[k]
		if least, most := f.signs(row.value(f.x), row.lower, row.upper); least < most {
			f.active = append(f.active, activeRow{row, &f.y[k], least, most})
		}
	}
	if len(b.vars) == 2 && f.corner(b) {
		return
	}
	for range maxSweeps {
		largestMove := 0.0
		for k := range f.active {
			largestMove = max(largestMove, f.relax(&f.active[k]))
		}
		if len(f.active) <= 1 || !(largestMove > 1e-6*f.tol) {
			return
		}
	}
}

// corner looks for one row, or two, that take a block's whole gradient. Sweeps
// would crawl there, where rows meet at a sharp or a very blunt angle.
func (f *fit) corner(b block) (found bool) {
	active := f.active[:min(len(f.active), maxPairRows)]
	g := [2]float64{f.z[b.vars[0]], f.z[b.vars[1]]}
	for k := range active {
		p := active[k].inPlane(b.vars)
		for l := range active[:k] {
			q := active[l].inPlane(b.vars)
			determinant := p[0]*q[1] - p[1]*q[0]
			first, second := (g[0]*q[1]-g[1]*q[0])/determinant, (p[0]*g[1]-p[1]*g[0])/determinant
			if f.try(b, &active[k], first, &active[l], second) {
				return true
			}
		}
	}
	for k := 0; k < len(active) && len(active) > 1; k++ {
		if f.relax(&active[k]); f.misfit(b) <= f.tol {
			return true
		}
		active[k].move(f.z, 0)
	}
	return false
}

// try keeps the duals s of p and t of q if they have the right signs and fit.
func (f *fit) try(b block, p *activeRow, s float64, q *activeRow, t float64) bool {
	if !(s >= p.least && s <= p.most && t >= q.least && t <= q.most && finite(s) && finite(t)) {
		return false
	}
	z0, z1 := f.z[b.vars[0]], f.z[b.vars[1]]
	p.move(f.z, s)
	q.move(f.z, t)
	if f.misfit(b) <= f.tol {
		return true
	}
	*p.dual, *q.dual, f.z[b.vars[0]], f.z[b.vars[1]] = 0, 0, z0, z1
	return false
}

// relax gives one row the dual that fits best, and returns how far z moved. The
// misfit is piecewise quadratic in the dual, so Newton's method in a bracket ends exactly.
func (f *fit) relax(a *activeRow) (moved float64) {
	step, low, high, size := 0.0, math.Inf(-1), math.Inf(1), 0.0
	for range 100 {
		pull, curvature := 0.0, 0.0
		for at, j := range a.vars {
			coef := a.coefs[at]
			size = max(size, math.Abs(coef))
			if excess := f.excess(int(j), f.z[j]-step*coef); excess != 0 {
				pull += coef * excess
				curvature += coef * coef
			}
		}
		next := step + pull/curvature
		if !(math.Abs(next-step) > 1e-15*math.Abs(*a.dual+step)) {
			break
		}
		if pull > 0 {
			low = step
		} else {
			high = step
		}
		if step = next; !(step > low && step < high) {
			step = (low + high) / 2
		}
	}
	dual := min(max(*a.dual+step, a.least), a.most)
	moved = math.Abs(dual-*a.dual) * size
	a.move(f.z, dual)
	return moved
}
