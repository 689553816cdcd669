package newton

import (
	"math"

	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// maxInteriorSteps ends a crossing that does not converge.
	maxInteriorSteps = 50
	// keptShare is the part of a slack or a dual that one step must leave.
	keptShare = 0.02
)

// An interior minimizes a convex model over the box by Mehrotra's
// predictor-corrector method, in about ten factorizations at any size. Unlike
// in his, a bound stops only its own variable and not the whole step, and a
// search on the barrier function makes that safe.
type interior struct {
	model    *model
	box      *box
	factor   *factor
	barriers []barrier

	from       *iterate
	now, trial iterate // with the model's value, less f, and its gradient
	direction  []float64
}

// A barrier is one finite bound of a variable that is not fixed. Its slack is sign·(x − bound).
type barrier struct {
	variable    int
	sign, bound float64
	slack, dual float64
	// goal is what the step should make of slack·dual, and dualMove the dual's part of the step.
	goal, dualMove float64
}

func newInterior(m *model, b *box, f *factor) *interior {
	in := &interior{model: m, box: b, factor: f, barriers: make([]barrier, 0, countBarriers(m.run))}
	allocate(m.run.N, &in.direction, &in.now.x, &in.now.g, &in.trial.x, &in.trial.g)
	return in
}

// cross returns the model's minimizer up to the given residual, or nil.
func (in *interior) cross(from *iterate, residual float64) []float64 {
	r := in.model.run
	if !in.enter(from) {
		return nil
	}
	for range maxInteriorSteps {
		if !in.step() || r.Pool.BoxResidual(in.now.x, in.now.g, in.box.lower, in.box.upper).Max <= residual {
			break
		}
	}
	// A variable lands on the bound that a step along its own axis would reach.
	for k := range in.barriers {
		if b := &in.barriers[k]; b.slack*in.model.scale[b.variable] < b.sign*in.now.g[b.variable] {
			in.now.x[b.variable] = b.bound
		}
	}
	return in.now.x
}

// enter pushes the iterate off its bounds, and gives each bound a dual.
func (in *interior) enter(from *iterate) bool {
	in.from, in.barriers = from, in.barriers[:0]
	x := in.now.x
	copy(x, from.x)
	push, mu := 0.1*max(in.model.run.Pool.Norms(x).Max, 0.01), 0.0
	for i, lower := range in.box.lower {
		upper := in.box.upper[i]
		for side, bound := range [2]float64{lower, upper} {
			if isFixed(lower, upper) || !core.Finite(bound) {
				continue
			}
			sign, least := float64(1-2*side), smaller(push, 0.25*(upper-lower))
			if sign*(x[i]-bound) < least {
				x[i] = bound + sign*least
			}
			mu += math.Abs(from.g[i]) * least
			in.barriers = append(in.barriers, barrier{variable: i, sign: sign, bound: bound})
		}
	}
	mu /= float64(len(in.barriers))
	for k := range in.barriers {
		b := &in.barriers[k]
		b.slack = b.sign * (x[b.variable] - b.bound)
		b.dual = mu / b.slack
	}
	in.evaluate(&in.now)
	return mu > 0
}

func (in *interior) evaluate(p *iterate) {
	pool, move := in.model.run.Pool, in.model.work
	pool.AddScaled(move, p.x, -1, in.from.x)
	in.model.multiply(p.g, move)
	p.f = pool.Dot(in.from.g, move) + pool.Dot(p.g, move)/2
	pool.AddScaled(p.g, p.g, 1, in.from.g)
}

// step takes one predictor-corrector step, and reports whether it could.
func (in *interior) step() bool {
	if in.model.run.Interrupted() || !in.refactor() {
		return false
	}
	gap := 0.0
	for k := range in.barriers {
		b := &in.barriers[k]
		b.goal, gap = 0, gap+b.slack*b.dual
	}
	if gap <= 1e-15*math.Abs(in.now.f) {
		return false // what is left of the residual is rounding
	}
	in.solve()
	shrink, mean := in.predictedGap()/gap, gap/float64(len(in.barriers))
	mu := max(shrink*shrink*shrink, 0.01) * mean
	for k := range in.barriers {
		b := &in.barriers[k]
		b.goal = mu - b.sign*in.direction[b.variable]*b.dualMove
	}
	in.solve()
	if in.search(mu, 0.5) {
		return true
	}
	// Without the corrector, the direction is sure to lower the barrier function.
	mu = max(mu, 0.2*mean)
	for k := range in.barriers {
		in.barriers[k].goal = mu
	}
	in.solve()
	return in.search(mu, 1e-4)
}

// refactor factors the Hessian plus the barrier's curvature.
func (in *interior) refactor() bool {
	f := in.factor
	for i, lower := range in.box.lower {
		f.held[i], f.added[i] = isFixed(lower, in.box.upper[i]), 1e-13*in.model.scale[i]
	}
	for k := range in.barriers {
		b := &in.barriers[k]
		f.added[b.variable] += b.dual / b.slack
	}
	return f.compute()
}

// solve sets the direction and the duals' moves that lead to the goals.
func (in *interior) solve() {
	scaleTo(in.direction, -1, in.now.g)
	for k := range in.barriers {
		b := &in.barriers[k]
		in.direction[b.variable] += b.sign * b.goal / b.slack
	}
	in.factor.solve(in.direction)
	for k := range in.barriers {
		b := &in.barriers[k]
		b.dualMove = (b.goal-b.dual*b.sign*in.direction[b.variable])/b.slack - b.dual
	}
}

// predictedGap returns the sum of slack·dual after the longest step that leaves none of them negative.
func (in *interior) predictedGap() (gap float64) {
	primal, dual := 1.0, 1.0
	for k := range in.barriers {
		b := &in.barriers[k]
		if move := b.sign * in.direction[b.variable]; b.slack+primal*move < 0 {
			primal = -b.slack / move
		}
		if b.dual+dual*b.dualMove < 0 {
			dual = -b.dual / b.dualMove
		}
	}
	for k := range in.barriers {
		b := &in.barriers[k]
		gap += (b.slack + primal*b.sign*in.direction[b.variable]) * (b.dual + dual*b.dualMove)
	}
	return gap
}

// search backtracks on the barrier function, and reports whether it moved.
func (in *interior) search(mu, shortest float64) bool {
	for t := 1.0; t >= shortest; t /= 2 {
		relief := mu * in.placeTrial(t)
		in.evaluate(&in.trial)
		if in.trial.f-relief <= in.now.f+1e-13*math.Abs(in.now.f) {
			in.now, in.trial = in.trial, in.now
			for k := range in.barriers {
				b := &in.barriers[k]
				b.slack, b.dual = b.sign*(in.now.x[b.variable]-b.bound), larger(b.dual+t*b.dualMove, keptShare*b.dual)
			}
			return true
		}
	}
	return false
}

// placeTrial sets the trial point, and returns by how much the logarithms of its slacks have grown.
func (in *interior) placeTrial(t float64) (logs float64) {
	x := in.trial.x
	in.model.run.Pool.AddScaled(x, in.now.x, t, in.direction)
	for k := range in.barriers {
		if b := &in.barriers[k]; b.sign*(x[b.variable]-b.bound) < keptShare*b.slack {
			x[b.variable] = shortOf(b.bound, in.now.x[b.variable], keptShare)
		}
	}
	product := 1.0
	for k := range in.barriers {
		b := &in.barriers[k]
		if product *= b.sign * (x[b.variable] - b.bound) / b.slack; product < 1e-100 || product > 1e100 {
			logs, product = logs+math.Log(product), 1
		}
	}
	return logs + math.Log(product)
}
