// Package auglag is an augmented Lagrangian method for
//
//	minimize f(x)  subject to  lower ≤ c(x) ≤ upper,  x in a convex set.
//
// It follows Birgin and Martínez, "Practical Augmented Lagrangian Methods for
// Constrained Optimization" (2014): the set stays in the subproblem, and only the
// rows are penalized. It departs from them in giving each row its own penalty,
// and in applying the unscaled test of package core after every inner iteration.
package auglag

import (
	"context"
	"math"

	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/lbfgs"
	"github.com/goopt/goopt/solver/internal/newton"
	"github.com/goopt/goopt/solver/internal/spg"
)

const (
	// A row whose error does not shrink to this share of the last has its penalty multiplied by growth.
	wantedShare, growth = 0.25, 10
	largestDual         = 1e20
	// A subproblem is given up if its violation grows to this many times that at its start.
	runaway = 1e3
	// doubtAfter and giveUpAfter count rounds without progress.
	doubtAfter, giveUpAfter = 4, 12
	// maxPolish is how many rounds may follow the first solution, to close the duality gap.
	maxPolish = 2
)

// Method is the augmented Lagrangian method.
type Method struct {
	run    *core.Run
	l      *lagrangian
	inner  *core.Run
	solver core.Method
	point  *core.Point // of the subproblem
	best   core.Incumbent

	anchor, scales []float64 // where the subproblem started; of the rows
	objScale       float64
	misses         []float64 // of each row, in the last round
	tolerance      float64   // of the subproblem
	ceiling        float64   // on the violation within the subproblem
}

// New returns the method.
func New() *Method { return &Method{} }

// innerMethod picks the method for a problem without rows.
func innerMethod(r *core.Run) core.Method {
	switch {
	case !r.BoundsOnly():
		return spg.New(0)
	case r.Hess != nil || r.HessVec != nil:
		return newton.New()
	}
	return lbfgs.New(0)
}

// Solve implements core.Method.
func (m *Method) Solve(r *core.Run, p *core.Point) {
	if m.run != r {
		m.allocate(r)
	}
	if r.Constraints == nil {
		m.solver.Solve(r, p)
		return
	}
	if !m.open(p) {
		return
	}
	record, idle, doubts, polished := math.Inf(1), 0, 0, 0
	for !r.Halted() {
		quality := m.round()
		if idle++; max(quality.Violation, quality.Residual) < 0.9*record {
			record, idle = max(quality.Violation, quality.Residual), 0
		}
		switch {
		case m.best.Meets(r.Tol):
			if polished++; polished > maxPolish {
				r.Halt(core.Converged, "")
			}
		case idle >= doubtAfter && doubts < 2 && !m.best.Feasible():
			record, idle, doubts = math.Inf(1), 0, doubts+1
			m.seekFeasible(doubts == 2)
		case idle >= giveUpAfter:
			m.best.HaltStalled()
		}
	}
}

func (m *Method) allocate(r *core.Run) {
	*m = Method{run: r}
	if r.Constraints == nil {
		m.solver = innerMethod(r)
		return
	}
	m.l = newLagrangian(r)
	m.inner = r.Inner(m.l.problem())
	m.inner.Observer = m.observe
	m.solver, m.point = innerMethod(m.inner), core.NewPoint(r.N, 0)
	m.anchor, m.scales, m.misses = make([]float64, r.N), make([]float64, r.M()), make([]float64, r.M())
}

// open evaluates the start and chooses the first penalties. It reports whether the run goes on.
func (m *Method) open(p *core.Point) bool {
	r, l := m.run, m.l
	if !r.StartConstrained(p, l.c, l.jac) {
		return false
	}
	copy(m.point.X, p.X)
	copy(l.x, p.X)
	copy(l.grad, p.Grad)
	l.f, l.complete, l.weight = p.F, true, 1
	clear(l.estimates)
	if p.Warm {
		copy(l.estimates, p.Duals)
	}
	copy(l.duals, l.estimates)
	l.combine(m.point.Grad)
	m.best.Begin(r, p)
	quality := r.KKT(l.x, m.point.Grad, l.c, l.duals)
	m.offer(quality)
	if quality.Meets(r.Tol) {
		r.Halt(core.Converged, "")
	}
	m.objScale = r.Scales(m.scales, l.grad, l.jac, 1)
	m.resetPenalties()
	m.tolerance = 1e-2 / m.objScale
	if p.Warm {
		m.tolerance = min(m.tolerance, 0.1*max(quality.Residual, quality.Violation))
	}
	return !r.Halted()
}

// resetPenalties balances the penalty against the objective at the latest point.
func (m *Method) resetPenalties() {
	l, rows, squares := m.l, m.run.Constraints, 0.0
	for i, value := range l.c {
		miss := m.scales[i] * max(0, rows.Lower[i]-value, value-rows.Upper[i])
		squares += miss * miss
	}
	penalty := min(max(10*max(1, math.Abs(m.objScale*l.f))/max(1, squares/2), 1e-4), 1e6)
	for i, scale := range m.scales {
		l.penalties[i], m.misses[i] = penalty*scale*scale/m.objScale, math.Inf(1)
	}
}

// round solves one subproblem, and updates the multipliers and the penalties.
func (m *Method) round() core.Quality {
	r, l := m.run, m.l
	copy(m.anchor, m.point.X)
	m.ceiling = runaway * max(1, m.scaledViolation())
	m.minimize(max(m.tolerance, r.Tol/2))
	ranAway := m.inner.Status == core.Stopped || m.inner.Status == core.Unbounded || m.inner.Status == core.EvaluationError
	if r.Halted() || ranAway || !l.visit(m.point.X) {
		copy(m.point.X, m.anchor)
		for i := range l.penalties {
			l.penalties[i] *= growth * growth
		}
		return core.Quality{Residual: math.Inf(1), Violation: math.Inf(1)}
	}
	m.best.Diverged(l.x, l.f, l.grad, l.c, l.jac, m.inner.Status == core.Stalled)
	l.penalize()
	l.combine(m.point.Grad)
	quality := r.KKT(l.x, m.point.Grad, l.c, l.duals)
	worst := m.updatePenalties()
	for i, dual := range l.duals {
		l.estimates[i] = min(max(dual, -largestDual), largestDual)
	}
	m.tolerance = min(m.tolerance/3, worst/10/m.objScale)
	return quality
}

// updatePenalties raises those of the rows that lag. It returns the largest
// scaled error of a row, in feasibility or complementarity.
func (m *Method) updatePenalties() (worst float64) {
	l, tol := m.l, m.run.Tol
	last, unscaled := 0.0, 0.0
	for i, dual := range l.duals {
		miss := math.Abs(dual-l.estimates[i]) / l.penalties[i]
		last, unscaled = max(last, m.misses[i]), max(unscaled, miss)
		m.misses[i] = m.scales[i] * miss
		worst = max(worst, m.misses[i])
	}
	for i, miss := range m.misses {
		switch {
		case unscaled <= tol && m.inner.Status == core.Stalled:
			// Rounding in the rows, times the penalty, is what keeps the gradient large.
			l.penalties[i] /= growth
		case unscaled > tol/2 && worst > wantedShare*last && miss >= 1e-2*worst:
			l.penalties[i] *= growth
		}
	}
	return worst
}

// minimize runs the inner method from m.point.X.
func (m *Method) minimize(tolerance float64) {
	l, p := m.l, m.point
	m.inner.Begin(context.Background())
	m.inner.Tol, m.inner.MaxIter = tolerance, m.innerLimit()
	if !l.visit(p.X) {
		m.inner.Halt(core.EvaluationError, "")
		return
	}
	p.F, p.HasGrad = l.weight*l.f+l.penalize(), true
	l.combine(p.Grad)
	m.solver.Solve(m.inner, p)
	m.run.Projections += m.inner.Projections
	if m.inner.Status == core.EvaluationError {
		m.run.Fail(m.inner.Err)
	}
}

// innerLimit ends a subproblem that crawls, so that better multipliers can help.
func (m *Method) innerLimit() int {
	if m.inner.Hess != nil || m.inner.HessVec != nil {
		return 500
	}
	return 5000 + 10*m.run.N
}

// observe takes each iterate of the inner method as one of the whole run.
func (m *Method) observe(p core.Progress) (stop bool) {
	r, l := m.run, m.l
	if p.Iteration == 0 {
		r.Halt(r.Spent(), "")
	}
	if r.Halted() || p.Iteration == 0 || !l.visit(p.X) {
		return r.Halted()
	}
	r.Iterations++
	if l.weight == 0 {
		m.offer(r.KKT(l.x, l.grad, l.c, nil))
	} else {
		m.offer(r.WithRows(p.Residual, l.c, l.duals))
	}
	r.Halt(r.Spent(), "")
	return r.Halted() || m.best.Diverged(l.x, l.f, l.grad, l.c, l.jac, false) || m.scaledViolation() > m.ceiling ||
		l.weight == 0 && m.best.Feasible()
}

// offer reports the latest point, keeps it if it is the best, and applies the stopping test.
func (m *Method) offer(quality core.Quality) {
	l, duals := m.l, m.l.duals
	if l.weight == 0 {
		duals = l.estimates
	}
	m.best.Offer(l.x, l.f, l.grad, l.c, duals, quality)
	m.run.Report(l.x, l.f, quality.Residual, quality.Violation)
	if quality.Meets(m.run.Tol) && l.gap() <= 0.1*m.run.Tol*max(1, math.Abs(l.f)) {
		m.run.Halt(core.Converged, "")
	}
}

func (m *Method) scaledViolation() (violation float64) {
	rows := m.run.Constraints
	for i, value := range m.l.c {
		violation = max(violation, m.scales[i]*max(rows.Lower[i]-value, value-rows.Upper[i]))
	}
	return violation
}
