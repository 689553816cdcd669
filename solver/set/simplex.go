package set

import "math"

type simplex struct {
	shape
	total float64
}

// Simplex returns the set x ≥ 0, Σx = total.
func Simplex(total float64) Set {
	s := &simplex{shape{name: "simplex", dimension: anyDimension}, total}
	s.requireSize("total", total)
	return s
}

func (s *simplex) Project(x []float64) error {
	if err := s.check(len(x)); err != nil {
		return err
	}
	largest, level := waterLevel(x, s.total, false)
	for i := range x {
		x[i] = max(x[i]-largest-level, 0)
	}
	return nil
}

type l1Ball struct {
	centered
	radius float64
}

// L1Ball returns the set Σ|x − center| ≤ radius. A nil center is the origin.
func L1Ball(center []float64, radius float64) Set {
	b := &l1Ball{newCentered("ℓ1 ball", center), radius}
	b.requireSize("radius", radius)
	return b
}

func (b *l1Ball) Project(x []float64) error {
	if err := b.check(len(x)); err != nil {
		return err
	}
	distance := 0.0
	for i := range x {
		distance += math.Abs(b.offset(x, i))
	}
	if distance <= b.radius {
		return nil
	}
	b.toCenter(x)
	largest, level := waterLevel(x, b.radius, true)
	for i := range x {
		x[i] = math.Copysign(max(math.Abs(x[i])-largest-level, 0), x[i])
	}
	b.fromCenter(x)
	return nil
}

// waterLevel returns the largest of the values v (x, or with magnitudes |x|),
// and the level at which Σ max(v − largest − level, 0) = total. Measuring from
// the largest keeps the total's digits when the values are huge.
//
// This is Michelot's iteration: the level only rises, and so ends exactly.
func waterLevel(x []float64, total float64, magnitudes bool) (largest, level float64) {
	keep := ^uint64(0)
	if magnitudes {
		keep >>= 1
	}
	value := func(v float64) float64 { return math.Float64frombits(math.Float64bits(v) & keep) }
	largest = math.Inf(-1)
	for _, v := range x {
		largest = max(largest, value(v))
	}
	for level = -total; ; {
		sum, count := 0.0, 0
		for _, v := range x {
			if height := value(v) - largest - level; height > 0 {
				sum += height
				count++
			}
		}
		next := level + (sum-total)/float64(count)
		if !(next > level) {
			return largest, level
		}
		level = next
	}
}
