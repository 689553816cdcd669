package hub

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/goopt/goopt/solver/internal/geom"
)

// newtonPoint returns the minimizer over a polygon of a survey's quadratic model.
func newtonPoint(s Survey, polygon []geom.Point) geom.Point {
	trace, determinant := s.XX+s.YY, s.XX*s.YY-s.XY*s.XY
	if determinant > noise*trace*trace {
		step := geom.Point{X: s.XY*s.Grad.Y - s.YY*s.Grad.X, Y: s.XY*s.Grad.X - s.XX*s.Grad.Y}
		if z := r2.Add(s.At, r2.Scale(1/determinant, step)); geom.Nearest(polygon, z) == z {
			return z
		}
	}
	best, least := s.At, math.Inf(1)
	a := polygon[len(polygon)-1]
	for _, b := range polygon {
		z := s.lowestBetween(a, b)
		step := r2.Sub(z, s.At)
		if value := r2.Dot(step, r2.Add(s.Grad, r2.Scale(0.5, s.hessianTimes(step)))); value < least {
			best, least = z, value
		}
		a = b
	}
	return best
}

func (s Survey) lowestBetween(a, b geom.Point) geom.Point {
	edge := r2.Sub(b, a)
	descent := -r2.Dot(edge, r2.Add(s.Grad, s.hessianTimes(r2.Sub(a, s.At))))
	curvature := r2.Dot(edge, s.hessianTimes(edge))
	switch {
	case descent <= 0:
		return a
	case descent >= curvature:
		return b
	}
	return r2.Add(a, r2.Scale(descent/curvature, edge))
}

func (s Survey) hessianTimes(v geom.Point) geom.Point {
	return geom.Point{X: s.XX*v.X + s.XY*v.Y, Y: s.XY*v.X + s.YY*v.Y}
}
