package trdc

import (
	"math"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// A step of this share of the radius is on the trust region's boundary.
	nearlyRadius  = 0.99
	maxBisections = 40
	// projectionError is the relative error to expect of a projection.
	projectionError = 0x1p-43
)

// A region is the paper's D: the steps from x that stay in the set and in the trust region.
type region interface {
	moveTo(x []float64)
	setRadius(radius float64)
	// project moves p to the nearest step of the region.
	project(p []float64)
	// descend sets dst to the projection of p − length·grad, and describes the move from p.
	descend(dst, p, grad []float64, length float64) blas.Step
	// place sets trial to the point that p leads to, and returns the length of p.
	place(trial, p []float64) float64
	touchesRadius(p []float64) bool
	// noise returns by how much the errors of a projection can change grad·p.
	noise(grad []float64) float64
}

// ballInSet is the region for any set, with a Euclidean trust region.
type ballInSet struct {
	run    *core.Run
	x      []float64
	radius float64
	wanted []float64
}

func newBallInSet(r *core.Run) *ballInSet {
	return &ballInSet{run: r, wanted: blas.NewVector(r.N)}
}

func (b *ballInSet) moveTo(x []float64)       { b.x = x }
func (b *ballInSet) setRadius(radius float64) { b.radius = radius }

// project needs only the set's own projection P. The ball's multiplier pulls
// the point toward x, so the answer is P(x + t·p) − x for the t ≤ 1 that gives
// it the radius as its length. That length grows with t, and no faster than t.
func (b *ballInSet) project(p []float64) {
	pool := b.run.Pool
	copy(b.wanted, p)
	t := b.run.Reach(b.x, p, 1)
	low, high := b.radius/math.Sqrt(pool.Norms(p).Squared), t
	length := b.projectOnSet(p, t)
	if !(length > b.radius) {
		return
	}
	for range maxBisections {
		if length > b.radius {
			high = t * b.radius / length
		} else {
			low = t * b.radius / length
		}
		if !(min(length/b.radius, b.radius/length) < nearlyRadius) || b.run.Interrupted() {
			break
		}
		t = math.Sqrt(low) * math.Sqrt(high)
		length = b.projectOnSet(p, t)
	}
	if length > b.radius {
		pool.AddScaled(p, p, b.radius/length-1, p)
	}
}

// projectOnSet sets p to P(x + t·wanted) − x, or to zero if that fails, and returns its length.
func (b *ballInSet) projectOnSet(p []float64, t float64) float64 {
	pool := b.run.Pool
	pool.AddScaled(p, b.x, t, b.wanted)
	if !core.Finite(pool.Norms(p).Max) || !b.run.Project(p) {
		clear(p)
		return 0
	}
	pool.AddScaled(p, p, -1, b.x)
	return math.Sqrt(pool.Norms(p).Squared)
}

func (b *ballInSet) descend(dst, p, grad []float64, length float64) blas.Step {
	b.run.Pool.AddScaled(dst, p, -length, grad)
	b.project(dst)
	slope, move := b.run.Pool.StepSums(dst, p, grad)
	return blas.Step{Slope: slope, Squared: move.Squared}
}

func (b *ballInSet) place(trial, p []float64) float64 {
	length := math.Sqrt(b.run.Pool.Norms(p).Squared)
	b.run.Pool.AddScaled(trial, b.x, 1, p)
	if length > 0 {
		b.run.Project(trial) // the sum has been rounded
	}
	return length
}

func (b *ballInSet) noise(grad []float64) float64 {
	return projectionError * math.Sqrt(b.run.Pool.Norms(grad).Squared) * math.Sqrt(b.run.Pool.Norms(b.x).Squared)
}

func (b *ballInSet) touchesRadius(p []float64) bool {
	return math.Sqrt(b.run.Pool.Norms(p).Squared) >= nearlyRadius*b.radius
}
