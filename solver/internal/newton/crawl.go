package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// crawlSteps in a row make a crawl. After each crossing it takes twice as many.
const crawlSteps = 3

// A crawl watches for steps on which the model is right and yet neither the
// residual nor the gains shrink much, because the face keeps changing. On an
// obstacle problem each such step frees one more line of the grid.
type crawl struct {
	steps, crossings int
	// Of the last step: how far its ratio was from 1, and the fall of f.
	misfit, gain float64
}

// note takes in a step from one iterate to the next on a convex model.
func (c *crawl) note(p *planner, from, to *iterate, ratio float64) {
	gain := from.f - to.f
	slow := (p.blocked || to.residual > 0.4*from.residual) && (c.steps == 0 || gain > 0.05*c.gain)
	c.misfit, c.gain = math.Abs(ratio-1), gain
	if c.steps++; !slow || c.misfit > 0.1 || !p.blocked && !p.box.changesFace(from.x, to.x) {
		c.steps = 0
	}
}

// due reports whether to cross the interior now.
func (c *crawl) due() bool {
	if c.steps>>c.crossings < crawlSteps {
		return false
	}
	c.steps, c.crossings = 0, c.crossings+1
	return true
}

// planCrossing returns the step to the model's minimizer in the box, or nil if
// that is out of reach. A misfit of the model makes a rough answer good enough.
func (p *planner) planCrossing(at *iterate, misfit float64) *step {
	factor := p.face.lendFactor()
	if factor == nil {
		return nil
	}
	if p.interior == nil {
		p.interior = newInterior(p.model, p.box, factor)
	}
	end := p.interior.cross(at, max(p.model.run.Tol, min(misfit, 1e-3)*at.residual))
	if end == nil {
		return nil
	}
	if p.measure(&p.best, at, end); !(p.best.gain(1) > 0) {
		return nil
	}
	return &p.best
}

// countBarriers returns the number of finite bounds on variables that are not fixed.
func countBarriers(r *core.Run) (count int) {
	for i, lower := range r.Lower {
		for _, bound := range [2]float64{lower, r.Upper[i]} {
			if core.Finite(bound) && !isFixed(lower, r.Upper[i]) {
				count++
			}
		}
	}
	return count
}

// isFixed reports whether bounds are too close to have an inside.
func isFixed(lower, upper float64) bool {
	return core.Finite(upper-lower) && upper-lower <= 1e-10*math.Abs(lower)
}
