package newton

import "math"

// An outcome says how a truncated conjugate gradient solve ended.
type outcome int

const (
	solved outcome = iota
	onBoundary
	curvedDown // the last direction has negative curvature
	unfinished
)

// cg is Steihaug's truncated conjugate gradient method on a face.
type cg struct {
	model                        *model
	residual, direction, product []float64
	iterations                   int // since the solve of the problem began
}

// solve lowers g·u + u·H·u/2 within the radius, until the gradient of that has
// shrunk by the given factor or the iterations reach the limit.
func (c *cg) solve(u, g []float64, radius, shrink float64, limit int) outcome {
	r := c.model.run
	if c.residual == nil {
		allocate(len(g), &c.residual, &c.direction, &c.product)
	}
	clear(u)
	copy(c.residual, g)
	scaleTo(c.direction, -1, g)
	rr := r.Pool.Dot(g, g)
	goal := shrink * shrink * rr
	uu, ud, dd := 0.0, 0.0, rr
	for range limit {
		if rr <= goal || r.Interrupted() {
			return solved
		}
		c.iterations++
		c.model.multiplyOnFace(c.product, c.direction)
		curvature := r.Pool.Dot(c.product, c.direction)
		// Negative curvature is mirrored, as in the subspace.
		alpha := rr / math.Abs(curvature)
		if edge := toBoundary(uu, ud, dd, radius); !(curvature > 0 && alpha < edge) {
			r.Pool.AddScaled(u, u, smaller(edge, alpha), c.direction)
			if curvature < 0 {
				return curvedDown
			}
			return onBoundary
		}
		r.Pool.AddScaled(u, u, alpha, c.direction)
		r.Pool.AddScaled(c.residual, c.residual, alpha, c.product)
		next := r.Pool.Dot(c.residual, c.residual)
		beta := next / rr
		for i, value := range c.residual {
			c.direction[i] = beta*c.direction[i] - value
		}
		uu, ud, dd, rr = uu+alpha*(2*ud+alpha*dd), beta*(ud+alpha*dd), next+beta*beta*dd, next
	}
	if rr <= goal {
		return solved
	}
	return unfinished
}

// toBoundary returns the t ≥ 0 with ‖u + t·d‖ = radius, from u·u, u·d ≥ 0 and d·d.
func toBoundary(uu, ud, dd, radius float64) float64 {
	along, room := ud/math.Sqrt(dd), max(radius*radius-uu, 0)
	return room / (along + math.Sqrt(along*along+room)) / math.Sqrt(dd)
}
