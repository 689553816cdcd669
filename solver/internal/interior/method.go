// Package interior is a primal-dual interior-point method for
//
//	minimize f(x)  subject to  lower ≤ c(x) ≤ upper,  x in a box.
//
// Its line search and inertia correction are those of Wächter and Biegler, "On the
// implementation of an interior-point filter line-search algorithm for large-scale
// nonlinear programming" (2006). It departs from them in that bounds on x are
// never relaxed, μ follows Mehrotra's predictor while that makes progress,
// restoration minimizes a sum of squares, and a failed attempt is followed by
// others. It stops on the unscaled test of package core.
package interior

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	epsilon  = 0x1p-52
	tooLarge = "the factorization would be too large; try method auglag"
	// maxStuck is how many steps in a row may be too short to change the point.
	maxStuck = 8
)

// Method is the interior-point method. It keeps the analysis of its matrix between solves.
type Method struct {
	model
	system system
	best   core.Incumbent
	origin []float64

	at, trial   *iterate
	trialFinite bool
	step, other *direction
	errors      kktErrors
	filter      filter
	rule        barrierRule
	watch       watch

	mu      float64
	weight  float64 // of the objective: 1, or 0 in restoration
	penalty penalty
	// A cautious attempt keeps the shift above minShift after steps that were cut.
	cautious          bool
	minShift          float64
	lastInfeasibility float64
	length            float64 // of the last step
	followedTo        float64 // the least objective along a fading slope
	// These count iterations: with no change, with a short step, since the first solution, and along a fading slope.
	stuck, crawled, polished, pursued int

	sigma, scratch   []float64 // per part of v
	targets          []float64 // per side
	rowTarget, duals []float64 // per row; nil if there is none
}

// An ending says why a phase of the method is over.
type ending int

const (
	gaveUp ending = iota
	restored
	leastInfeasible
)

// New returns the method.
func New() *Method { return &Method{} }

// Solve implements core.Method.
func (m *Method) Solve(r *core.Run, p *core.Point) {
	if m.run != r {
		m.allocate(r)
	}
	m.best.Begin(r, p)
	m.polished, m.pursued, m.weight, m.followedTo = 0, 0, 1, math.Inf(1)
	copy(m.origin, p.X)
	if !m.open(p) {
		return
	}
	minima := 0 // of the violation, that are as good as any point seen
	for i, attempt := range attempts {
		if i > 0 && !m.reopen(attempt) {
			continue
		}
		if m.try(attempt) == leastInfeasible && m.violation() <= 10*m.best.Violation {
			minima++
		}
		// Linear rows have one minimum. Curved ones get a second opinion.
		proven := !m.best.Feasible() && (minima == 2 || minima == 1 && m.linearRows)
		if r.Halted() || proven || m.best.Meets(r.Tol) || i > 0 && m.best.NearlyMeets() {
			break
		}
	}
	switch {
	case m.best.Meets(r.Tol):
		r.Halt(core.Converged, "")
	case minima > 0 && !m.best.Feasible():
		m.best.HaltInfeasible()
	default:
		m.best.HaltStalled()
	}
}

func (m *Method) allocate(r *core.Run) {
	*m = Method{}
	m.model.allocate(r)
	m.at, m.trial, m.step, m.other = m.newIterate(), m.newIterate(), m.newDirection(), m.newDirection()
	m.origin, m.targets = make([]float64, m.n), make([]float64, len(m.sides))
	m.sigma, m.scratch = make([]float64, m.n+m.m), make([]float64, m.n+m.m)
	if m.m > 0 {
		m.rowTarget, m.duals = make([]float64, m.m), make([]float64, m.m)
	}
}

// An attempt is one way to run the method from the origin. They differ as much
// as they can, since no one way suits every problem.
type attempt struct {
	note                          string
	push, shake                   float64
	adaptive, cautious, penalized bool
	allowance                     float64 // how many times the first infeasibility a step may reach
	patience                      int
}

var attempts = [...]attempt{
	{adaptive: true, cautious: true, allowance: 100, patience: 100},
	{
		note: "interior: starting again, with a penalty on the constraints",
		push: coldPush, shake: 1e-4, penalized: true, allowance: 1e4, patience: 100,
	},
	{
		note: "interior: starting again, further inside the bounds",
		push: 0.1, shake: 1e-2, allowance: 1e4, patience: 300,
	},
}

func (m *Method) reopen(a attempt) bool {
	m.run.Note(a.note)
	if !m.place(a.push, a.shake) {
		return false
	}
	m.startCold()
	return true
}

// try iterates until the run halts or the attempt fails.
func (m *Method) try(a attempt) ending {
	m.watch.reset(a.patience, m.run.Tol)
	if a.penalized {
		m.followPenalty()
	}
	m.rule.reset(a.adaptive)
	m.filter.reset(m.at.infeasibility, a.allowance)
	m.cautious = a.cautious
	m.beginSearch()
	for m.proceed() {
		if m.filterStep() {
			continue
		}
		if m.run.Halted() || m.diverged(true) || m.stuck > maxStuck || m.at.infeasibility <= 1e-3*m.run.Tol || m.best.Meets(m.run.Tol) {
			break
		}
		if end := m.restore(); end != restored {
			return end
		}
		for k, t := range m.at.t {
			m.at.z[k] = min(m.mu/t, largestEstimate)
		}
		m.beginSearch()
		m.estimateMultipliers()
	}
	m.diverged(true)
	return gaveUp
}

// beginSearch forgets the steps of earlier phases.
func (m *Method) beginSearch() {
	m.stuck, m.crawled, m.length, m.step.primal = 0, 0, 1, 1
	m.minShift, m.lastInfeasibility = 0, math.Inf(1)
	m.rule.recent = m.rule.recent[:0]
	m.system.forget()
}

// proceed is the head of an iteration. It measures and reports the iterate, and
// returns true if the attempt is to go on.
func (m *Method) proceed() bool {
	r, it := m.run, m.at
	x := it.v[:m.n]
	m.errors = m.measureErrors(it)
	quality := m.quality()
	m.best.Offer(x, it.f, it.grad, it.c, m.duals, quality)
	r.Report(x, it.f, quality.Residual, quality.Violation)
	if m.best.Meets(r.Tol) && !m.polishes(quality) {
		r.Halt(core.Converged, "")
	}
	return !r.Halted() && m.watch.progressing(it.f, quality) && !m.diverged(false) && r.NextIteration()
}

func (m *Method) diverged(stuck bool) bool {
	it := m.at
	return m.best.Diverged(it.v[:m.n], it.f, it.grad, it.c, it.jac, stuck)
}

// quality sets the duals in the problem's own scale, and applies the stopping test.
func (m *Method) quality() core.Quality {
	it, lagrangian := m.at, m.scratch[:m.n]
	if m.weight == 0 || m.flat() {
		clear(m.duals)
		return m.run.KKT(it.v[:m.n], it.grad, it.c, m.duals)
	}
	for j := range lagrangian {
		lagrangian[j] = it.lagrangian[j] / m.objScale
	}
	for i, y := range it.y {
		m.duals[i] = y * m.rowScale[i] / m.objScale
	}
	return m.run.KKT(it.v[:m.n], lagrangian, it.c, m.duals)
}
