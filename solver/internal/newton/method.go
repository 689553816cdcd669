// Package newton minimizes over a box with second derivatives.
//
// It is a trust-region method in the pattern of Lin and Moré's TRON: a projected
// gradient step picks a face of the box, the quadratic model is minimized on
// that face, and a projected search brings the result back into the box. It
// departs from TRON in scaling the variables, in solving for the step almost
// exactly wherever a factorization pays, in searching along each step for a
// better length, and in crossing the inside of the box when the faces change slowly.
package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

// An iterate is a point with its objective, gradient and projected gradient norm.
type iterate struct {
	x, g        []float64
	f, residual float64
}

// Method is the Newton method. It serves one run, and keeps the analysis of the
// Hessian's pattern from one solve to the next.
type Method struct {
	run     *core.Run
	model   *model
	box     *box
	planner *planner

	now, trial, spare iterate
	record            record
	crawl             crawl
	radius            float64 // zero asks for a fresh one
}

// New returns the method, for a run that has a Hessian or its products, and no set but a box.
func New() *Method { return &Method{} }

// Solve implements core.Method.
func (m *Method) Solve(r *core.Run, p *core.Point) {
	if !r.Start(p) {
		return
	}
	m.begin(r, p)
	for m.proceed() {
		m.advance()
	}
	if r.Status != core.Converged && r.Status != core.Unbounded {
		m.record.restore(&m.now)
	}
	p.X, p.Grad, p.F = m.now.x, m.now.g, m.now.f
}

func (m *Method) begin(r *core.Run, p *core.Point) {
	if m.run != r {
		*m = Method{run: r, model: newModel(r), box: newBox(r)}
		m.planner = newPlanner(m.model, m.box)
		allocate(r.N, &m.trial.x, &m.trial.g, &m.spare.x, &m.spare.g, &m.record.best.x, &m.record.best.g)
	}
	m.now = iterate{x: p.X, g: p.Grad, f: p.F, residual: r.Residual(p.X, p.Grad)}
	m.radius, m.crawl = 0, crawl{}
	m.box.reset()
	m.planner.reset()
	m.record.reset(&m.now)
	m.model.reset()
}

// proceed is the head of an iteration. A point that meets the tolerance ends
// the run unless a second look finds a clearly lower one.
func (m *Method) proceed() bool {
	r := m.run
	for round := 0; !r.Halted() && m.now.residual <= r.Tol && r.Spent() == core.Running && m.findLowerPoint(round); round++ {
		r.Report(m.now.x, m.now.f, m.now.residual, 0)
		r.Iterations++
		m.now, m.trial = m.trial, m.now
	}
	m.record.note(&m.now)
	if !r.Halted() && m.now.residual > r.Tol && m.record.idle >= maxIdle {
		r.Halt(core.Stalled, "no step lowers the objective or the residual")
	}
	return r.Proceed(m.now.x, m.now.f, m.now.residual)
}

// advance takes one trust-region step, or shrinks the region.
func (m *Method) advance() {
	audited := m.run.Iterations%auditInterval == 0
	if audited {
		m.model.damper.share = 0
	}
	if !m.model.evaluate(&m.now) {
		return
	}
	if !(m.radius > 0) {
		m.radius = m.freshRadius()
	}
	m.box.follow(m.now.x)
	step := m.plan()
	if audited {
		m.audit(step)
	}
	m.record.tiny = m.radius < tinyRadius*m.model.length(m.now.x)
	residual := m.now.residual
	if ratio := m.search(step); ratio > 0 {
		stuck := m.planner.convex && m.now.residual > 0.4*residual && m.box.changes(m.trial.x, m.now.x) > 0
		m.crawl.note(ratio, stuck)
	}
}

func (m *Method) plan() *step {
	if m.crawl.due() {
		if s := m.planner.planCrossing(&m.now, m.crawl.misfit); s != nil {
			return s
		}
	}
	return m.planner.plan(&m.now, m.radius)
}

// freshRadius lets every variable change by about its own size.
func (m *Method) freshRadius() float64 {
	sum := 0.0
	for i, scale := range m.model.scale {
		size := larger(1, math.Abs(m.now.x[i]))
		sum += scale * size * size
	}
	return min(1*math.Sqrt(sum), maxRadius)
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

func (p *iterate) copyFrom(q *iterate) {
	copy(p.x, q.x)
	copy(p.g, q.g)
	p.f, p.residual = q.f, q.residual
}
