package nmtr

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/trust"
)

// damping is Powell's: the share of its curvature that B keeps along a step where f has none.
const damping = 0.2

// A secant is a positive definite matrix B that learns from pairs of a step s and a change y in the gradient.
type secant interface {
	forget()
	// update makes B·s = y, where sy = s·y is positive. The first pair also sets the scale of B.
	update(s, y []float64, sy, yy float64)
	// solve sets dst = B⁻¹·v, and form returns v·B·v. Both need a pair.
	solve(dst, v []float64)
	form(v []float64) float64
}

// dogleg is the quasi-Newton model. Until it has a pair, it is linear.
type dogleg struct {
	pool     *blas.Pool
	free     *freeVariables
	matrix   secant
	learned  bool
	interior bool // the last step was −B⁻¹·g
	s, y     []float64
}

func newDogleg(r *core.Run, free *freeVariables, matrix secant) *dogleg {
	return &dogleg{pool: r.Pool, free: free, matrix: matrix, s: blas.NewVector(r.N), y: blas.NewVector(r.N)}
}

func (q *dogleg) reset([]float64) {
	q.matrix.forget()
	q.learned, q.interior = false, false
}

func (q *dogleg) advance(from, to *trust.Point) {
	q.pool.AddScaled(q.s, to.X, -1, from.X)
	q.pool.AddScaled(q.y, to.Grad, -1, from.Grad)
	if !q.learn() && q.interior {
		// A step that the ratio accepts need not meet (7). Without this pair, B would keep such steps short.
		floats.ScaleTo(q.y, -damping, from.Grad)
		q.learn()
	}
}

// learn takes the pair, and reports that, if its curvature is positive.
func (q *dogleg) learn() bool {
	q.free.keep(q.y)
	sy, yy := q.pool.Dot(q.s, q.y), q.pool.Dot(q.y, q.y)
	if !(sy > 0 && yy > 0 && core.Finite(yy/sy) && core.Finite(1/sy)) {
		return false
	}
	q.matrix.update(q.s, q.y, sy, yy)
	q.learned = true
	return true
}

// minimize follows the path from zero through the Cauchy point to −B⁻¹·g as far as the radius allows.
func (q *dogleg) minimize(d, g []float64, radius float64) step {
	gg := q.pool.Dot(g, g)
	var newtonSquared, gHg, gBg float64
	if q.learned {
		q.matrix.solve(d, g)
		newtonSquared, gHg = q.pool.Dot(d, d), q.pool.Dot(g, d)
		if q.interior = newtonSquared <= radius*radius; q.interior {
			floats.Scale(-1, d)
			return step{fall: gHg / 2}
		}
		gBg = max(q.matrix.form(g), gg/gHg*gg) // only rounding can make the first the smaller
	}
	cauchy := gg / gBg
	if a := radius / math.Sqrt(gg); !(cauchy < a) {
		floats.ScaleTo(d, -a, g)
		return step{a * (gg - a*gBg/2), true}
	}
	// The step is −a·g − b·B⁻¹·g.
	cc, cn := cauchy*cauchy*gg, cauchy*gHg
	b := toBoundary(cc, cn-cc, newtonSquared-2*cn+cc, radius)
	a := (1 - b) * cauchy
	floats.Scale(-b, d)
	q.pool.AddScaled(d, d, -a, g)
	return step{a*gg + b*gHg - (a*a*gBg+2*a*b*gg+b*b*gHg)/2, true}
}
