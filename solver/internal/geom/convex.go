package geom

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	// LeastTurn is the angle by which a vertex must differ from a straight line
	// and from a reversal, for the signs that Locate reads to be beyond rounding.
	LeastTurn = 1e-13
	// MaxCoordinate keeps a product of three coordinates finite.
	MaxCoordinate = 1e90

	// A ring may be dented by these shares of its perimeter and of its largest
	// coordinate: what rounding does to a vertex in the middle of an edge.
	dentOfPerimeter, dentOfCoordinate = 1e-10, 1e-14
)

// ErrNotConvex is the error of a ring that is dented or crosses itself.
var ErrNotConvex = errors.New("is not convex")

// Orientation returns 1 if the ring is strictly convex and counterclockwise, −1
// if it is strictly convex and clockwise, and otherwise 0.
func Orientation(ring []Point) int {
	n := len(ring)
	if n < 3 {
		return 0
	}
	left, right, reversals, size := 0, 0, 0, 0.0
	a := ring[n-1]
	in := r2.Sub(a, ring[n-2])
	for _, b := range ring {
		out := r2.Sub(b, a)
		turn, least := cross(in, out), LeastTurn*math.Abs(dot(in, out))
		if turn > least {
			left++
		} else if turn < -least {
			right++
		}
		if in.Y < 0 != (out.Y < 0) {
			reversals++
		}
		size += dot(b, b)
		a, in = b, out
	}
	// A star turns one way too, but goes up and down more than once.
	if reversals != 2 || !(size < MaxCoordinate*MaxCoordinate) {
		return 0
	}
	return left/n - right/n
}

// Convex returns a ring as a point, a segment or a polygon with an Orientation.
// The result may share the ring's memory. A ring that is not convex is an error,
// unless its hull is wanted.
func Convex(ring []Point, wantHull bool) ([]Point, error) {
	if len(ring) == 0 {
		return nil, errors.New("has no vertices")
	}
	if size := Magnitude(ring...); math.IsNaN(size) || math.IsInf(size, 0) {
		return nil, errors.New("has a coordinate that is not a finite number")
	} else if size > MaxCoordinate {
		return nil, fmt.Errorf("has a coordinate too large to work with, over %g times the usual size", MaxCoordinate)
	}
	if last := len(ring) - 1; last > 0 && ring[0] == ring[last] {
		ring = ring[:last]
	}
	if len(ring) <= 2 || Orientation(ring) != 0 {
		return ring, nil
	}
	outline := hull(ring)
	if !wantHull && !traces(ring, outline) {
		return nil, ErrNotConvex
	}
	return sharpen(outline), nil
}

// Counterclockwise returns a result of Convex in that order.
func Counterclockwise(polygon []Point) []Point {
	if Orientation(polygon) < 0 {
		polygon = slices.Clone(polygon)
		slices.Reverse(polygon)
	}
	return polygon
}

// Hull returns the convex hull of some points, counterclockwise.
func Hull(points []Point) []Point { return sharpen(hull(points)) }

// hull is Andrew's monotone chain.
func hull(points []Point) []Point {
	sorted := slices.Clone(points)
	slices.SortFunc(sorted, func(a, b Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	if sorted = slices.Compact(sorted); len(sorted) <= 2 {
		return sorted
	}
	chain := make([]Point, 0, len(sorted)+1)
	for range 2 {
		first := len(chain)
		for _, p := range sorted {
			for n := len(chain); n >= first+2 && cross(r2.Sub(chain[n-1], chain[n-2]), r2.Sub(p, chain[n-1])) <= 0; n-- {
				chain = chain[:n-1]
			}
			chain = append(chain, p)
		}
		chain = chain[:len(chain)-1]
		slices.Reverse(sorted)
	}
	return chain
}

// traces reports whether a ring runs once along its hull. A wide dent shows in
// the area; a narrow one, a crossing or a second lap shows in the perimeter.
func traces(ring, outline []Point) bool {
	area, perimeter := areaAndPerimeter(ring)
	hullArea, hullPerimeter := areaAndPerimeter(outline)
	dent := dentOfPerimeter*hullPerimeter + dentOfCoordinate*Magnitude(outline...)
	if hullArea <= dent*hullPerimeter {
		return true // points on a line are a segment, in any order
	}
	return hullArea-area <= dent*hullPerimeter && perimeter-hullPerimeter <= 8*dent
}

func areaAndPerimeter(ring []Point) (area, perimeter float64) {
	a := ring[len(ring)-1]
	for _, b := range ring {
		area += cross(r2.Sub(a, ring[0]), r2.Sub(b, a)) / 2
		perimeter += r2.Norm(r2.Sub(b, a))
		a = b
	}
	return math.Abs(area), perimeter
}

// sharpen drops the vertices of a hull that hardly turn, and makes a needle a segment.
func sharpen(outline []Point) []Point {
	for before := 0; len(outline) > 2 && len(outline) != before; {
		before = len(outline)
		kept := make([]Point, 0, before)
		a := outline[before-1]
		for i, b := range outline {
			c := outline[(i+1)%before]
			if i == before-1 && len(kept) > 0 {
				c = kept[0]
			}
			in, out := r2.Sub(b, a), r2.Sub(c, b)
			if cross(in, out) > 2*LeastTurn*math.Abs(dot(in, out)) {
				kept, a = append(kept, b), b
			} else if dot(in, out) <= 0 {
				end := farthest(outline, b)
				return []Point{farthest(outline, end), end}
			}
		}
		outline = kept
	}
	return outline
}

func farthest(points []Point, from Point) Point {
	return slices.MaxFunc(points, func(a, b Point) int {
		return cmp.Compare(r2.Norm(r2.Sub(a, from)), r2.Norm(r2.Sub(b, from)))
	})
}
