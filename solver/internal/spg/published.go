package spg

import (
	"math"

	"github.com/goopt/goopt/blas"
)

// publishedPasses are the passes for callers of the published program, who may
// count its projections and are owed its norms.
//
// Finding the direction first spares most stopping tests their projection, but
// wastes one at the last iterate. So until one has been spared, an iterate that
// may well be the last is tested first, as in the published program.
type publishedPasses struct {
	*vectors
	search    *Search
	alpha     float64
	spared    bool
	mayBeLast bool
}

// Residual computes P(x − g) − x as written. If the projection fails, the last known norms stand.
func (p *publishedPasses) Residual() blas.Norms {
	r, x := p.run, p.iterate.x
	p.ensure(&p.trial.g)
	moved := p.trial.g // free between line searches
	r.Pool.AddScaled(moved, x, -1, p.iterate.g)
	if !r.Project(moved) {
		return p.search.Residual
	}
	_, norms := r.Pool.StepSums(moved, x, x)
	return norms
}

func (p *publishedPasses) Direction(length float64) blas.Step {
	if s := p.search; !p.spared && p.mayBeLast {
		if s.measure(); s.passed() {
			return blas.Step{}
		}
	}
	return p.vectors.Direction(length)
}

func (p *publishedPasses) Try(alpha float64) float64 {
	p.alpha = alpha
	return p.vectors.Try(alpha)
}

func (p *publishedPasses) Secant() (ss, sy float64) {
	ss, sy = p.vectors.Secant()
	s := p.search
	descent := -p.alpha * s.move.Slope
	atLineMinimum := math.Abs(sy-descent) <= 0.01*descent
	stoppedEarlyBySet := p.run.Iterations <= 2 && s.move.Squared < -0.99*s.Step*s.move.Slope
	nearTolerance := s.Residual.Max < 1e3*max(s.TolMax, s.TolTwo)
	p.spared = p.spared || !s.measured
	p.mayBeLast = atLineMinimum || stoppedEarlyBySet || nearTolerance
	return ss, sy
}
