package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// minBarriers is the fewest bounds for which a crawl costs more than crossing the interior.
	minBarriers = 100
	// crawlSteps in a row make a crawl. After each crossing it takes twice as many.
	crawlSteps = 3
)

// A crawl watches for steps on which the model is right and yet the residual
// stays, because the face keeps changing. On an obstacle problem each such step
// frees one more line of the grid.
type crawl struct {
	steps     float64 // those on which the model was rough count half
	crossings int
	// misfit is how far the ratio of the last step was from 1.
	misfit float64
}

func (c *crawl) note(ratio float64, stuck bool) {
	c.misfit = math.Abs(ratio - 1)
	switch {
	case !stuck:
		c.steps = 0
	case c.misfit < 0.1:
		c.steps++
	default:
		c.steps += 0.5
	}
}

// due reports whether to cross the interior now.
func (c *crawl) due() bool {
	if c.steps < math.Ldexp(crawlSteps, c.crossings) {
		return false
	}
	c.steps, c.crossings = 0, c.crossings+1
	return true
}

// planCrossing returns the step to the model's minimizer in the box, or nil if
// that is out of reach. A misfit of the model makes a rough answer good enough.
func (p *planner) planCrossing(at *iterate, misfit float64) *step {
	r := p.model.run
	if countBarriers(r) < minBarriers || !p.face.lendFactor() {
		return nil
	}
	if p.interior == nil {
		p.interior = newInterior(p.model, p.box, p.face.factor)
	}
	end := p.interior.cross(at, max(r.Tol, min(misfit, 1e-3)*at.residual))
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
