package interior

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// steepestSlope is what scaling brings larger gradients down to.
	steepestSlope = 100
	// damping is the weight of a linear term that keeps the barrier of a lone
	// bound from pushing its variable away for ever.
	damping = 1e-5
	// relaxation is the share of the tolerance by which inequalities are widened,
	// so that rows with no strict interior get one.
	relaxation = 1e-2
	// resolved is the least distance from a bound, relative to the bound, that
	// their difference gives with enough digits.
	resolved = 1e-7
	// A bound beyond farthest stands for none, and gets no barrier.
	farthest = 1e19
)

// A model is the problem in the form
//
//	minimize f(x)  subject to  c(x) − s = 0,  lower ≤ v ≤ upper,  v = (x, s),
//
// with f and c scaled. The slack of an equality is fixed.
type model struct {
	run          *core.Run
	n, m         int
	rows, cols   []int // the pattern of the Jacobian
	objScale     float64
	rowScale     []float64 // zero for a row without bounds
	lower, upper []float64
	fixed        []bool
	sides        []side // those of x come first
	firstRowSide int
	linearRows   bool
}

// A side is a finite bound of v[at], whose distance from it is sign·(v[at] − bound).
type side struct {
	at          int
	sign, bound float64
	damping     float64 // zero if v[at] has both bounds
}

// An iterate is a primal-dual point with the values of the functions there.
type iterate struct {
	v []float64
	// t has the distance from each side. It is kept beside v because it can be far
	// smaller than the rounding error of v.
	t []float64
	// y has the multipliers of the rows and z those of the sides. For an
	// inequality, y is always the signed sum of its z.
	y, z []float64

	f             float64 // unscaled, like the next three
	grad, c, jac  []float64
	residual      []float64 // c − s
	infeasibility float64   // the sum of the residual's magnitudes
	barrier       float64   // what μ multiplies in the barrier function
	// lagrangian is the gradient in v of f − yᵀ(c − s).
	lagrangian []float64
}

func (md *model) allocate(r *core.Run) {
	md.run, md.n, md.m, md.linearRows = r, r.N, r.M(), true
	if c := r.Constraints; c != nil {
		md.rows, md.cols = c.Rows, c.Cols
		for i := range md.m {
			md.linearRows = md.linearRows && c.Linear != nil && c.Linear[i]
		}
	}
	size := md.n + md.m
	md.rowScale, md.fixed = make([]float64, md.m), make([]bool, size)
	md.lower, md.upper = make([]float64, size), make([]float64, size)
	for j := range md.n {
		md.lower[j], md.upper[j] = math.Inf(-1), math.Inf(1)
	}
	copy(md.lower, r.Lower)
	copy(md.upper, r.Upper)
	for j := range md.n {
		md.addSides(j)
	}
	md.firstRowSide = len(md.sides)
	for i := range md.m {
		md.rowScale[i] = 1
	}
	md.boundSlacks()
}

// scale chooses the scales from the derivatives at the starting point.
func (md *model) scale(start *iterate) {
	md.objScale = md.run.Scales(md.rowScale, start.grad, start.jac, steepestSlope)
	if md.m == 0 {
		md.objScale = 1 // a Hessian is promised the weight 1 when there are no constraints
	}
	md.boundSlacks()
}

func (md *model) boundSlacks() {
	md.sides = md.sides[:md.firstRowSide]
	for i := range md.m {
		lower, upper := md.run.Constraints.Lower[i], md.run.Constraints.Upper[i]
		switch {
		case lower <= -farthest && upper >= farthest:
			lower, upper, md.rowScale[i] = 0, 0, 0
		case lower < upper:
			lower, upper = lower-relaxation*md.run.Tol, upper+relaxation*md.run.Tol
		}
		at, first := md.n+i, len(md.sides)
		md.lower[at], md.upper[at] = lower, upper
		md.addSides(at)
		md.lower[at], md.upper[at] = md.rowScale[i]*md.lower[at], md.rowScale[i]*md.upper[at]
		for k := first; k < len(md.sides); k++ {
			md.sides[k].bound *= md.rowScale[i]
		}
	}
}

func (md *model) addSides(at int) {
	lower, upper := md.lower[at], md.upper[at]
	md.fixed[at] = lower == upper
	switch {
	case md.fixed[at]:
	case lower > -farthest && upper < farthest:
		md.sides = append(md.sides, side{at, 1, lower, 0}, side{at, -1, upper, 0})
	case lower > -farthest:
		md.sides = append(md.sides, side{at, 1, lower, damping})
	case upper < farthest:
		md.sides = append(md.sides, side{at, -1, upper, damping})
	}
}

func (md *model) newIterate() *iterate {
	vector := func(n int) []float64 { return make([]float64, n) }
	return &iterate{
		v: vector(md.n + md.m), t: vector(len(md.sides)), y: vector(md.m), z: vector(len(md.sides)),
		grad: vector(md.n), c: vector(md.m), jac: vector(len(md.rows)),
		residual: vector(md.m), lagrangian: vector(md.n + md.m),
	}
}

// move sets the primal part of to at from + length·d.
func (md *model) move(to, from *iterate, d *direction, length float64) {
	md.run.Pool.AddScaled(to.v, from.v, length, d.v)
	for k, side := range md.sides {
		t := side.sign * (to.v[side.at] - side.bound)
		if t <= resolved*math.Abs(side.bound) {
			t = from.t[k] + length*side.sign*d.v[side.at]
			to.v[side.at] = side.bound + side.sign*t
		}
		to.t[k] = t
	}
	md.run.Pool.Clamp(to.v, md.lower, md.upper)
}

// evaluate finds the values at it.v, and reports whether all are finite.
func (md *model) evaluate(it *iterate) bool {
	x := it.v[:md.n]
	if md.m > 0 && !md.run.Rows(it.c, x) {
		return false
	}
	it.f = md.run.Try(it.grad, x)
	return core.Finite(it.f)
}

// differentiate follows evaluate, and reports whether the derivatives are finite.
func (md *model) differentiate(it *iterate) bool {
	x := it.v[:md.n]
	return md.run.Complete(it.grad, x) && core.FirstNonFinite(it.grad) < 0 && (md.m == 0 || md.run.Jacobian(it.jac, x))
}

// liftSlacks moves a slack with one bound to its row's value if that is further
// inside, which lowers both the infeasibility and the barrier.
func (md *model) liftSlacks(it *iterate) {
	for k := md.firstRowSide; k < len(md.sides); k++ {
		side := &md.sides[k]
		value := md.rowScale[side.at-md.n] * it.c[side.at-md.n]
		if t := side.sign * (value - side.bound); side.damping > 0 && t > it.t[k] && t > resolved*math.Abs(side.bound) {
			it.v[side.at], it.t[k] = value, t
		}
	}
}

// sumUp sets the residual, the infeasibility and the barrier.
func (md *model) sumUp(it *iterate) {
	it.infeasibility = 0
	for i, value := range it.c {
		it.residual[i] = md.rowScale[i]*value - it.v[md.n+i]
		it.infeasibility += math.Abs(it.residual[i])
	}
	// One logarithm serves as many factors as fit in a product.
	sum, product := 0.0, 1.0
	for k, t := range it.t {
		sum += md.sides[k].damping * t
		if product *= t; product < 1e-150 || product > 1e150 {
			sum, product = sum-math.Log(product), 1
		}
	}
	it.barrier = sum - math.Log(product)
}

// setLagrangian ties the multipliers of the inequalities to those of their
// sides, and sets the Lagrangian's gradient for an objective of the given weight.
func (md *model) setLagrangian(it *iterate, weight float64) {
	slackPart := it.lagrangian[md.n:]
	for i := range it.y {
		if !md.fixed[md.n+i] {
			it.y[i] = 0
		}
	}
	for k := md.firstRowSide; k < len(md.sides); k++ {
		it.y[md.sides[k].at-md.n] += md.sides[k].sign * it.z[k]
	}
	for j, g := range it.grad {
		it.lagrangian[j] = weight * md.objScale * g
	}
	for i, y := range it.y {
		slackPart[i] = y * md.rowScale[i]
	}
	for k, value := range it.jac {
		it.lagrangian[md.cols[k]] -= slackPart[md.rows[k]] * value
	}
	copy(slackPart, it.y)
}
