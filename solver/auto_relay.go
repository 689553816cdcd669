package solver

import (
	"fmt"
	"math"
	"slices"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// A method that takes over gets at least shortSpell gradients to show that it
	// can do better, or longSpell from a constrained answer that is far from right.
	shortSpell, longSpell = 300, 5000
	// nearMiss is the multiple of the tolerance within which a constrained answer is nearly right.
	nearMiss = 100
)

// A relay runs the first of its methods, and hands a stalled run on to the second.
type relay struct {
	options *Options
	order   []*method // nil if the ranks settle it in each solve
	built   map[*method]core.Method
	kept    outcome
}

// An outcome is how one method ended.
type outcome struct {
	point   *core.Point
	quality core.Quality
	status  core.Status
	message string
	method  string
}

// Solve implements core.Method.
func (a *relay) Solve(r *core.Run, p *core.Point) {
	order := a.order
	if order == nil {
		order, r.Choice = preferenceOfRanks(r)
	}
	a.run(order[0], r, p)
	a.followFadingSlope(order[0], r, p)
	if len(order) == 1 || !gaveUp(r, p, order[1]) {
		return
	}
	a.keep(r, p)
	if r.Status == core.Converged && order[1] != &hicsMethod {
		return
	}
	next := order[1]
	handover := fmt.Sprintf("%s %s at iteration %d, and %s took over", r.Method, failureOf(r.Status), r.Iterations, next.name)
	r.Note(handover)
	r.Choice += "; " + handover
	p.Step, p.Warm = 0, false
	if !a.takeOver(next, r, p) {
		r.Choice += " but did no better"
	}
}

func failureOf(status core.Status) string {
	switch status {
	case core.Converged:
		return "found the objective flat"
	case core.Infeasible:
		return "found no feasible point"
	}
	return "stalled"
}

func (a *relay) run(m *method, r *core.Run, p *core.Point) {
	if a.built[m] == nil {
		if a.built == nil {
			a.built = map[*method]core.Method{}
		}
		a.built[m] = m.build(r, a.options)
	}
	r.Method = m.name
	a.built[m].Solve(r, p)
}

// gaveUp reports whether the next method may get further. Differences that
// vanish exactly at the start, as on a staircase, say nothing about a minimum.
func gaveUp(r *core.Run, p *core.Point, next *method) bool {
	if next == &hicsMethod && r.Status == core.Converged {
		return r.Iterations == 0 && r.Pool.Norms(p.Grad).Max == 0
	}
	return r.Status == core.Stalled || r.Status == core.Infeasible && hasNonlinearRow(r.Constraints)
}

// hasNonlinearRow reports whether a verdict of infeasibility may be only local.
func hasNonlinearRow(c *core.Constraints) bool {
	return c != nil && (c.Linear == nil || slices.Contains(c.Linear, false))
}

// takeOver runs the next method, and returns whether it got any further. A
// stall is mostly the limit of precision or a kink, where another method would
// only crawl. So it runs in spells, each of which must bring clear progress.
func (a *relay) takeOver(next *method, r *core.Run, p *core.Point) (further bool) {
	limit := r.MaxEval
	for {
		r.MaxEval = r.Evaluations + min(limit-r.Evaluations, a.spell(next, r))
		r.Resume()
		a.run(next, r, p)
		spellOver := r.Status == core.EvaluationLimit && r.MaxEval < limit
		r.MaxEval = limit
		if spellOver {
			r.Status, r.Message = core.Stalled, "progress has all but ceased"
		}
		if !a.improvedBy(r, p) {
			a.restore(r, p)
			return further
		}
		if !spellOver || r.Status != core.Stalled {
			return true
		}
		a.keep(r, p)
		further, p.Warm = true, r.Constraints != nil
	}
}

// spell returns the evaluations that the next method may make before it has to show progress.
func (a *relay) spell(next *method, r *core.Run) int {
	gradients := shortSpell
	switch {
	case next == &hicsMethod:
		return math.MaxInt
	case r.Constraints != nil && !a.kept.quality.Meets(nearMiss*r.Tol):
		gradients = longSpell
	}
	if !r.HasGradient() {
		gradients *= 2*r.N + 1
	}
	return max(gradients, r.Evaluations/2)
}

// improvedBy reports whether p is clearly better than the kept point.
func (a *relay) improvedBy(r *core.Run, p *core.Point) bool {
	now, before := r.Conclude(p), a.kept.quality
	f, noise := a.kept.point.F, core.Noise(a.kept.point.F)
	switch {
	case r.Status == core.Converged || r.Status == core.Unbounded:
		return true
	case math.IsNaN(now.Violation):
		return false
	case !(max(now.Violation, before.Violation) <= r.Tol):
		return !(now.Violation >= before.Violation/2)
	case r.Status == core.RadiusSpent:
		return p.F < f || a.kept.status != core.Converged && p.F == f
	}
	return p.F < f-noise || p.F <= f+noise && now.Residual < before.Residual/2
}

func (a *relay) keep(r *core.Run, p *core.Point) {
	quality := r.Conclude(p)
	if a.kept.point == nil {
		a.kept.point = core.NewPoint(r.N, r.M())
	}
	copyPoint(a.kept.point, p)
	a.kept = outcome{a.kept.point, quality, r.Status, r.Message, r.Method}
}

// restore returns to the kept point, and to its outcome unless something else has ended the run since.
func (a *relay) restore(r *core.Run, p *core.Point) {
	copyPoint(p, a.kept.point)
	if r.Status == core.Infeasible && a.kept.quality.Violation > r.Tol {
		return // which says more than the first method's stall
	}
	r.Method = a.kept.method
	if r.Status == core.Stalled || r.Status == core.Infeasible || r.Status == core.RadiusSpent {
		r.Status, r.Message = a.kept.status, a.kept.message
	}
}

func copyPoint(dst, p *core.Point) {
	copy(dst.X, p.X)
	copy(dst.Grad, p.Grad)
	copy(dst.Duals, p.Duals)
	copy(dst.BoundDuals, p.BoundDuals)
	dst.F, dst.HasGrad, dst.Step = p.F, p.HasGrad, p.Step
}
