package location

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/internal/geom"
	"github.com/goopt/goopt/solver/set"
)

// Plain returns the problem for [solver.Minimize], with the paper's start, the
// origin. Variables 2i and 2i+1 are the point of polygon i. A distance of zero
// has the gradient zero. [Solve] is much faster, and is right at such kinks too.
func (p Problem) Plain() (problem solver.Problem, start []float64, err error) {
	shares, err := p.shares()
	if err != nil {
		return problem, nil, err
	}
	polygons := make([][]Point, len(p.Polygons))
	for i, ring := range p.Polygons {
		polygon, err := geom.Convex(ring, p.Hull)
		if err != nil {
			return problem, nil, &PolygonError{i, err}
		}
		polygons[i] = geom.Counterclockwise(polygon)
	}
	problem.FuncGrad = func(grad, x []float64) (f float64) {
		var hubGrad Point
		for i := range polygons {
			away := r2.Sub(pointOf(x, i), pointOf(x, p.Hub))
			if distance := math.Sqrt(r2.Norm2(away)); distance > 0 {
				f += shares.Of(i) * distance
				away = r2.Scale(shares.Of(i)/distance, away)
			}
			setPoint(grad, i, away)
			hubGrad = r2.Sub(hubGrad, away)
		}
		setPoint(grad, p.Hub, hubGrad)
		return f
	}
	problem.Set = set.Func(func(x []float64) error {
		if len(x) != 2*len(polygons) {
			return fmt.Errorf("%d polygons have %d variables, but the point has %d", len(polygons), 2*len(polygons), len(x))
		}
		for i, polygon := range polygons {
			setPoint(x, i, geom.Nearest(polygon, pointOf(x, i)))
		}
		return nil
	})
	return problem, make([]float64, 2*len(polygons)), nil
}

func pointOf(x []float64, i int) Point { return Point{X: x[2*i], Y: x[2*i+1]} }

func setPoint(x []float64, i int, p Point) { x[2*i], x[2*i+1] = p.X, p.Y }
