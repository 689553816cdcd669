package hics

import (
	"math"
	"math/rand/v2"
)

// A simplex is the paper's regular simplex (Algorithm 2), turned by the plane
// rotations of equation (3.1), scaled and moved to a center.
//
// Before it is turned, vertex j is row[:j], then diagonal[j], then zeros. The
// rotations act on the last two coordinates, on the first two, and then on
// i−1 and i+1 for i falling from d−2 to 1.
type simplex struct {
	diagonal, row []float64
	sin, cos      []float64
	center        []float64
	radius        float64

	// The last vertex: after the two end rotations, each coordinate as the
	// falling sweep carried it, and in its final place.
	unswept, carried, last []float64
}

func newSimplex(d int) *simplex {
	s := &simplex{}
	for _, v := range []*[]float64{&s.diagonal, &s.row, &s.sin, &s.cos, &s.unswept, &s.carried, &s.last} {
		*v = make([]float64, d)
	}
	for i := range d {
		left := float64(d - i)
		s.diagonal[i] = math.Sqrt(float64(d+1) / float64(d) * left / (left + 1))
		s.row[i] = -s.diagonal[i] / left
	}
	return s
}

// turn draws new angles, and puts the vertices at that radius around center.
func (s *simplex) turn(random *rand.Rand, center []float64, radius float64) {
	for i := range s.sin {
		s.sin[i], s.cos[i] = math.Sincos(2 * math.Pi * random.Float64())
	}
	s.center, s.radius = center, radius
	s.turnEnds(s.unswept, len(center))
	copy(s.last, s.unswept)
	copy(s.carried, s.unswept)
	s.sweep(s.last, s.carried)
}

// vertex sets dst to vertex j, of 0 to d.
//
// The sweep passes over zeros until it reaches coordinate j, and below j it
// soon forgets where it began, so that the rest is a copy of the last vertex.
func (s *simplex) vertex(dst []float64, j int) {
	if j < 2 || j >= len(dst)-2 {
		s.turnEnds(dst, j)
		s.sweep(dst, dst)
		return
	}
	const forgotten = 0x1p-53
	x := s.center
	copy(dst[j+3:], x[j+3:])
	dst[j+2] = x[j+2] + s.radius*s.sin[j+1]*s.diagonal[j]
	here, above := s.cos[j+1]*s.diagonal[j], 0.0
	for i := j; i > 0; i-- {
		if math.Abs(here-s.carried[i]) < forgotten && math.Abs(above-s.carried[i+1]) < forgotten {
			copy(dst[:i+2], s.last)
			return
		}
		below, done := s.rotate(i, s.unswept[i-1], above)
		dst[i+1] = x[i+1] + s.radius*done
		here, above = below, here
	}
	dst[0], dst[1] = x[0]+s.radius*here, x[1]+s.radius*above
}

// turnEnds sets v to unit vertex j after the rotations of its two ends.
func (s *simplex) turnEnds(v []float64, j int) {
	d := len(v)
	clear(v[copy(v, s.row[:j]):])
	if j < d {
		v[j] = s.diagonal[j]
	}
	if d > 1 {
		v[d-2], v[d-1] = s.rotate(d-1, v[d-2], v[d-1])
		v[0], v[1] = s.rotate(0, v[0], v[1])
	}
}

// sweep applies the other rotations to v, and then the radius and the center.
// It leaves in carried, which may be v, each coordinate between its two rotations.
func (s *simplex) sweep(v, carried []float64) {
	for i := len(v) - 2; i > 0; i-- {
		v[i-1], v[i+1] = s.rotate(i, v[i-1], v[i+1])
		carried[i-1] = v[i-1]
	}
	for i := range v {
		v[i] = s.center[i] + s.radius*v[i]
	}
}

func (s *simplex) rotate(angle int, a, b float64) (float64, float64) {
	return s.cos[angle]*a - s.sin[angle]*b, s.sin[angle]*a + s.cos[angle]*b
}
