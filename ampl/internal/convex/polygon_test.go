package convex

import (
	"math"
	"math/rand/v2"
	"testing"
)

// support returns the largest direction·p over the points.
func support(points [][2]float64, angle float64) float64 {
	most := math.Inf(-1)
	for _, p := range points {
		most = max(most, math.Cos(angle)*p[0]+math.Sin(angle)*p[1])
	}
	return most
}

// feasibleCrossings tries every pair of edges.
func feasibleCrossings(planes []halfPlane) (points [][2]float64) {
	for i, a := range planes {
		for _, b := range planes[:i] {
			determinant := a.x*b.y - a.y*b.x
			p := [2]float64{(a.offset*b.y - a.y*b.offset) / determinant, (a.x*b.offset - a.offset*b.x) / determinant}
			inside := math.Abs(determinant) > 1e-9
			for _, h := range planes {
				inside = inside && h.excess(p) < 1e-9
			}
			if inside {
				points = append(points, p)
			}
		}
	}
	return points
}

// Small whole coefficients give many parallel, repeated and concurrent edges.
func TestCornersAgreeWithAllCrossings(t *testing.T) {
	random, found := rand.New(rand.NewPCG(1, 2)), 0
	var c clipper
	for trial := range 6000 {
		number := func() float64 { return float64(random.IntN(7) - 3) }
		if trial%2 == 0 {
			number = random.NormFloat64
		}
		c.reset()
		for range 3 + random.IntN(8) {
			if x, y := number(), number(); x != 0 || y != 0 {
				c.add(x, y, number()+1+x)
			}
		}
		// A large box makes an unbounded set show as one that reaches it.
		c.planes = append(c.planes, halfPlane{1, 0, 1e6, 0}, halfPlane{0, 1, 1e6, 1}, halfPlane{-1, 0, 1e6, 2}, halfPlane{0, -1, 1e6, 3})
		want := feasibleCrossings(c.planes)
		c.planes = c.planes[:len(c.planes)-4]
		got := c.corners()
		if got == nil {
			if isPolygon(want) {
				t.Fatalf("trial %d: no corners, want %v", trial, want)
			}
			continue
		}
		found++
		for angle := 0.1; angle < 2*math.Pi; angle += 0.2 {
			if a, b := support(got, angle), support(want, angle); math.Abs(a-b) > 1e-7*max(1, math.Abs(b)) && b < 1e4 {
				t.Fatalf("trial %d: got %v, want %v", trial, got, want)
			}
		}
	}
	if found < 600 {
		t.Errorf("only %d trials gave a polygon", found)
	}
}

// isPolygon reports whether the points are near the origin and span an area.
func isPolygon(points [][2]float64) bool {
	area := 0.0
	for _, p := range points {
		if math.Hypot(p[0], p[1]) > 1e4 {
			return false
		}
		for _, q := range points {
			o := points[0]
			area = max(area, (p[0]-o[0])*(q[1]-o[1])-(p[1]-o[1])*(q[0]-o[0]))
		}
	}
	return area > 1e-6
}
