package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// minCrawlSize is the fewest variables for which a crawl costs more than crossing the interior.
	minCrawlSize = 100
	// maxInteriorSteps ends a crossing that does not converge.
	maxInteriorSteps = 60
)

// A crawl watches for steps that keep changing the face and never finish, as on
// obstacle problems, where each frees one more line of the grid.
type crawl struct {
	steps, changes int
	crossings      int
}

func (c *crawl) note(changes int, convex bool) {
	if convex && changes > 0 && 4*changes >= c.changes {
		c.steps++
	} else {
		c.steps = 0
	}
	c.changes = changes
}

// detected asks for a longer crawl after each crossing.
func (c *crawl) detected() bool { return c.steps >= 3<<(2*c.crossings) }

// An interior is the state of Mehrotra's predictor-corrector method for bounds.
type interior struct {
	barriers  []barrier
	direction []float64
}

// A barrier is one finite bound of a variable that is not fixed. Its slack is sign·(x − bound).
type barrier struct {
	variable    int
	sign, bound float64
	slack, dual float64
	// goal is what the step should make of slack·dual, and dualMove the dual's part of the step.
	goal, dualMove float64
}

func newInterior(r *core.Run) *interior {
	in := &interior{}
	allocate(r.N, &in.direction)
	for i, lower := range r.Lower {
		if upper := r.Upper[i]; !isFixed(lower, upper) {
			if core.Finite(lower) {
				in.barriers = append(in.barriers, barrier{variable: i, sign: 1, bound: lower})
			}
			if core.Finite(upper) {
				in.barriers = append(in.barriers, barrier{variable: i, sign: -1, bound: upper})
			}
		}
	}
	return in
}

// isFixed reports whether bounds are too close to have an inside.
func isFixed(lower, upper float64) bool {
	return upper-lower <= 1e-10*min(math.Abs(lower), math.Abs(upper))
}

// crossInterior leaves the faces, follows the central path, and lands on the
// face that it leads to. That takes a dozen or so factorizations at any size.
// It goes back to the best point if the model turns out not to suit it.
func (m *Method) crossInterior() {
	r, face := m.run, m.planner.face
	m.crawl = crawl{crossings: m.crawl.crossings + 1}
	if r.N < minCrawlSize || !face.canFactor() || !face.factor.split.exact || face.factoring > 1000 {
		m.advance()
		return
	}
	if m.interior == nil {
		m.interior = newInterior(r)
	}
	face.direct, face.usable = true, false
	if m.enterInterior() {
		for range maxInteriorSteps {
			if !m.stepInside() || m.now.residual <= 1*r.Tol {
				break
			}
			m.record.note(&m.now)
			if !r.Proceed(m.now.x, m.now.f, m.now.residual) {
				return
			}
		}
		m.land()
	}
	if m.now.residual > r.Tol || m.now.f > m.record.best.f+core.Noise(m.now.f) {
		m.record.restore(&m.now)
	}
	m.record.idle = 0
}

// moveTo makes the trial point the iterate if f and its gradient are finite there, and f is at most limit.
func (m *Method) moveTo(limit float64) bool {
	m.trial.f = m.run.Try(m.trial.g, m.trial.x)
	if !core.Finite(m.trial.f) || m.trial.f > limit || !m.complete(&m.trial) {
		return false
	}
	m.now, m.trial = m.trial, m.now
	return true
}

// enterInterior pushes the iterate off its bounds, and gives each bound a dual.
func (m *Method) enterInterior() bool {
	r, barriers, x := m.run, m.interior.barriers, m.trial.x
	copy(x, m.now.x)
	push := 0.1 * max(r.Pool.Norms(x).Max, 1e-2)
	pull := 0.0
	for k := range barriers {
		b := &barriers[k]
		i := b.variable
		least := min(max(push, 1e-6*math.Abs(b.bound)), 0.25*(r.Upper[i]-r.Lower[i]))
		if b.sign*(x[i]-b.bound) < least {
			x[i] = b.bound + b.sign*least
		}
		pull += math.Abs(m.now.g[i]) * least
	}
	pull *= 1 / float64(len(barriers))
	for k := range barriers {
		b := &barriers[k]
		b.slack = b.sign * (x[b.variable] - b.bound)
		b.dual = pull / b.slack
	}
	return pull > 0 && m.moveTo(math.Inf(1))
}

// stepInside takes one predictor-corrector step, and reports whether it could.
func (m *Method) stepInside() bool {
	in := m.interior
	if !m.model.evaluate(&m.now) || !m.factorInside() {
		return false
	}
	gap := 0.0
	for k := range in.barriers {
		b := &in.barriers[k]
		b.goal, gap = 0, gap+b.slack*b.dual
	}
	factor := m.planner.face.factor
	in.solve(factor, m.now.g)
	shrink := in.predictedGap() / gap
	mu := max(math.Pow(shrink, 3), 0.01) * gap / float64(len(in.barriers))
	for k := range in.barriers {
		b := &in.barriers[k]
		b.goal = larger(mu-1*b.sign*in.direction[b.variable]*b.dualMove, mu*-1e30)
	}
	in.solve(factor, m.now.g)
	return m.searchInside(mu)
}

// factorInside factors the Hessian plus the barrier's curvature.
func (m *Method) factorInside() bool {
	r, factor := m.run, m.planner.face.factor
	for i, lower := range r.Lower {
		factor.held[i], factor.added[i] = isFixed(lower, r.Upper[i]), 1e-13*m.model.scale[i]
	}
	for k := range m.interior.barriers {
		b := &m.interior.barriers[k]
		factor.added[b.variable] += b.dual / b.slack
	}
	return factor.compute()
}

// solve sets the direction and the duals' moves that lead to the goals.
func (in *interior) solve(factor *factor, g []float64) {
	scaleTo(in.direction, -1, g)
	for k := range in.barriers {
		b := &in.barriers[k]
		in.direction[b.variable] += b.sign * b.goal / b.slack
	}
	factor.solve(in.direction)
	for k := range in.barriers {
		b := &in.barriers[k]
		b.dualMove = (b.goal-b.dual*b.sign*in.direction[b.variable])/b.slack - b.dual
	}
}

// predictedGap returns the sum of slack·dual after the longest step that keeps them all positive.
func (in *interior) predictedGap() (gap float64) {
	primal, dual := in.reach()
	for k := range in.barriers {
		b := &in.barriers[k]
		gap += (b.slack + primal*b.sign*in.direction[b.variable]) * (b.dual + dual*b.dualMove)
	}
	return gap
}

func (in *interior) reach() (primal, dual float64) {
	primal, dual = 1, 1
	for k := range in.barriers {
		b := &in.barriers[k]
		if move := b.sign * in.direction[b.variable]; b.slack+primal*move < 0 {
			primal = -b.slack / move
		}
		if b.dual+dual*b.dualMove < 0 {
			dual = -b.dual / b.dualMove
		}
	}
	return primal, dual
}

// searchInside backtracks on the barrier function. A bound stops only its own
// variable, not the whole step.
func (m *Method) searchInside(mu float64) bool {
	in, x := m.interior, m.trial.x
	keep := 0.02
	for t := 1.0; t > 1e-4 && !m.run.Halted(); t /= 2 {
		m.run.Pool.AddScaled(x, m.now.x, t, in.direction)
		relief := 0.0
		for k := range in.barriers {
			b := &in.barriers[k]
			if b.sign*(x[b.variable]-b.bound) < keep*b.slack {
				x[b.variable] = b.bound + b.sign*keep*b.slack
			}
		}
		for k := range in.barriers {
			b := &in.barriers[k]
			relief += math.Log(b.sign * (x[b.variable] - b.bound) / b.slack)
		}
		if !core.Finite(relief) {
			return false
		}
		if m.moveTo(m.now.f + mu*relief + core.Noise(m.now.f)) {
			for k := range in.barriers {
				b := &in.barriers[k]
				b.slack, b.dual = b.sign*(x[b.variable]-b.bound), larger(b.dual+t*b.dualMove, keep*b.dual)
			}
			return true
		}
	}
	return false
}

// land puts each variable on the bound that a step along its own axis would reach.
func (m *Method) land() {
	copy(m.trial.x, m.now.x)
	for k := range m.interior.barriers {
		b := &m.interior.barriers[k]
		if i := b.variable; b.slack*m.model.scale[i] < b.sign*m.now.g[i] {
			m.trial.x[i] = b.bound
		}
	}
	m.moveTo(m.now.f + core.Noise(m.now.f))
}
