package solver

import (
	"fmt"
	"slices"

	"github.com/goopt/goopt/solver/internal/core"
)

// maxHiCSFallback is the most variables for which hics follows stalled finite
// differences. Its evaluations grow faster than the square of that number.
const maxHiCSFallback = 100

// newAuto picks the methods to try from what the problem offers, and sets r.Method and r.Choice.
func newAuto(r *core.Run, o *Options) (core.Method, error) {
	if r.Split() {
		if !spgMethod.fits(featuresOf(r)) {
			return nil, spgMethod.refusal(featuresOf(r))
		}
		// Ranks may hold different kinds of set, and cannot compare them before they agree to start.
		r.Method, r.Choice = autoName, "lbfgs if the set of every rank is a box, and spg otherwise"
		return &relay{options: o}, nil
	}
	order, why := preference(r)
	features := featuresOf(r)
	last := order[len(order)-1]
	order = slices.DeleteFunc(order, func(m *method) bool { return !m.fits(features) })
	switch {
	case len(order) == 0:
		return nil, last.refusal(features)
	case order[0] != &hicsMethod && tooManyDifferences(r):
		return nil, fmt.Errorf("finite differences on a set other than a box are limited to %d variables: give a gradient", core.MaxDifferencesOnSet)
	}
	r.Method, r.Choice = order[0].name, why
	return &relay{options: o, order: order}, nil
}

func tooManyDifferences(r *core.Run) bool {
	return !r.HasGradient() && !r.BoundsOnly() && r.N > core.MaxDifferencesOnSet
}

// preference lists methods from the best for the problem to the last resort, and says why the first is first.
func preference(r *core.Run) (order []*method, why string) {
	switch {
	case r.Constraints != nil && interiorMethod.fits(featuresOf(r)):
		return []*method{&interiorMethod, &auglagMethod}, "there are general constraints and a Hessian matrix"
	case r.Constraints != nil && r.BoundsOnly():
		return []*method{&auglagMethod}, "there are general constraints and no Hessian matrix"
	case r.Constraints != nil:
		return []*method{&auglagMethod}, "there are general constraints and a set other than a box"
	case tooManyDifferences(r):
		return []*method{&hicsMethod}, "there is no gradient, and too many variables for finite differences on this set"
	}
	order, why = smoothPreference(r)
	if r.HasGradient() {
		return order, why
	}
	if r.N <= maxHiCSFallback {
		order = append(order[:1], &hicsMethod)
	}
	return order, why + "; the gradient comes from finite differences"
}

func smoothPreference(r *core.Run) (order []*method, why string) {
	set := "there are no constraints"
	if r.Lower != nil {
		set = "the only constraints are bounds"
	}
	switch {
	case !r.BoundsOnly():
		return []*method{&spgMethod}, "the set is not a box, and is known by its projection"
	case r.Hess != nil:
		return []*method{&newtonMethod, &lbfgsMethod}, set + ", and there is a Hessian matrix"
	case r.HessVec != nil:
		return []*method{&newtonMethod, &lbfgsMethod}, set + ", and there are Hessian-vector products"
	}
	return []*method{&lbfgsMethod, &spgMethod}, set + ", and there are no second derivatives"
}

// preferenceOfRanks is preference for split variables. All ranks call it together.
func preferenceOfRanks(r *core.Run) (order []*method, why string) {
	unfit := [1]float64{oneIf(!lbfgsMethod.fits(featuresOf(r)))}
	r.Reduce(nil, unfit[:])
	if unfit[0] > 0 {
		return ranksOnSets, "the variables are split over ranks, and not every set is a box"
	}
	return ranksOnBoxes, "the variables are split over ranks, and the only constraints are bounds"
}

var (
	ranksOnSets  = []*method{&spgMethod}
	ranksOnBoxes = []*method{&lbfgsMethod, &spgMethod}
)
