package set

import (
	"math"
	"slices"
)

type box struct {
	shape
	lower, upper []float64
}

// Box returns the set lower ≤ x ≤ upper. A bound may be infinite, and a nil
// slice leaves that side open.
func Box(lower, upper []float64) Set { return newBox("box", lower, upper) }

func newBox(name string, lower, upper []float64) *box {
	n := max(len(lower), len(upper))
	b := &box{shape: shape{name: name, dimension: n}, lower: side(lower, n, -1), upper: side(upper, n, 1)}
	if lower == nil && upper == nil {
		b.dimension = anyDimension
	}
	if len(b.lower) != len(b.upper) {
		b.reject("%d lower bounds, but %d upper bounds", len(lower), len(upper))
		return b
	}
	for i, lo := range b.lower {
		switch hi := b.upper[i]; {
		case math.IsNaN(lo) || math.IsNaN(hi):
			b.reject("a bound of variable %d is NaN", i)
		case lo > hi || lo > math.MaxFloat64 || hi < -math.MaxFloat64:
			b.reject("%w: variable %d has the lower bound %v and the upper bound %v", ErrEmpty, i, lo, hi)
		}
	}
	return b
}

func side(bounds []float64, n, sign int) []float64 {
	if bounds == nil {
		return slices.Repeat([]float64{math.Inf(sign)}, n)
	}
	return slices.Clone(bounds)
}

func (b *box) Project(x []float64) error {
	if err := b.check(len(x)); err != nil {
		return err
	}
	for i, lo := range b.lower {
		x[i] = min(max(x[i], lo), b.upper[i])
	}
	return nil
}

// Bounds returns the bounds of s, a set of n variables, if it is a box or nil.
// The slices must not be changed, and are nil for the whole space.
func Bounds(s Set, n int) (lower, upper []float64, isBox bool) {
	b, isBox := s.(*box)
	if !isBox || b.dimension == anyDimension || b.check(n) != nil {
		return nil, nil, s == nil || isBox && b.dimension == anyDimension
	}
	return b.lower, b.upper, true
}

// Iterative reports whether the projection of s is found by an iteration that
// takes longer the further the point is from the set.
func Iterative(s Set) bool {
	i, ok := s.(interface{ iterative() bool })
	return ok && i.iterative()
}
