package set

import (
	"math"
	"slices"
)

type polygon struct {
	shape
	corners [][2]float64 // counterclockwise, with the first repeated at the end
}

// Polygon returns a convex polygon in two variables. The vertices may run
// either way round, repeat or be collinear; one is a point and two are a segment.
func Polygon(vertices [][2]float64) Set {
	p := &polygon{shape: shape{name: "polygon", dimension: 2}}
	for k, v := range vertices {
		if math.IsNaN(v[0]-v[0]) || math.IsNaN(v[1]-v[1]) {
			p.reject("vertex %d is %v", k, v)
		}
	}
	if len(vertices) == 0 {
		p.reject("%w: it has no vertices", ErrEmpty)
	}
	if p.flaw != nil {
		return p
	}
	p.corners = hull(vertices)
	area, length := measure(vertices)
	hullArea, hullLength := measure(p.corners)
	slack := 1e-9*hullLength + 1e-14*(math.Abs(vertices[0][0])+math.Abs(vertices[0][1]))
	if hullArea > slack*hullLength && (hullArea-area > slack*hullLength || length-hullLength > slack) {
		p.reject("it is not convex, or its vertices are out of order")
	}
	return p
}

func turn(a, b, c [2]float64) float64 {
	return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0])
}

func hull(vertices [][2]float64) (ring [][2]float64) {
	sorted := slices.Clone(vertices)
	slices.SortFunc(sorted, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	sorted = slices.Compact(sorted)
	for range 2 {
		base := len(ring)
		for _, v := range sorted {
			for len(ring) >= base+2 && turn(ring[len(ring)-2], ring[len(ring)-1], v) <= 0 {
				ring = ring[:len(ring)-1]
			}
			ring = append(ring, v)
		}
		ring = ring[:len(ring)-1]
		slices.Reverse(sorted)
	}
	return append(ring, sorted[0])
}

func measure(ring [][2]float64) (area, length float64) {
	for k, a := range ring {
		b := ring[(k+1)%len(ring)]
		area += turn(ring[0], a, b) / 2
		length += math.Hypot(b[0]-a[0], b[1]-a[1])
	}
	return math.Abs(area), length
}

// Project finds the nearest edge or corner by signs alone: seen from far away,
// the distances to all corners round to the same number.
func (p *polygon) Project(x []float64) error {
	if err := p.check(len(x)); err != nil {
		return err
	}
	edges := len(p.corners) - 1
	if edges == 0 {
		copy(x, p.corners[0][:])
		return nil
	}
	_, pastLast, outsideLast := view(p.corners[edges-1], p.corners[0], x)
	for k, a := range p.corners[:edges] {
		b := p.corners[k+1]
		along, past, outside := view(a, b, x)
		switch {
		case along <= 0 && pastLast >= 0 && (outside || outsideLast):
			x[0], x[1] = a[0], a[1]
			return nil
		case along > 0 && past < 0 && outside:
			t := along / (along - past)
			x[0], x[1] = a[0]+t*(b[0]-a[0]), a[1]+t*(b[1]-a[1])
			return nil
		}
		pastLast, outsideLast = past, outside
	}
	return nil
}

// view tells how far x lies along the edge from a and past b, in units of the
// edge's length, and whether it is on the outer side.
func view(a, b [2]float64, x []float64) (along, past float64, outside bool) {
	ex, ey := b[0]-a[0], b[1]-a[1]
	along = (x[0]-a[0])*ex + (x[1]-a[1])*ey
	past = (x[0]-b[0])*ex + (x[1]-b[1])*ey
	// Measured from the same end for both sides of a segment, so that rounding
	// cannot put x on the inner side of each.
	if b[0] < a[0] || b[0] == a[0] && b[1] < a[1] {
		a = b
	}
	return along, past, ex*(x[1]-a[1]) <= ey*(x[0]-a[0])
}
