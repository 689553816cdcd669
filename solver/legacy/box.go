package legacy

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/goopt/goopt/solver/set"
)

// farAway is beyond any bound that is meant as one.
const farAway = 1e30

// recognizeSet returns the box that the caller's projection projects on, since
// several methods take no other set, or else that projection.
func (r *routines) recognizeSet(start []float64) set.Set {
	n := len(start)
	lower, upper := slices.Repeat([]float64{-farAway}, n), slices.Repeat([]float64{farAway}, n)
	if r.Project(lower) != nil || r.Project(upper) != nil || !r.clampsTo(lower, upper, start) {
		return r
	}
	for i := range start {
		if lower[i] == -farAway {
			lower[i] = math.Inf(-1)
		}
		if upper[i] == farAway {
			upper[i] = math.Inf(1)
		}
	}
	return set.Box(lower, upper)
}

// clampsTo tries the projection on points at all distances from the start.
func (r *routines) clampsTo(lower, upper, start []float64) bool {
	random := rand.New(rand.NewPCG(8, 13))
	probe, clamped := make([]float64, len(start)), make([]float64, len(start))
	for distance := 1e-3; distance < farAway/1e3; distance *= 10 {
		for i, center := range start {
			probe[i] = center + distance*(2*random.Float64()-1)
			clamped[i] = min(max(probe[i], lower[i]), upper[i])
		}
		if r.Project(probe) != nil || !slices.Equal(probe, clamped) {
			return false
		}
	}
	return true
}
