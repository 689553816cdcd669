package location_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/location"
)

// This file is a slow solver that shares nothing with the package.

type point = location.Point

// ring makes vertices of x, y pairs.
func ring(coordinates ...float64) (vertices []point) {
	for i := 0; i < len(coordinates); i += 2 {
		vertices = append(vertices, point{X: coordinates[i], Y: coordinates[i+1]})
	}
	return vertices
}

func box(left, bottom, right, top float64) []point {
	return ring(left, bottom, right, bottom, right, top, left, top)
}

// distance is 0 if a ray from q crosses the ring once, and else that to the nearest edge.
func distance(polygon []point, q point) float64 {
	least, inside := math.Inf(1), false
	for i, a := range polygon {
		b := polygon[(i+1)%len(polygon)]
		edge, away, share := r2.Sub(b, a), r2.Sub(q, a), 0.0
		if edge != (point{}) {
			share = min(max(r2.Dot(away, edge)/r2.Norm2(edge), 0), 1)
		}
		least = min(least, r2.Norm2(r2.Sub(away, r2.Scale(share, edge))))
		if a.Y > q.Y != (b.Y > q.Y) && away.X < edge.X*away.Y/edge.Y {
			inside = !inside
		}
	}
	if inside {
		return 0
	}
	return math.Sqrt(least)
}

func weightedMean(p location.Problem, term func(i int) float64) float64 {
	sum, total := 0.0, 0.0
	for i := range p.Polygons {
		weight := 1.0
		if p.Weights != nil {
			weight = p.Weights[i]
		}
		if i != p.Hub {
			sum, total = sum+weight*term(i), total+weight
		}
	}
	if sum == 0 {
		return 0
	}
	return sum / total
}

// goldenSection returns the least value of a convex function on [0, high].
func goldenSection(high float64, f func(float64) float64) float64 {
	const ratio = math.Phi - 1
	low, left, right := 0.0, high*(1-ratio), high*ratio
	atLeft, atRight := f(left), f(right)
	for range 62 {
		if atLeft < atRight {
			high, right, atRight = right, left, atLeft
			left = high - ratio*(high-low)
			atLeft = f(left)
		} else {
			low, left, atLeft = left, right, atRight
			right = low + ratio*(high-low)
			atRight = f(right)
		}
	}
	return min(atLeft, atRight)
}

// slowOptimum searches each triangle of a fan over the hub.
func slowOptimum(p location.Problem) float64 {
	hub, least := p.Polygons[p.Hub], math.Inf(1)
	for k := range max(len(hub)-2, 1) {
		b, c := r2.Sub(hub[(k+1)%len(hub)], hub[0]), r2.Sub(hub[(k+2)%len(hub)], hub[0])
		least = min(least, goldenSection(1, func(s float64) float64 {
			return goldenSection(1-s, func(t float64) float64 {
				z := r2.Add(hub[0], r2.Add(r2.Scale(s, b), r2.Scale(t, c)))
				return weightedMean(p, func(i int) float64 { return distance(p.Polygons[i], z) })
			})
		}))
	}
	return least
}

// A view is a rotation, then a shift, then a change of units.
type view struct {
	angle float64
	shift point
	unit  float64
}

var views = []view{
	{unit: 1},
	{angle: 0.7, unit: 1},
	{shift: point{X: 500000, Y: 5400000}, unit: 1},
	{angle: 2, shift: point{X: -700000, Y: 9000000}, unit: 1},
	{angle: 1, unit: 1e-9},
	{unit: 1e12},
	{angle: 4, unit: 1e-250},
	{unit: 1e250},
}

func (v view) of(p location.Problem) location.Problem {
	polygons := make([][]point, len(p.Polygons))
	for i, polygon := range p.Polygons {
		for _, vertex := range polygon {
			polygons[i] = append(polygons[i], r2.Scale(v.unit, r2.Add(r2.Rotate(vertex, v.angle, point{}), v.shift)))
		}
	}
	p.Polygons = polygons
	return p
}

func (v view) undo(p point) point {
	return r2.Rotate(r2.Sub(point{X: p.X / v.unit, Y: p.Y / v.unit}, v.shift), -v.angle, point{})
}

// checkSolved solves a problem of moderate size in a view by both methods, and compares with the optimum.
func checkSolved(t *testing.T, p location.Problem, v view, optimum float64) {
	t.Helper()
	slack := 2e-11*(1+optimum) + 2e-15*r2.Norm(v.shift)
	for _, method := range methods {
		got := solve(t, v.of(p), location.Options{Method: method})
		hub := v.undo(got.Points[p.Hub])
		recomputed := weightedMean(p, func(i int) float64 { return r2.Norm(r2.Sub(v.undo(got.Points[i]), hub)) })
		if got.Status != solver.Converged || !(math.Abs(got.Objective/v.unit-optimum) <= slack) || !(math.Abs(recomputed-optimum) <= slack) {
			t.Fatalf("%s in %+v: %.15g, and %.15g from the points (%s), want %.15g\n%v",
				method, v, got.Objective/v.unit, recomputed, got.Message, optimum, p)
		}
		for i, polygon := range p.Polygons {
			if outside := distance(polygon, v.undo(got.Points[i])); !(outside <= slack) {
				t.Fatalf("%s in %+v: point %d is %g outside its polygon\n%v", method, v, i, outside, p)
			}
		}
	}
}
