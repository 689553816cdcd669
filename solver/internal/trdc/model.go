package trdc

import (
	"math"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/trust"
)

const (
	rhoMargin = 0.1    // ε, which the paper adds to the norm of the scaled Hessian
	firstRho  = 0x1p-6 // where ρ starts, as a share of its bound
	// stepsPerCheck is how often a subproblem looks at the clock and the context.
	stepsPerCheck = 8
)

// A model is the subproblem (5), and DCA's way through it. If its region is a
// scaled box, all of its vectors are in the scaled variables.
type model struct {
	run       *core.Run
	pool      *blas.Pool
	published bool
	maxSteps  int
	zeta      float64 // the paper's scaling of f, which cancels everywhere but in ε and in test (11)

	hessian  trust.Curvature
	region   region
	box      *box // the region, if it is one
	gradient []float64
	rhoBound float64
	noise    float64 // in a slope
	residual float64 // of f, at the model's center
	first    float64 // the residual at the start of the run

	// The step so far, with ∇m and m − f there.
	p, grad []float64
	value   float64
	rho     float64
	steps   int

	// A candidate for p, the move to it, and the Hessian times that move.
	next, move, image []float64
	spare             [4][]float64
}

// A proposal describes the move to model.next.
type proposal struct {
	blas.Step
	curvature float64
}

// change returns what the move adds to the model.
func (p proposal) change() float64 { return p.Slope + p.curvature/2 }

func newModel(r *core.Run, s Settings) *model {
	m := &model{run: r, pool: r.Pool, published: s.Published, maxSteps: s.Steps}
	allocate(r.N, &m.gradient, &m.p, &m.grad, &m.next, &m.move, &m.image)
	if !s.Published {
		allocate(r.N, &m.spare[0], &m.spare[1], &m.spare[2], &m.spare[3])
	}
	if r.BoundsOnly() {
		m.box = newBox(r)
		m.region = m.box
	} else {
		m.region = newBallInSet(r)
	}
	return m
}

func allocate(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		*v = blas.NewVector(n)
	}
}

func (m *model) begin(zeta float64) {
	m.zeta, m.first = max(zeta, 0x1p-500), 0
	clear(m.p)
}

// moveTo makes this the model of f at the point.
func (m *model) moveTo(at *trust.Point, radius float64) {
	m.hessian.MoveTo(m.run, at.X)
	m.region.moveTo(at.X)
	copy(m.gradient, at.Grad)
	m.noise = m.region.noise(at.Grad)
	m.residual, m.first = at.Residual, max(m.first, at.Residual)
	if m.published {
		m.rhoBound = m.hessian.Norm() + rhoMargin/m.zeta
		return
	}
	if m.box != nil {
		m.box.equilibrate(&m.hessian, m.gradient, radius)
	}
	if m.rhoBound = m.hessian.Norm(); m.rhoBound == 0 {
		m.rhoBound = m.pool.Norms(m.gradient).Max / radius
	}
}

// minimize leaves in p a step that lowers the model, or zero if it finds none.
func (m *model) minimize(radius float64) {
	m.region.setRadius(radius)
	if m.published {
		copy(m.next, m.p)
	}
	clear(m.p)
	copy(m.grad, m.gradient)
	m.value, m.steps, m.rho = 0, 0, firstRho*m.rhoBound
	switch {
	case m.published:
		m.plainDCA()
	case m.box != nil:
		m.conjugateDCA()
	default:
		m.inertialDCA()
	}
}

// goesOn reports whether the subproblem may take another product. The limit
// does not hold until the model has fallen.
func (m *model) goesOn() bool {
	if m.steps%stepsPerCheck == stepsPerCheck-1 {
		m.run.Interrupted()
	}
	return (m.steps < m.maxSteps || m.value == 0) && !m.run.Halted()
}

// product sets image to the Hessian times v, and returns v·image.
func (m *model) product(v []float64) float64 {
	m.steps++
	return m.hessian.MulVec(m.image, v)
}

// dcaStep proposes P(q/ρ), where q = ρp − ∇m(p) is the gradient of the function that is subtracted.
func (m *model) dcaStep() proposal {
	move := m.propose(m.region.descend(m.next, m.p, m.grad, 1/m.rho))
	return m.denoised(move, -m.rho*move.Squared)
}

// denoised replaces the slope by the bound that the projection implies, if noise
// can explain their difference. Near a solution the gradient is almost normal
// to the set, so that a computed slope is little else.
func (m *model) denoised(move proposal, bound float64) proposal {
	if math.Abs(move.Slope-bound) < m.noise {
		move.Slope = bound
	}
	return move
}

func (m *model) propose(step blas.Step) proposal {
	m.pool.AddScaled(m.move, m.next, -1, m.p)
	return proposal{step, m.product(m.move)}
}

// proposeNext is propose for a next that does not come with its sums.
func (m *model) proposeNext() proposal {
	slope, norms := m.pool.StepSums(m.next, m.p, m.grad)
	return m.propose(blas.Step{Slope: slope, Squared: norms.Squared})
}

func (m *model) accept(move proposal) {
	m.p, m.next = m.next, m.p
	m.pool.AddScaled(m.grad, m.grad, 1, m.image)
	m.value += move.change()
}

// guaranteedFall is the right side of (8).
func (m *model) guaranteedFall() float64 {
	return m.rhoBound * m.pool.Norms(m.p).Squared / (2 * float64(m.maxSteps))
}

// stationarity returns ‖P(p − length·∇m) − p‖₂. It overwrites next.
func (m *model) stationarity(length float64) float64 {
	return math.Sqrt(m.region.descend(m.next, m.p, m.grad, length).Squared)
}
