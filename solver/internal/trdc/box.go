package trdc

import (
	"math"
	"slices"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/trust"
)

// Where the diagonal vanishes it is the radius that limits a step, so a variable
// counts as having at least this curvature, in units of its gradient over the radius.
const radiusCurvature = 0.01

// A box is the region where the set is a box or the whole space, and the trust
// region is in the sup norm. Its variable i is the step in x[i] over scale[i].
type box struct {
	pool           *blas.Pool
	xLower, xUpper []float64
	x, scale       []float64
	radius         float64

	bounds  limits // of the region
	trusted limits // of the trust region alone
	face    limits // clamping to these keeps the free variables and zeroes the others
}

type limits struct{ lower, upper, zero []float64 }

func (l *limits) holds(pool *blas.Pool, p []float64) bool {
	return pool.BoxResidual(p, l.zero, l.lower, l.upper).Max == 0
}

// room returns the first t at which p + t·d passes a limit. It errs on the long
// side, so that clamping that point puts it exactly on the limit.
func (l *limits) room(p, d []float64) float64 {
	t := math.MaxFloat64
	for i, rate := range d {
		gap := l.upper[i] - p[i]
		if rate < 0 {
			gap = p[i] - l.lower[i]
		}
		if gap += 0x1p-50 * (gap + math.Abs(p[i])); gap < t*math.Abs(rate) {
			t = gap / math.Abs(rate)
		}
	}
	return t
}

func newBox(r *core.Run) *box {
	b := &box{pool: r.Pool, xLower: r.Lower, xUpper: r.Upper, scale: slices.Repeat([]float64{1}, r.N)}
	if r.Lower == nil {
		b.xLower, b.xUpper = slices.Repeat([]float64{math.Inf(-1)}, r.N), slices.Repeat([]float64{math.Inf(1)}, r.N)
	}
	zero := blas.NewVector(r.N)
	for _, l := range []*limits{&b.bounds, &b.trusted, &b.face} {
		*l = limits{blas.NewVector(r.N), blas.NewVector(r.N), zero}
	}
	return b
}

func (b *box) moveTo(x []float64) { b.x = x }

// equilibrate scales the Hessian and the gradient to variables in which the
// diagonal is about 1. That gives each variable a ρ of its own, and the
// projection on a box is the same in any such metric.
func (b *box) equilibrate(hessian *trust.Curvature, gradient []float64, radius float64) {
	if hessian.Matrix() == nil {
		for i := range b.scale {
			b.scale[i] = 1
		}
		return
	}
	hessian.Diagonal(b.scale)
	least := 0x1p-100 * b.pool.Norms(b.scale).Max
	for i, diagonal := range b.scale {
		size := max(math.Abs(diagonal), radiusCurvature*math.Abs(gradient[i])/radius, least)
		if b.scale[i] = 1 / math.Sqrt(size); !(b.scale[i] > 0 && core.Finite(b.scale[i])) {
			b.scale[i] = 1
		}
		gradient[i] *= b.scale[i]
	}
	hessian.Scale(b.scale)
}

func (b *box) setRadius(radius float64) {
	b.radius = radius
	for i, x := range b.x {
		b.bounds.lower[i] = max(b.xLower[i]-x, -radius) / b.scale[i]
		b.bounds.upper[i] = min(b.xUpper[i]-x, radius) / b.scale[i]
		b.trusted.upper[i] = radius / b.scale[i]
		b.trusted.lower[i] = -b.trusted.upper[i]
	}
}

func (b *box) project(p []float64) { b.pool.Clamp(p, b.bounds.lower, b.bounds.upper) }

func (b *box) descend(dst, p, grad []float64, length float64) blas.Step {
	step, _ := b.pool.BoxStep(dst, p, grad, b.bounds.lower, b.bounds.upper, length)
	return step
}

// place puts a variable that has reached a bound exactly on it.
func (b *box) place(trial, p []float64) (length float64) {
	for i, x := range b.x {
		switch step := p[i] * b.scale[i]; {
		case p[i] == 0:
			trial[i] = x
		case p[i] <= b.bounds.lower[i]:
			trial[i] = max(b.xLower[i], x-b.radius)
		case p[i] >= b.bounds.upper[i]:
			trial[i] = min(b.xUpper[i], x+b.radius)
		default:
			trial[i] = min(max(x+step, b.xLower[i]), b.xUpper[i])
		}
		length = max(length, math.Abs(p[i]*b.scale[i]))
	}
	return length
}

func (*box) noise([]float64) float64 { return 0 }

func (b *box) touchesRadius(p []float64) bool {
	for i, step := range p {
		if math.Abs(step*b.scale[i]) >= nearlyRadius*b.radius {
			return true
		}
	}
	return false
}

// findFace frees the variables that p has strictly inside their bounds, and sets dst to
// their part of grad. It returns the squared norms of that part, and of the part that
// leads other variables off their bounds.
func (b *box) findFace(dst, p, grad []float64) (free, leaving float64) {
	for i, g := range grad {
		above, below := p[i] > b.bounds.lower[i], p[i] < b.bounds.upper[i]
		if above && below {
			dst[i], b.face.lower[i], b.face.upper[i] = g, -math.MaxFloat64, math.MaxFloat64
			continue
		}
		dst[i], b.face.lower[i], b.face.upper[i] = 0, 0, 0
		if above && g > 0 || below && g < 0 {
			leaving += g * g
		}
	}
	return b.pool.Dot(dst, dst), leaving
}

// keepFree zeroes v but for the variables that findFace last freed.
func (b *box) keepFree(v []float64) { b.pool.Clamp(v, b.face.lower, b.face.upper) }
