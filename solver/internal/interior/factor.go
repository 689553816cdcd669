package interior

import (
	"errors"

	"github.com/goopt/goopt/blas/sparse"
	"github.com/goopt/goopt/solver/internal/core"
)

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
	inertia, err := s.ldl.Factor(s.matrix, sparse.Options{Rule: sparse.Indefinite, Fixed: s.omitted, Threshold: s.threshold})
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
// along the rows. If those are dependent, it raises soft to remedy.
func (s *system) factor(minShift, soft, remedy float64) bool {
	if s.singularRuns >= habit {
		soft = max(soft, remedy)
	}
	shift, guess := minShift, s.lastShift/s.shrink
	// While shifts keep being needed and barely fall, a try without one is wasted.
	if s.shiftedRuns >= habit-1 && s.shrink < 9 {
		shift = max(shift, guess)
	}
	for shift < mostShift && !s.run.Interrupted() {
		switch result := s.try(shift, soft); {
		case result == broken:
			return false
		case result == descends:
			s.remember(shift > minShift, shift == guess, soft == remedy)
			return true
		case result == singular && soft < remedy && s.m > 0:
			soft = remedy
		case s.lastShift == 0:
			shift = max(firstShift, 100*shift)
		case shift < guess:
			shift = guess
		case shift == guess:
			shift = 2 * s.lastShift
		default:
			shift *= 8
		}
	}
	return false
}

// safeShift is the least shift to try after a solve has failed.
func (s *system) safeShift() float64 { return max(1e-8, 100*s.shift) }

func (s *system) remember(shifted, guessed, softened bool) {
	s.shrink, s.shiftedRuns, s.singularRuns = min(2*s.shrink, 100), s.shiftedRuns+1, s.singularRuns+1
	if !guessed {
		s.shrink = 2
	}
	if shifted {
		s.lastShift = max(s.shift, leastShift)
	} else {
		s.shiftedRuns = 0
	}
	if !softened {
		s.singularRuns = 0
	}
}

// solve sets the solution for rhs, and reports whether it is accurate enough to use.
// Where refinement is not enough, it factors again with more careful pivots.
func (s *system) solve() bool {
	for !s.refine() {
		if s.threshold >= tightThreshold {
			return false
		}
		s.threshold = min(tightThreshold, 100*s.threshold)
		if s.try(s.shift, s.soft) != descends {
			return false
		}
	}
	return true
}

func (s *system) solveRoughly() {
	s.ldl.Solve(s.solution, s.rhs)
}

func (s *system) refine() bool {
	pool := s.run.Pool
	s.solveRoughly()
	size, misfit := pool.Norms(s.rhs).Max, s.measureMisfit(s.solution)
	for range maxRefinements {
		if misfit <= accurate*size {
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
	// A long solution cannot have a residual below its own rounding error.
	return misfit <= usable*size || misfit <= 1e-10*min(pool.Norms(s.solution).Max, 1e6*size)
}

func (s *system) measureMisfit(solution []float64) float64 {
	s.matrix.MulVec(s.misfit, solution)
	s.run.Pool.AddScaled(s.misfit, s.rhs, -1, s.misfit)
	return s.run.Pool.Norms(s.misfit).Max
}
