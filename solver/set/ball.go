package set

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// centered is a set with a center, which is nil for the origin of any dimension.
type centered struct {
	shape
	center []float64
}

func newCentered(name string, center []float64) centered {
	c := centered{shape{name: name, dimension: len(center)}, slices.Clone(center)}
	if center == nil {
		c.dimension = anyDimension
	}
	c.requireFinite("center", center...)
	return c
}

// offset returns coordinate i of x, seen from the center.
func (c *centered) offset(x []float64, i int) float64 {
	if c.center == nil {
		return x[i]
	}
	return x[i] - c.center[i]
}

func (c *centered) toCenter(x []float64) {
	if c.center != nil {
		floats.Sub(x, c.center)
	}
}

func (c *centered) fromCenter(x []float64) {
	if c.center != nil {
		floats.Add(x, c.center)
	}
}

type ball struct {
	centered
	radius float64
}

// Ball returns the set ‖x − center‖₂ ≤ radius. A nil center is the origin.
func Ball(center []float64, radius float64) Set {
	b := &ball{newCentered("ball", center), radius}
	b.requireSize("radius", radius)
	return b
}

func (b *ball) Project(x []float64) error {
	if err := b.check(len(x)); err != nil {
		return err
	}
	if distance := b.distance(x); distance > b.radius {
		b.toCenter(x)
		floats.Scale(b.radius/distance, x)
		b.fromCenter(x)
	}
	return nil
}

func (b *ball) distance(x []float64) float64 {
	squared := 0.0
	for i := range x {
		squared += b.offset(x, i) * b.offset(x, i)
	}
	if squared > 1e-290 && squared < 1e290 {
		return math.Sqrt(squared)
	}
	distance := 0.0 // the squares left the range of float64
	for i := range x {
		distance = math.Hypot(distance, b.offset(x, i))
	}
	return distance
}
