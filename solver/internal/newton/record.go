package newton

import "math"

// An iterate is a point with its objective, gradient and projected gradient norm.
type iterate struct {
	x, g        []float64
	f, residual float64
}

func (p *iterate) copyFrom(q *iterate) {
	copy(p.x, q.x)
	copy(p.g, q.g)
	p.f, p.residual = q.f, q.residual
}

const (
	// maxIdle is how many iterations in a row may bring no progress.
	maxIdle = 40
	// tinyRadius, relative to x, is where a smooth function would be as good as its model.
	tinyRadius = 1e-8
)

// A record holds the best point, and counts the iterations since the last progress.
type record struct {
	best        iterate
	f, residual float64 // at the last progress
	idle        int
	tiny        bool // the last step was too short to count as progress, as beside a kink
}

func (c *record) reset(start *iterate) {
	c.best.copyFrom(start)
	c.f, c.residual, c.idle, c.tiny = start.f, start.residual, 0, false
}

// note prefers the lower objective and, between two that rounding cannot tell apart, the lower residual.
func (c *record) note(at *iterate) {
	blur := 1e-11 * math.Abs(at.f)
	if at.f < c.best.f-blur || at.f <= c.best.f+blur && at.residual < c.best.residual {
		c.best.copyFrom(at)
	}
	c.idle++
	if at.f < c.f-blur && !c.tiny || at.residual < 0.9*c.residual {
		c.f, c.residual, c.idle = min(c.f, at.f), at.residual, 0
	}
}

func (c *record) restore(at *iterate) {
	c.note(at)
	at.copyFrom(&c.best)
}
