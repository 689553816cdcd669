package interior

import (
	"math"
	"slices"
)

// The constants of Wächter and Biegler's line search.
const (
	feasibilityMargin = 1e-5
	objectiveMargin   = 1e-8
	armijo            = 1e-8
	slopePower        = 2.3
	feasibilityPower  = 1.1
	maxCorrections    = 4
	maxBacktracks     = 40
)

// A filter holds pairs of infeasibility and barrier value. A trial point must
// beat each pair in one of the two.
type filter struct {
	pairs []pair
	// Below small infeasibility a step must lower the barrier function, if it
	// promises to. No point may exceed large.
	small, large float64
}

type pair struct{ infeasibility, value float64 }

func (f *filter) reset(infeasibility, allowance float64) {
	f.clear()
	f.small, f.large = 1e-4*max(1, infeasibility), allowance*max(1, infeasibility)
}

func (f *filter) clear() { f.pairs = f.pairs[:0] }

// withMargin returns the pair that a successor of p must beat.
func (p pair) withMargin() pair {
	return pair{(1 - feasibilityMargin) * p.infeasibility, p.value - objectiveMargin*p.infeasibility}
}

func (p pair) beats(other pair) bool {
	return p.infeasibility < other.infeasibility || p.value <= other.value+rounding(other.value)
}

func (f *filter) add(p pair) {
	p = p.withMargin()
	f.pairs = append(slices.DeleteFunc(f.pairs, func(old pair) bool {
		return old.infeasibility >= p.infeasibility && old.value >= p.value
	}), p)
}

func (f *filter) admits(p pair) bool {
	return p.infeasibility <= f.large && !slices.ContainsFunc(f.pairs, func(old pair) bool { return !p.beats(old) })
}

// rounding is the error that a sum near value is allowed.
func rounding(value float64) float64 { return 10 * epsilon * math.Abs(value) }
