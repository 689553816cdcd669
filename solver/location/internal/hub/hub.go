// Package hub solves the location problem in the hub's two variables. For a
// fixed hub point z every other point is the projection of z, which leaves the
// convex function F(z) = Σ wᵢ·dist(z, Pᵢ).
//
// Each evaluation gives a plane that lies below F, also at a kink. The method
// keeps the region of the hub where all those planes still allow a value below
// the best one by more than the tolerance, and has converged when that region is
// empty: a proof, which does not depend on units or on the number of polygons.
// It takes Newton steps while they gain fast, and otherwise goes to the region's
// centroid, which removes at least four ninths of its area.
package hub

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/goopt/goopt/solver/internal/core"
	"github.com/goopt/goopt/solver/internal/geom"
)

const (
	// The centroids exhaust a float64 in about enoughSurveys, unless the hub is vast.
	enoughSurveys, maxSurveys = 150, 1000
	// noise is the relative rounding error of F.
	noise = 16 * geom.Epsilon
)

// A Survey is F at a point, with a subgradient and the Hessian of the smooth terms.
type Survey struct {
	At, Grad   geom.Point
	F          float64
	XX, XY, YY float64
}

// Distances is the function F.
type Distances interface {
	Survey(z geom.Point) Survey
	// Kink returns the nearby point at which F is most likely to have a kink.
	Kink(z geom.Point) geom.Point
}

// A Search minimizes F over the hub polygon.
type Search struct {
	Distances
	// Hub is counterclockwise.
	Hub []geom.Point
	// Tol is the relative error in F that is allowed.
	Tol float64
	// Magnitude is the size of the polygons' coordinates, whose rounding limits the accuracy.
	Magnitude float64
	// Report is told the least F after each survey.
	Report func(f float64)

	// Best is the lowest point found, and Gap the most by which it can be too high.
	Best Survey
	Gap  float64

	budget    *core.Budget
	surveys   []Survey
	origin    geom.Point   // of the region's coordinates
	region    []geom.Point // where F may be below the level
	leastFall float64      // the least of fall over the surveys
	trusted   bool         // the last survey earned a Newton step
}

// Run searches from start until the budget halts. It always makes one survey.
func (s *Search) Run(budget *core.Budget, start geom.Point) {
	s.budget, s.origin, s.leastFall = budget, geom.Nearest(s.Hub, start), math.Inf(1)
	s.region = make([]geom.Point, len(s.Hub))
	for i, vertex := range s.Hub {
		s.region[i] = r2.Sub(vertex, s.origin)
	}
	budget.Evaluations++
	s.visit(s.origin)
	for !s.proves(0) {
		z, found := s.next()
		if !found {
			break
		}
		if !budget.NextIteration() || !budget.NextEvaluation() {
			s.Gap = s.Best.F - s.lowerBound()
			return
		}
		s.visit(z)
	}
	if !s.proves(0) && !s.proves(s.rounding()) {
		s.Gap = s.Best.F - s.lowerBound()
		budget.Halt(core.Stalled, "")
		return
	}
	s.settleOnKink()
	budget.Halt(core.Converged, "")
}

// visit surveys z, and cuts the region down.
func (s *Search) visit(z geom.Point) {
	here := s.Survey(z)
	fall := s.fall(here)
	// Where F is level to rounding, the gradient tells which point is better.
	s.trusted = len(s.surveys) == 0 || here.F <= s.Best.F*(1+noise) && fall < s.leastFall/2
	if s.trusted || here.F < s.Best.F {
		s.Best = here
	}
	s.leastFall = min(s.leastFall, fall)
	s.surveys = append(s.surveys, here)
	s.region = s.below(s.Best.F * (1 - s.Tol))
	s.Report(s.Best.F)
}

// fall returns the most that a survey's plane drops within the hub.
func (s *Search) fall(from Survey) (most float64) {
	for _, vertex := range s.Hub {
		most = max(most, r2.Dot(from.Grad, r2.Sub(from.At, vertex)))
	}
	return most
}

// plane returns a survey's plane at a point of the region.
func (s *Search) plane(from *Survey, p geom.Point) float64 {
	return from.F + r2.Dot(from.Grad, r2.Sub(p, r2.Sub(from.At, s.origin)))
}

// below returns the part of the region where no plane is above the level. Each
// cut leaves a margin for its rounding, which shrinks with the region.
func (s *Search) below(level float64) []geom.Point {
	region := s.region
	for i := len(s.surveys) - 1; i >= 0 && len(region) > 0; i-- {
		from := &s.surveys[i]
		span := geom.Magnitude(region...) + geom.Magnitude(r2.Sub(from.At, s.origin))
		margin := 4 * geom.Epsilon * (from.F + span*geom.Magnitude(from.Grad))
		region = geom.Clip(region, func(p geom.Point) float64 { return s.plane(from, p) - level - margin })
	}
	return region
}

// proves reports whether no point is better than the best by the tolerance plus
// a slack, and if so sets Gap.
func (s *Search) proves(slack float64) bool {
	gap := s.Tol*s.Best.F + slack
	if gap < s.Best.F && len(s.region) > 0 && (slack == 0 || len(s.below(s.Best.F-gap)) > 0) {
		return false
	}
	s.Gap = min(gap, s.Best.F)
	return true
}

// rounding returns the change in F that the last digits of the coordinates can make.
func (s *Search) rounding() float64 {
	return noise * max(s.Magnitude, geom.Magnitude(s.Best.At))
}

func (s *Search) lowerBound() (bound float64) {
	for i := range s.surveys {
		least := s.Best.F * (1 - s.Tol)
		for _, p := range s.region {
			least = min(least, s.plane(&s.surveys[i], p))
		}
		bound = max(bound, least)
	}
	return bound
}

// next returns the point to survey, unless rounding leaves none that is new.
func (s *Search) next() (z geom.Point, found bool) {
	z = newtonPoint(s.Best, s.Hub)
	center, length := geom.Center(s.region)
	spent := len(s.surveys) >= enoughSurveys || length <= geom.Epsilon*s.Magnitude/16 ||
		geom.Magnitude(r2.Sub(z, s.Best.At)) <= 2*geom.Epsilon*geom.Magnitude(z)
	if spent && s.proves(s.rounding()) || len(s.surveys) >= maxSurveys {
		return z, false
	}
	if s.trusted && s.isNew(z) {
		return z, true
	}
	z = geom.Nearest(s.Hub, r2.Add(s.origin, center))
	return z, s.isNew(z)
}

func (s *Search) isNew(z geom.Point) bool {
	return !slices.ContainsFunc(s.surveys, func(old Survey) bool { return old.At == z })
}

// settleOnKink tries the kink beside the best point, since centroids only come near it.
func (s *Search) settleOnKink() {
	if smooth := s.trusted && len(s.surveys) < 10; smooth || s.Best.F == 0 || s.budget.Spent() != core.Running {
		return
	}
	if z := geom.Nearest(s.Hub, s.Kink(s.Best.At)); s.isNew(z) {
		s.budget.Evaluations++
		if here := s.Survey(z); here.F <= s.Best.F {
			s.Best, s.Gap = here, min(s.Gap, here.F)
		}
	}
}
