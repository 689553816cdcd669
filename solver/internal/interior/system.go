package interior

import (
	"errors"
	"math"

	"github.com/goopt/goopt/blas/sparse"
	"github.com/goopt/goopt/solver/internal/core"
)

const (
	firstShift, leastShift, mostShift = 1e-4, 1e-20, 1e40
	looseThreshold, tightThreshold    = 1e-8, 1e-2
	maxRefinements                    = 8
	// A solve is refined until its residual, relative to the right side, is below
	// accurate. It has failed if that stays above usable.
	accurate, usable = 1e-10, 1e-5
	// habit is the number of factorizations in a row after which a remedy is applied unasked.
	habit = 3
)

// A system is Newton's equation with the slacks and bound multipliers eliminated:
//
//	⎡ H + Σ + shift   Jᵀ          U  ⎤
//	⎢ J               −1/Σ − soft     ⎥
//	⎣ Uᵀ                          ∓1 ⎦
//
// U borders the Hessian's terms of rank one, so that they cause no fill.
type system struct {
	*model
	matrix *sparse.Symmetric
	ldl    *sparse.LDL
	// places has the place in the matrix of each entry of H, then J, then U.
	places  []int32
	omitted []bool // fixed variables and rows without bounds
	// diagonal is that of the matrix without shift and soft.
	diagonal  []float64
	negatives int // how many negative eigenvalues make the step one of descent

	shift, lastShift float64
	soft             float64
	singularRuns     int
	shiftedRuns      int
	threshold        float64

	rhs, solution, misfit, candidate []float64
}

// analyze lays out the matrix and orders it.
func (s *system) analyze(md *model) error {
	h := md.run.HessianPattern()
	size := md.n + md.m + len(h.Outer)
	entries := len(h.Matrix.Rows) + len(md.rows)
	rows, cols := append(make([]int32, 0, entries), h.Matrix.Rows...), make([]int32, 0, entries)
	for j := range md.n {
		for range h.Matrix.Start[j+1] - h.Matrix.Start[j] {
			cols = append(cols, int32(j))
		}
	}
	for k, i := range md.rows {
		rows, cols = append(rows, int32(md.n+i)), append(cols, int32(md.cols[k]))
	}
	for k, term := range h.Outer {
		for _, j := range term.Index {
			rows, cols = append(rows, int32(md.n+md.m+k)), append(cols, int32(j))
		}
	}
	s.model, s.omitted = md, make([]bool, size)
	copy(s.omitted, md.fixed[:md.n])
	for i, scale := range md.rowScale {
		s.omitted[md.n+i] = scale == 0
	}
	for k := range rows {
		// An omitted variable must not join its neighbours in the ordering.
		if s.omitted[rows[k]] {
			cols[k] = rows[k]
		} else if s.omitted[cols[k]] {
			rows[k] = cols[k]
		}
	}
	s.matrix, s.places = sparse.NewSymmetric(size, rows, cols)
	for _, v := range []*[]float64{&s.diagonal, &s.rhs, &s.solution, &s.misfit, &s.candidate} {
		*v = make([]float64, size)
	}
	var err error
	s.ldl, err = sparse.Analyze(s.matrix, md.run.Pool, md.run.Interrupted)
	return err
}

// forget drops what earlier factorizations have taught.
func (s *system) forget() {
	s.lastShift, s.singularRuns, s.shiftedRuns, s.threshold = 0, 0, 0, float64(looseThreshold)
}

// assemble fills the matrix. A nil Hessian is zero; sigma has Σ for every part of v.
func (s *system) assemble(h *core.Hessian, jac, sigma []float64) {
	values, pattern := s.matrix.Values, s.run.HessianPattern()
	clear(values)
	if h != nil {
		for k, value := range h.Matrix.Values {
			values[s.places[k]] += value
		}
	}
	places := s.places[len(pattern.Matrix.Values):]
	for k, value := range jac {
		values[places[k]] += s.rowScale[s.rows[k]] * value
	}
	places = places[len(jac):]
	s.negatives = 0
	for k := range pattern.Outer {
		s.diagonal[s.n+s.m+k] = 1
		if h != nil {
			places = s.border(k, &h.Outer[k], places)
		}
	}
	for j := range s.n {
		s.diagonal[j] = values[s.matrix.Start[j]] + sigma[j]
	}
	for at := s.n; at < s.n+s.m; at++ {
		s.diagonal[at] = 0
		if !s.fixed[at] {
			s.diagonal[at] = -1 / sigma[at]
		}
		if !s.omitted[at] {
			s.negatives++
		}
	}
}

func (s *system) border(k int, term *core.OuterTerm, places []int32) (rest []int32) {
	root := math.Sqrt(math.Abs(term.Weight))
	for i, value := range term.Vector {
		s.matrix.Values[places[i]] += root * value
	}
	if term.Weight > 0 {
		s.diagonal[s.n+s.m+k] = -1
		s.negatives++
	}
	return places[len(term.Vector):]
}

// An outcome says what a factorization found.
type outcome int

const (
	descends outcome = iota
	curvesDown
	singular
	broken
)

func (s *system) try(shift, soft float64) outcome {
	s.shift, s.soft = shift, soft
	for at, value := range s.diagonal {
		switch {
		case s.omitted[at]:
			value = 0
		case at < s.n:
			value += shift
		case at < s.n+s.m:
			value -= soft
		}
		s.matrix.Values[s.matrix.Start[at]] = value
	}
	inertia, err := s.ldl.Factor(s.matrix, sparse.Options{Rule: sparse.Indefinite, Fixed: s.omitted, Threshold: s.threshold, Tiny: float64(0)})
	switch {
	case errors.Is(err, sparse.ErrTooLarge):
		s.run.Halt(core.Stalled, tooLarge)
		return broken
	case errors.Is(err, sparse.ErrInterrupted):
		return broken
	case err != nil || inertia.Negative > s.negatives:
		return curvesDown
	case inertia.Zero > 0 || inertia.Negative < s.negatives:
		return singular
	}
	return descends
}

// factor finds a shift, from minShift up, at which the Hessian is positive definite
// along the rows. If those are dependent, it softens them by at least remedy.
func (s *system) factor(minShift, soft, remedy float64) bool {
	shift, growth := minShift, float64(8.0)
	if s.lastShift == 0 {
		growth = 100
	}
	if s.singularRuns >= habit {
		soft = max(soft, remedy)
	}
	if s.shiftedRuns >= habit && s.shiftedRuns%int(float64(habit)) != 0 {
		shift = max(shift, s.lastShift/float64(3))
	}
	for shift < mostShift && !s.run.Interrupted() {
		switch result := s.try(shift, soft); {
		case result == broken:
			return false
		case result == descends:
			s.remember(minShift, soft == remedy)
			return true
		case result == singular && soft < remedy && s.m > 0:
			soft = remedy
		case s.lastShift == 0 && shift < firstShift:
			shift = firstShift
		case shift < s.lastShift/float64(3):
			shift = s.lastShift / float64(3)
		default:
			shift *= growth
		}
	}
	return false
}

func (s *system) remember(minShift float64, softened bool) {
	if s.shift > minShift {
		s.lastShift = max(s.shift, leastShift)
		s.shiftedRuns++
	} else {
		s.shiftedRuns = 0
	}
	if softened {
		s.singularRuns++
	} else {
		s.singularRuns = 0
	}
}

// solve sets the solution for rhs, and reports whether it is accurate enough to use.
// Where refinement is not enough, it factors again with more careful pivots.
func (s *system) solve() bool {
	for {
		if s.refine() {
			return true
		}
		if s.threshold >= tightThreshold {
			return false
		}
		s.threshold = min(tightThreshold, 1e3*s.threshold)
		if s.try(s.shift, s.soft) != descends {
			return false
		}
	}
}

func (s *system) solveRoughly() { s.ldl.Solve(s.solution, s.rhs) }

func (s *system) refine() bool {
	pool := s.run.Pool
	s.solveRoughly()
	size, misfit := pool.Norms(s.rhs).Max, s.measureMisfit(s.solution)
	for range maxRefinements {
		if misfit <= float64(accurate)*size {
			break
		}
		s.ldl.Solve(s.candidate, s.misfit)
		pool.AddScaled(s.candidate, s.solution, 1, s.candidate)
		next := s.measureMisfit(s.candidate)
		if next < misfit {
			s.solution, s.candidate = s.candidate, s.solution
		}
		if !(next < misfit/2) {
			break
		}
		misfit = next
	}
	return misfit <= usable*size || misfit <= 1e-10*min(pool.Norms(s.solution).Max, 1e6*size)
}

func (s *system) measureMisfit(solution []float64) float64 {
	s.matrix.MulVec(s.misfit, solution)
	s.run.Pool.AddScaled(s.misfit, s.rhs, -1, s.misfit)
	return s.run.Pool.Norms(s.misfit).Max
}
