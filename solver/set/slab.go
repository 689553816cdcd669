package set

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// slab is least ≤ normal·x ≤ most, within a box.
type slab struct {
	shape
	normal       []float64
	least, most  float64
	lower, upper []float64
}

// HalfSpace returns the set normal·x ≤ offset.
func HalfSpace(normal []float64, offset float64) Set {
	return newSlab("half-space", normal, math.Inf(-1), offset, nil, nil)
}

// Hyperplane returns the set normal·x = offset within the [Box] of lower and upper.
func Hyperplane(normal []float64, offset float64, lower, upper []float64) Set {
	return newSlab("hyperplane", normal, offset, offset, lower, upper)
}

// Slab returns the set least ≤ normal·x ≤ most within the [Box] of lower and
// upper. Either end may be infinite.
func Slab(normal []float64, least, most float64, lower, upper []float64) Set {
	return newSlab("slab", normal, least, most, lower, upper)
}

func newSlab(name string, normal []float64, least, most float64, lower, upper []float64) *slab {
	n := len(normal)
	bounds := newBox(name, side(lower, n, -1), side(upper, n, 1))
	s := &slab{bounds.shape, slices.Clone(normal), least, most, bounds.lower, bounds.upper}
	s.requireFinite("normal", normal...)
	if s.dimension != n {
		s.reject("its normal has %d variables, but its bounds have %d", n, s.dimension)
	}
	if math.IsNaN(least) || math.IsNaN(most) {
		s.reject("its offset is NaN")
	}
	if s.flaw == nil {
		s.requireNonEmpty()
		s.normalize()
	}
	return s
}

func (s *slab) requireNonEmpty() {
	var low, high, size float64
	for i, a := range s.normal {
		if a != 0 {
			p, q := a*s.lower[i], a*s.upper[i]
			low, high, size = low+min(p, q), high+max(p, q), size+finiteSize(p)+finiteSize(q)
		}
	}
	slack := s.rounding() * size
	if s.least > s.most || s.least > min(high+slack, math.MaxFloat64) || s.most < max(low-slack, -math.MaxFloat64) {
		s.reject("%w: normal·x must lie in [%v, %v], but can only lie in [%v, %v]", ErrEmpty, s.least, s.most, low, high)
	}
	s.least, s.most = min(s.least, high), max(s.most, low)
}

// finiteSize ignores the bounds that stand for infinity.
func finiteSize(v float64) float64 {
	if math.Abs(v) >= 1e20 {
		return 0
	}
	return math.Abs(v)
}

// normalize scales by a power of two, which is exact, so that the normal's squares stay in range.
func (s *slab) normalize() {
	_, exponent := math.Frexp(floats.Norm(s.normal, math.Inf(1)))
	for i, a := range s.normal {
		s.normal[i] = math.Ldexp(a, -exponent)
	}
	s.least, s.most = math.Ldexp(s.least, -exponent), math.Ldexp(s.most, -exponent)
}

// rounding is the relative error of a sum over the variables.
func (s *slab) rounding() float64 { return 0x1p-52 * (2 + math.Sqrt(float64(len(s.normal)))) }

// Project finds the μ at which clamp(x − μ·normal) meets the violated end. From
// a point far away, μ lacks the digits to do that, but moving x along the normal
// leaves its projection as it is: each round gains the digits of one float.
func (s *slab) Project(x []float64) error {
	if err := s.check(len(x)); err != nil {
		return err
	}
	height, _, _ := s.heightAt(x, 0)
	target := min(max(height, s.least), s.most)
	const maxRounds = 22 // enough for the whole range of float64
	for round, met := 0, height == target || math.IsNaN(height); !met && round < maxRounds; round++ {
		var mu float64
		mu, met = s.findShift(x, target)
		for i, a := range s.normal {
			x[i] -= float64(mu * a)
		}
	}
	for i := range x {
		x[i] = min(max(x[i], s.lower[i]), s.upper[i])
	}
	return nil
}

// heightAt returns normal·clamp(x − mu·normal), how fast that falls with mu, and its rounding error.
func (s *slab) heightAt(x []float64, mu float64) (height, fall, noise float64) {
	for i, a := range s.normal {
		v := x[i] - float64(mu*a)
		switch {
		case v < s.lower[i]:
			v = s.lower[i]
		case v > s.upper[i]:
			v = s.upper[i]
		default:
			fall += a * a
		}
		height += a * v
		noise += math.Abs(a * v)
	}
	return height, fall, min(noise*s.rounding(), math.MaxFloat64)
}

// findShift is Newton's method on the piecewise linear height, kept in a bracket.
func (s *slab) findShift(x []float64, target float64) (mu float64, met bool) {
	const newtonSteps = 30
	low, high := -math.MaxFloat64, math.MaxFloat64
	for step := 0; ; step++ {
		height, fall, noise := s.heightAt(x, mu)
		if math.Abs(height-target) <= noise {
			return mu, true
		}
		if height > target {
			low = mu
		} else {
			high = mu
		}
		next := mu + (height-target)/fall
		if next == mu {
			return mu, false
		}
		if !(next > low && next < high) || step >= newtonSteps {
			next = middle(low, high)
		}
		if next == low || next == high {
			return mu, false
		}
		mu = next
	}
}

// middle halves the count of floats between a and b, which do not differ in
// sign, so that 64 halvings close any bracket.
func middle(a, b float64) float64 {
	bits := (math.Float64bits(math.Abs(a)) + math.Float64bits(math.Abs(b))) / 2
	return math.Copysign(math.Float64frombits(bits), a+b)
}
