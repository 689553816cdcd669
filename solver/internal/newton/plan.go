package newton

import "math"

// A step leads from the iterate to a point of the box.
type step struct {
	end, move        []float64
	slope, curvature float64 // g·move and move·H·move
}

// gain is the fall of the model at t times the step.
func (s *step) gain(t float64) float64 { return -t * (s.slope + t*s.curvature/2) }

// A planner lowers the quadratic model within the box and the trust region.
type planner struct {
	model    *model
	box      *box
	face     *faceSolver
	interior *interior // made on first use

	best, candidate  step
	target, gradient []float64
	product          []float64
	// convex says that the last plan met no negative curvature.
	convex bool
	// blocked says that bounds were still in its way when it ran out of rounds.
	blocked bool
}

func newPlanner(m *model, b *box) *planner {
	p := &planner{model: m, box: b, face: newFaceSolver(m)}
	allocate(m.run.N, &p.best.end, &p.best.move, &p.candidate.end, &p.candidate.move, &p.target, &p.gradient, &p.product)
	return p
}

func (p *planner) reset() { p.face.reset() }

// plan returns the step to try from the iterate.
func (p *planner) plan(at *iterate, radius float64) *step {
	p.convex, p.blocked = true, false
	if !p.box.bounded() {
		p.aim(at, radius, true)
		p.measure(&p.best, at, p.target)
		return &p.best
	}
	p.cauchy(at, radius)
	for round := range p.face.rounds() {
		if !p.aim(at, radius, round == 0) || p.approach(at) {
			return &p.best
		}
	}
	p.blocked = true
	return &p.best
}

// measure makes s the step to the projection of end, which may be s.end.
func (p *planner) measure(s *step, at *iterate, end []float64) {
	pool := p.model.run.Pool
	copy(s.end, end)
	p.box.clamp(s.end)
	pool.AddScaled(s.move, s.end, -1, at.x)
	p.model.multiply(p.product, s.move)
	s.slope, s.curvature = pool.Dot(at.g, s.move), pool.Dot(p.product, s.move)
}

// cauchy makes the best step one along the projected path of the scaled gradient.
func (p *planner) cauchy(at *iterate, radius float64) {
	s := &p.best
	for i, scale := range p.model.scale {
		p.target[i] = at.g[i] / scale
	}
	t := 1.0
	for range 60 {
		p.model.run.Pool.AddScaled(s.end, at.x, -t, p.target)
		p.measure(s, at, s.end)
		switch length := p.model.length(s.move); {
		case length > radius:
			t *= 0.5 * radius / length
		case s.gain(1) < -0.1*s.slope:
			t *= max(-s.slope/s.curvature, 0.01)
		default:
			return
		}
	}
}

// aim holds the variables that the best step leaves on a bound, though in the
// first round not the loose ones, and sets the target to the model's minimizer
// over the others. It reports whether any is free.
func (p *planner) aim(at *iterate, radius float64, first bool) bool {
	weight, free, shifted := p.model.weight, false, false
	for i, scale := range p.model.scale {
		if p.box.holds(p.best.end, i) && (!first || !p.box.loose(at, i)) {
			weight[i], p.target[i], p.candidate.move[i] = 0, p.best.end[i], p.best.move[i]
			shifted = shifted || p.best.move[i] != 0
		} else {
			weight[i], p.target[i], p.candidate.move[i] = 1/math.Sqrt(scale), at.x[i], 0
			free = true
		}
	}
	if !free {
		return false
	}
	gradient := at.g
	if shifted {
		p.model.multiply(p.product, p.candidate.move)
		p.model.run.Pool.AddScaled(p.product, p.product, 1, at.g)
		gradient = p.product
	}
	multiplyEach(p.gradient, weight, gradient)
	u, convex := p.face.solve(p.gradient, radius, at.residual)
	p.convex = p.convex && convex
	for i, w := range weight {
		p.target[i] += w * u[i]
	}
	return true
}

// approach searches the projected path from the best step toward the target,
// back to the first bound on the way. It reports whether aiming again, with
// more variables held, would be of little use.
func (p *planner) approach(at *iterate) (done bool) {
	c, first := &p.candidate, p.firstBound()
	t := 1.0
	for factor := 0.4; ; factor *= 0.6 {
		if t == 1 {
			p.measure(c, at, p.target)
		} else {
			p.model.run.Pool.Between(c.end, p.best.end, t, p.target)
			p.measure(c, at, c.end)
		}
		if c.gain(1) > p.best.gain(1) {
			p.best, p.candidate = p.candidate, p.best
			return first == 1
		}
		if t <= first {
			// If a loose variable stood in the way, the next round holds it.
			return first > 0
		}
		if t *= factor; t < max(first, 1e-4) {
			t = first
		}
	}
}

// firstBound returns the part of the way to the target, at most 1, after which a variable has just reached a bound.
func (p *planner) firstBound() float64 {
	first := 1.0
	for i, from := range p.best.end {
		if to := p.target[i]; to < p.box.lower[i] {
			first = smaller(first, (p.box.lower[i]-from)/(to-from))
		} else if to > p.box.upper[i] {
			first = smaller(first, (p.box.upper[i]-from)/(to-from))
		}
	}
	return min(1, first*(1+1e-9))
}
