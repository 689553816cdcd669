package solver

import (
	"fmt"
	"strings"

	"github.com/goopt/goopt/solver/internal/core"
)

const autoName = "auto"

// methods lists every method but auto, which picks among them.
var methods = []*method{
	&spgMethod, &trdcMethod, &nmtrMethod, &hicsMethod, &newtonMethod, &lbfgsMethod, &auglagMethod, &interiorMethod,
}

// A method is one way to minimize, with what it can take and what it needs.
type method struct {
	name    string
	takes   feature
	needs   feature
	options []option
	// check may refuse options that do not suit the problem. It may be nil.
	check func(r *core.Run, o *Options) error
	build func(r *core.Run, o *Options) core.Method
}

// A feature is something that a problem may have.
type feature int

const (
	hasBounds feature = 1 << iota
	hasGeneralSet
	hasConstraints
	hasRanks
	// A method always takes the features from here on, but may need them.
	hasGradient
	hasCurvature // a Hessian matrix or its products
	hasHessianMatrix
)

var featureNames = []string{
	"bounds", "a set other than a box", "general constraints", "variables split over ranks",
	"a gradient", "a Hessian or Hessian-vector products", "a Hessian matrix",
}

func featuresOf(r *core.Run) (features feature) {
	for bit, present := range [...]bool{
		boundsAFreeVariable(r), !r.BoundsOnly(), r.Constraints != nil, r.Split(),
		r.HasGradient(), r.Hess != nil || r.HessVec != nil, r.Hess != nil,
	} {
		if present {
			features |= 1 << bit
		}
	}
	return features
}

// boundsAFreeVariable is false of a box that merely fixes some variables, which every method can hold.
func boundsAFreeVariable(r *core.Run) bool {
	for i, lower := range r.Lower {
		if lower < r.Upper[i] && (core.Finite(lower) || core.Finite(r.Upper[i])) {
			return true
		}
	}
	return false
}

func (f feature) String() string {
	var names []string
	for bit, name := range featureNames {
		if f&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " and ")
}

// Methods returns the names that [Options].Method takes.
func Methods() []string {
	names := []string{autoName}
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

// autoMethod stands for the choice that newAuto makes.
var autoMethod = method{name: autoName}

func methodNamed(name string) *method {
	if name == "" || strings.EqualFold(name, autoName) {
		return &autoMethod
	}
	for _, m := range methods {
		if strings.EqualFold(m.name, name) {
			return m
		}
	}
	return nil
}

// unmet returns the features that m cannot take and those that it lacks.
func (m *method) unmet(features feature) (extra, missing feature) {
	needs := m.needs
	if features&hasRanks != 0 {
		needs |= hasGradient
	}
	return features & (hasGradient - 1) &^ m.takes, needs &^ features
}

func (m *method) fits(features feature) bool {
	extra, missing := m.unmet(features)
	return m.build != nil && extra|missing == 0
}

// refusal says why m does not fit, and which methods do.
func (m *method) refusal(features feature) error {
	var fitting []string
	for _, other := range methods {
		if other.fits(features) {
			fitting = append(fitting, other.name)
		}
	}
	advice := "no method takes this problem"
	if len(fitting) > 0 {
		advice = "this problem suits " + strings.Join(fitting, ", ")
	}
	extra, missing := m.unmet(features)
	if extra != 0 {
		return fmt.Errorf("method %s does not take %v; %s", m.name, extra, advice)
	}
	return fmt.Errorf("method %s needs %v; %s", m.name, missing, advice)
}

// buildMethod returns the method that the options name, ready for the run's problem.
func buildMethod(r *core.Run, o *Options) (core.Method, error) {
	m, features := methodNamed(o.Method), featuresOf(r)
	if m != &hicsMethod && features&(hasGradient|hasGeneralSet) == hasGeneralSet && r.N > core.MaxDifferencesOnSet && m != &autoMethod {
		return nil, fmt.Errorf("finite differences on a set other than a box are limited to %d variables: give a gradient", core.MaxDifferencesOnSet)
	}
	if m == &autoMethod {
		return newAuto(r, o)
	}
	if !m.fits(features) {
		return nil, m.refusal(features)
	}
	if m.check != nil {
		if err := m.check(r, o); err != nil {
			return nil, err
		}
	}
	r.Method = m.name
	return m.build(r, o), nil
}
