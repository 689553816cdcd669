package lbfgs

import "github.com/goopt/goopt/solver/internal/core"

const (
	// The estimate B of the Hessian's diagonal stays within these limits.
	leastCurvature, mostCurvature = 1e-100, 1e100
	// leastShrinkage is the share of an entry of B that one update must leave.
	leastShrinkage = 1e-8
	// maxDrift is the spread of B·D at which D is set to B⁻¹. A scaling that
	// changed at every step would spoil the conjugacy of the steps.
	maxDrift = 8
)

// products are the inner products of a pair (s, y) with a vector v, over the
// free variables: s·v and y·D·v, for the diagonal scaling D.
type products struct{ s, y float64 }

// A model is the small part of the inverse BFGS matrix, the same on all ranks.
// Its pairs are numbered by age, the oldest first, and after them comes the trial's.
type model struct {
	memory, count int
	// scale·D is the matrix that the pairs update.
	scale float64

	// sums holds the scalars of a trial point, and then a table: for each pair j
	// its y's products with the pairs up to j, and last the gradient's with all.
	sums   []float64
	maxima [maximaCount]float64

	// The direction is Σ sFactor·s + D·(Σ yFactor·y − scale·g).
	sFactors, yFactors []float64
	// The next direction's pass updates B if learning, and then D if rescaling.
	update              diagonalUpdate
	learning, rescaling bool
	justRescaled        bool
}

// The scalars at the head of sums.
const (
	objectiveSum = iota
	oldSlopeSum  // g·s at the start of the step
	newSlopeSum  // g·s at its end
	sBsSum
	yHySum // y·B⁻¹·y
	scalarSums
)

// The maxima of a trial point.
const (
	residualMax = iota
	rateMax     // the reciprocal of the length at which a free variable first meets a bound
	highRatioMax
	minusLowRatioMax
	maximaCount
)

// cell returns the place in sums of the products of pair i with column j.
func cell(i, j int) int { return scalarSums + j*(j+1) + 2*i }

func newModel(memory int) *model {
	return &model{
		memory: memory, sums: make([]float64, cell(0, memory+2)),
		sFactors: make([]float64, memory), yFactors: make([]float64, memory),
	}
}

func (m *model) reset(scale float64) {
	m.count, m.scale, m.sFactors, m.yFactors = 0, scale, m.sFactors[:0], m.yFactors[:0]
	m.learning, m.rescaling = false, false
}

// table returns the part of sums that a trial point fills.
func (m *model) table() []float64 { return m.sums[:cell(m.count+1, m.count+1)] }

func (m *model) at(i, j int) products { return products{m.sums[cell(i, j)], m.sums[cell(i, j)+1]} }

// curvature returns s·y of a pair, or zero if the pair is unfit on the free variables.
func (m *model) curvature(pair int) float64 {
	if own := m.at(pair, pair); own.s > 0 && own.s/own.y > 0 && core.Finite(own.s/own.y) {
		return own.s
	}
	return 0
}

// admit keeps the trial's pair, if it is fit, and finds the next direction. It
// reports whether the oldest pair had to go.
func (m *model) admit() (dropped bool) {
	gradient, end := m.count+1, m.count
	if sy := m.curvature(end); sy > 0 {
		m.scale, end = sy/m.at(end, end).y, end+1
		m.planScaling(sy)
	}
	first := max(end-m.memory, 0)
	m.count = end - first
	m.recurse(first, gradient)
	return first > 0
}

// planScaling prepares the update of Gilbert and Lemaréchal (1989): B is scaled
// to the pair's Rayleigh quotient, and then takes the diagonal of its BFGS update.
func (m *model) planScaling(sy float64) {
	m.update = diagonalUpdate{
		growth: m.sums[yHySum] / sy, bySBS: 1 / m.sums[sBsSum], bySY: 1 / sy,
		keep: leastShrinkage, least: leastCurvature, most: mostCurvature,
	}
	m.learning = m.update.growth > 0 && core.Finite(m.update.growth+m.update.bySBS+m.update.bySY)
	m.rescaling = m.learning && !m.justRescaled && m.maxima[highRatioMax] > -maxDrift*m.maxima[minusLowRatioMax]
}

// directionFormed follows the pass that used the factors and the plan.
func (m *model) directionFormed() {
	if m.rescaling {
		m.scale = 1
	}
	m.justRescaled, m.learning, m.rescaling = m.rescaling, false, false
}

// recurse is the two-loop recursion over count pairs, from the given one on.
func (m *model) recurse(first, gradient int) {
	alpha, sFactors := m.yFactors[:m.count], m.sFactors[:m.count]
	// The first loop forms q = g − Σ α·y.
	for i := m.count - 1; i >= 0; i-- {
		sq := m.at(first+i, gradient).s
		for j := i + 1; j < m.count; j++ {
			sq -= alpha[j] * m.at(first+i, first+j).s
		}
		alpha[i], sFactors[i] = 0, 0
		if sy := m.curvature(first + i); sy > 0 {
			alpha[i] = sq / sy
		}
	}
	// The second forms r = scale·D·q − Σ sFactor·s, which is minus the direction.
	for i := range m.count {
		sy := m.curvature(first + i)
		if sy == 0 {
			continue
		}
		yr := m.at(first+i, gradient).y
		for j, a := range alpha {
			yr -= a * m.at(first+min(i, j), first+max(i, j)).y
		}
		yr *= m.scale
		for j, factor := range sFactors[:i] {
			yr -= factor * m.at(first+j, first+i).s
		}
		sFactors[i] = yr/sy - alpha[i]
	}
	for i := range alpha {
		alpha[i] *= m.scale
	}
	m.yFactors, m.sFactors = alpha, sFactors
}
