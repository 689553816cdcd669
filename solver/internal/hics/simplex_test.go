package hics

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// paperSimplex is Algorithm 2, with the first row that its loop leaves out.
func paperSimplex(d int) *mat.Dense {
	x := mat.NewDense(d, d+1, nil)
	for i := range d {
		head := mat.Col(nil, i, x)[:i]
		x.Set(i, i, math.Sqrt(1-floats.Dot(head, head)))
		for j := i + 1; j <= d; j++ {
			x.Set(i, j, -(1/float64(d)+floats.Dot(head, mat.Col(nil, j, x)[:i]))/x.At(i, i))
		}
	}
	return x
}

// paperRotation multiplies out equation (3.1).
func paperRotation(s *simplex) *mat.Dense {
	d := len(s.sin)
	q := mat.NewDense(d, d, nil)
	for i := range d {
		q.Set(i, i, 1)
	}
	timesPlane := func(angle, a, b int) {
		for i := range d {
			qa, qb := q.At(i, a), q.At(i, b)
			q.Set(i, a, qa*s.cos[angle]+qb*s.sin[angle])
			q.Set(i, b, qb*s.cos[angle]-qa*s.sin[angle])
		}
	}
	for i := 1; i < d-1; i++ {
		timesPlane(i, i-1, i+1)
	}
	if d > 1 {
		timesPlane(0, 0, 1)
		timesPlane(d-1, d-2, d-1)
	}
	return q
}

func TestVerticesAreThePapers(t *testing.T) {
	const radius = 0.7
	random := rand.New(rand.NewPCG(1, 2))
	for _, d := range []int{1, 2, 3, 4, 5, 6, 7, 30, 220} {
		s, center, vertex := newSimplex(d), make([]float64, d), make([]float64, d)
		for i := range center {
			center[i] = random.NormFloat64()
		}
		s.turn(random, center, radius)
		var want mat.Dense
		want.Mul(paperRotation(s), paperSimplex(d))
		for j := range d + 1 {
			s.vertex(vertex, j)
			floats.Sub(vertex, center)
			if length := floats.Norm(vertex, 2); math.Abs(length-radius) > 1e-14 {
				t.Fatalf("d=%d: vertex %d is at the distance %v", d, j, length)
			}
			floats.AddScaled(vertex, -radius, mat.Col(nil, j, &want))
			if gap := floats.Norm(vertex, math.Inf(1)); !(gap < 1e-12) {
				t.Fatalf("d=%d: vertex %d is %g from the paper's", d, j, gap)
			}
		}
	}
}
