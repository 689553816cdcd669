package nmtr

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/blas/sparse"
	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/trust"
)

const (
	// A Hessian is factored if that takes at most this many operations for each of its entries.
	maxFlopsPerEntry = 5000
	// A shifted step is taken once it forgoes at most this share of the best fall in the model.
	shiftTolerance = 0.3
	// shiftAim is the length, as a share of the radius, that the shifts aim at.
	shiftAim  = 0.95
	maxShifts = 40
	// loosestForcing is the most of the gradient that conjugate gradients may leave.
	loosestForcing = 0.1
)

// hessian is the model whose matrix is the objective's own.
type hessian struct {
	run       *core.Run
	free      *freeVariables
	curvature trust.Curvature
	x         []float64
	stale     bool // curvature is not yet that at x

	factor   *sparse.LDL // nil where conjugate gradients are cheaper
	analyzed bool
	shift    float64 // that of the last step

	residual, direction, image []float64
}

func newHessian(r *core.Run, free *freeVariables) *hessian {
	return &hessian{run: r, free: free, residual: blas.NewVector(r.N), direction: blas.NewVector(r.N), image: blas.NewVector(r.N)}
}

func (h *hessian) reset(x []float64)          { h.x, h.stale, h.shift = x, true, 0 }
func (h *hessian) advance(_, to *trust.Point) { h.x, h.stale = to.X, true }

func (h *hessian) minimize(d, g []float64, radius float64) step {
	if h.stale {
		h.curvature.MoveTo(h.run, h.x)
		h.stale = false
	}
	if matrix := h.curvature.Matrix(); matrix != nil && h.worthFactoring(matrix) {
		if s, found := h.shiftedNewton(d, g, radius); found {
			return s
		}
	}
	return h.steihaug(d, g, radius)
}

func (h *hessian) worthFactoring(matrix *core.Hessian) bool {
	if !h.analyzed && len(matrix.Outer) == 0 {
		factor, err := sparse.Analyze(matrix.Matrix, h.run.Pool, h.run.Interrupted)
		h.analyzed = !errors.Is(err, sparse.ErrInterrupted)
		if err == nil && factor.Flops() <= maxFlopsPerEntry*float64(len(matrix.Matrix.Values)) {
			h.factor = factor
		}
	}
	return h.factor != nil
}

// shiftedNewton solves (B + λI)·d = −g, with a λ that makes the matrix definite and
// d short enough. That is the step of Nocedal and Yuan, which the paper refers to.
func (h *hessian) shiftedNewton(d, g []float64, radius float64) (s step, found bool) {
	pool, trial := h.run.Pool, h.direction
	low, high := 0.0, 1.1*(math.Sqrt(pool.Norms(g).Squared)/radius+h.curvature.Norm())
	shift, last := 0.0, h.shift
	for range maxShifts {
		guess := last
		switch _, err := h.factor.Factor(h.curvature.Matrix().Matrix, sparse.Options{Shift: shift, Fixed: h.free.fixed}); {
		case errors.Is(err, sparse.ErrNotDefinite):
			low = shift
		case err != nil:
			return s, found
		default:
			h.factor.Solve(trial, g)
			squared, descent := pool.Norms(trial).Squared, pool.Dot(g, trial)
			if squared <= radius*radius && descent > 0 {
				floats.ScaleTo(d, -1, trial)
				s, found = step{(descent + shift*squared) / 2, shift > 0 && 2*math.Sqrt(squared) >= radius}, true
				h.shift, high = shift, shift
				if shift*(radius*radius-squared) <= shiftTolerance*(descent+shift*radius*radius) {
					return s, true
				}
			} else {
				low = shift
			}
			h.factor.Solve(h.image, trial)
			guess = shift + squared/pool.Dot(trial, h.image)*(math.Sqrt(squared)/(shiftAim*radius)-1)
		}
		if found && high-low <= shiftTolerance*high {
			break
		}
		if shift = guess; !(guess > low && guess < high) {
			shift = max(math.Sqrt(low)*math.Sqrt(high), 1e-3*high)
		}
	}
	return s, found
}

// steihaug runs conjugate gradients until they converge, leave the trust region
// or meet a curvature that is not positive.
func (h *hessian) steihaug(d, g []float64, radius float64) (s step) {
	pool := h.run.Pool
	clear(d)
	copy(h.residual, g)
	copy(h.direction, g) // the direction is kept reversed
	size := pool.Dot(g, g)
	target := max(size*min(loosestForcing*loosestForcing, math.Sqrt(size)), 0.01*h.run.Tol*h.run.Tol)
	dd, dp, pp := 0.0, 0.0, size // the products of d and the direction
	for k := 0; k < 100+10*len(d) && !h.run.Interrupted(); k++ {
		curvature := h.curvature.MulVec(h.image, h.direction)
		length := size / curvature
		if room := toBoundary(dd, dp, pp, radius); !(length > 0 && length < room) {
			length, s.boundary = room, true
		}
		pool.AddScaled(d, d, -length, h.direction)
		s.fall += length * (size - length*curvature/2)
		pool.AddScaled(h.residual, h.residual, -length, h.image)
		h.free.keep(h.residual)
		previous := size
		if size = pool.Dot(h.residual, h.residual); s.boundary || !(size > target) {
			break
		}
		beta := size / previous
		dd, dp, pp = dd+length*(2*dp+length*pp), beta*(dp+length*pp), size+beta*beta*pp
		pool.AddScaled(h.direction, h.residual, beta, h.direction)
	}
	return s
}

// toBoundary returns the t ≥ 0 with ‖d + t·p‖ = radius, from d·d, d·p and p·p.
func toBoundary(dd, dp, pp, radius float64) float64 {
	room := max(radius*radius-dd, 0)
	return room / (dp + math.Hypot(dp, math.Sqrt(pp)*math.Sqrt(room)))
}
