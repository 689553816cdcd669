package solver

import "github.com/goopt/goopt/solver/internal/core"

// followFadingSlope goes on, with ever tighter tolerances, from a solution that
// may be one only because its variables are huge. Under general constraints that
// would tighten the rows too, so there it is left to the method.
func (a *relay) followFadingSlope(m *method, r *core.Run, p *core.Point) {
	const rounds = 4
	if r.Constraints != nil || r.Split() || !r.HasGradient() {
		return
	}
	from := p.F
	for round := 0; round < rounds && r.Status == core.Converged && r.Fading(p.X, p.F, r.Tol); round++ {
		a.keep(r, p)
		if r.Status != core.Converged || !r.Fading(p.X, p.F, a.kept.quality.Residual) || !a.tighten(m, r, p) {
			break
		}
	}
	r.Followed(from, p.F)
}

// tighten runs the method for a spell from the kept solution, and returns to that unless it finds a lower one.
func (a *relay) tighten(m *method, r *core.Run, p *core.Point) (lower bool) {
	const factor = 1e-3
	r.Note("the residual is small, but not beside the size of the variables, so the run goes on")
	tol, limit := r.Tol, r.MaxEval
	r.Tol, r.MaxEval = factor*a.kept.quality.Residual, r.Evaluations+min(limit-r.Evaluations, shortSpell)
	r.Resume()
	a.run(m, r, p)
	r.Tol, r.MaxEval = tol, limit
	if r.Status == core.EvaluationLimit {
		r.Status = core.Stalled
	}
	f := a.kept.point.F
	if r.Conclude(p).Meets(tol) && p.F < f-core.Noise(f) || r.Status == core.Unbounded {
		return true
	}
	a.restore(r, p)
	return false
}
