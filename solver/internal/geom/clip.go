package geom

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Clip returns the part of a polygon where the linear function excess is not
// positive. The polygon is left as it is.
func Clip(polygon []Point, excess func(Point) float64) []Point {
	if !slices.ContainsFunc(polygon, func(p Point) bool { return excess(p) > 0 }) {
		return polygon
	}
	var kept []Point
	crossings := 0
	a := polygon[len(polygon)-1]
	atA := excess(a)
	for _, b := range polygon {
		atB := excess(b)
		if atA > 0 != (atB > 0) {
			crossings++
		}
		// Starting from the end that stays makes both sides of a segment agree.
		if atA < 0 && atB > 0 {
			kept = append(kept, between(a, b, atA/(atA-atB)))
		} else if atA > 0 && atB < 0 {
			kept = append(kept, between(b, a, atB/(atB-atA)))
		}
		if atB <= 0 {
			kept = append(kept, b)
		}
		a, atA = b, atB
	}
	if crossings > 2 {
		return hull(kept) // rounding has dented a sliver, whose vertices would multiply
	}
	return slices.Compact(kept)
}

func between(a, b Point, share float64) Point {
	return r2.Add(a, r2.Scale(share, r2.Sub(b, a)))
}

// Center returns the centroid of a polygon or, if its area is lost in rounding,
// its midpoint. It also returns the polygon's length, to within a factor of two.
func Center(polygon []Point) (center Point, length float64) {
	var moment Point
	var area float64
	for i := 2; i < len(polygon); i++ {
		a, b := r2.Sub(polygon[i-1], polygon[0]), r2.Sub(polygon[i], polygon[0])
		triangle := math.Abs(cross(a, b))
		moment = r2.Add(moment, r2.Scale(triangle/3, r2.Add(a, b)))
		area += triangle
	}
	end := farthest(polygon, polygon[0])
	otherEnd := farthest(polygon, end)
	length = r2.Norm(r2.Sub(end, otherEnd))
	if area <= 4*Epsilon*length*Magnitude(polygon...) {
		return between(end, otherEnd, 0.5), length
	}
	return r2.Add(polygon[0], Point{X: moment.X / area, Y: moment.Y / area}), length
}
