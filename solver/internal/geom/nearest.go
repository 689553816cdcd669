// Package geom is plane geometry on convex polygons, one at a time.
//
// A polygon is the list of its vertices; one vertex is a point and two are a
// segment. Which part of a polygon is nearest is decided by signs and never by
// distances, which all round to the same number for a point that is far away.
package geom

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// A Point is a position or a direction.
type Point = r2.Vec

// Epsilon is the gap between 1 and the next float64.
const Epsilon = 0x1p-52

// The conversions in dot and cross forbid fused multiply-adds, so that a sign
// is the same wherever it is computed.
func dot(a, b Point) float64   { return float64(a.X*b.X) + float64(a.Y*b.Y) }
func cross(a, b Point) float64 { return float64(a.X*b.Y) - float64(a.Y*b.X) }

// Magnitude returns the largest absolute coordinate, or NaN if there is a NaN.
func Magnitude(points ...Point) (largest float64) {
	for _, p := range points {
		largest = max(largest, math.Abs(p.X), math.Abs(p.Y))
	}
	return largest
}

// A Feature is the edge from A to B with its vertex A; Before is the vertex before A.
type Feature struct{ Before, A, B Point }

// Locate returns the feature of a polygon that is nearest to q. For a q inside
// the polygon that is q itself, as a feature that never holds. A polygon of
// three or more vertices must have an Orientation.
func Locate(polygon []Point, clockwise bool, q Point) Feature {
	n := len(polygon)
	if n <= 2 {
		return Feature{A: polygon[0], B: polygon[n-1]}
	}
	before, a := polygon[n-2], polygon[n-1]
	for _, b := range polygon {
		if f := (Feature{before, a, b}); f.Holds(clockwise, q) {
			return f
		}
		before, a = a, b
	}
	return Feature{Before: Point{X: math.NaN()}, A: q, B: q}
}

// Holds reports whether f is the nearest feature of its polygon to q.
func (f Feature) Holds(clockwise bool, q Point) bool {
	edge, toA := r2.Sub(f.B, f.A), r2.Sub(f.A, q)
	if dot(toA, edge) < 0 {
		return dot(r2.Sub(f.B, q), edge) >= 0 && cross(toA, edge) < 0 != clockwise
	}
	return dot(toA, r2.Sub(f.A, f.Before)) <= 0
}

// Foot returns the point between A and B that is nearest to q.
func (f Feature) Foot(q Point) Point {
	edge := r2.Sub(f.B, f.A)
	along, length := dot(r2.Sub(q, f.A), edge), dot(edge, edge)
	switch {
	case along <= 0:
		return f.A
	case along >= length:
		return f.B
	}
	return r2.Add(f.A, r2.Scale(along/length, edge))
}

// Reach returns Foot(q) − q, and whether the foot is a vertex. The direction is
// right to rounding however short the vector is, which a subtraction would not give.
func (f Feature) Reach(q Point) (reach Point, atVertex bool) {
	edge, toA, toB := r2.Sub(f.B, f.A), r2.Sub(f.A, q), r2.Sub(f.B, q)
	switch {
	case dot(toA, edge) >= 0:
		return toA, true
	case dot(toB, edge) <= 0 || dot(edge, edge) == 0:
		return toB, true
	}
	return r2.Scale(cross(toA, edge)/dot(edge, edge), Point{X: edge.Y, Y: -edge.X}), false
}

// Nearest returns the point of a counterclockwise polygon that is nearest to q.
func Nearest(polygon []Point, q Point) Point {
	return Locate(polygon, false, q).Foot(q)
}
