package location_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/location"
)

func problemOf(polygons ...[]point) location.Problem { return location.Problem{Polygons: polygons} }

func weighted(p location.Problem, weights ...float64) location.Problem {
	p.Weights = weights
	return p
}

func circle(x, y, radius float64, vertices int) (polygon []point) {
	for k := range vertices {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(vertices))
		polygon = append(polygon, point{X: x + radius*cos, Y: y + radius*sin})
	}
	return polygon
}

func TestProblemsWithKnownAnswers(t *testing.T) {
	square := box(0, 0, 4, 4)
	for name, c := range map[string]struct {
		problem location.Problem
		optimum float64
	}{
		"the hub alone":           {problemOf(square), 0},
		"one other":               {problemOf(square, box(7, 8, 9, 9)), 5},
		"parallel edges":          {problemOf(square, box(6, -1, 9, 9)), 2},
		"all overlap":             {problemOf(square, box(3, 3, 9, 9), box(-1, 3.5, 3.5, 7)), 0},
		"touching at a corner":    {problemOf(square, box(4, 4, 5, 5), box(4, 0, 9, 4)), 0},
		"one holds the hub":       {problemOf(square, box(-9, -9, 9, 9), ring(10, 2)), 3},
		"one within the hub":      {problemOf(square, box(1, 1, 2, 2), box(1, 1, 2, 2), ring(11, 1.5)), 3},
		"one point thrice":        {problemOf(ring(3, 3), ring(3, 3), ring(3, 3, 3, 3, 3, 3)), 0},
		"all at the origin":       {problemOf(ring(0, 0), ring(0, 0)), 0},
		"a point as the hub":      {problemOf(ring(-3, -4), square, ring(-3, 7)), 8},
		"a segment as the hub":    {problemOf(ring(-9, 0, 9, 0), ring(-3, 4), ring(3, 4)), 5},
		"crossing segments":       {problemOf(ring(0, 0, 4, 4), ring(0, 3, 3, 0)), 0},
		"all on a line":           {problemOf(ring(0, 0, 9, 0, 3, 0), ring(1, 0), ring(2, 0, 3, 0), ring(7, 0, 8, 0)), 2},
		"Fermat's point":          {problemOf(box(-2, -2, 3, 3), ring(-1, 0), ring(1, 0), ring(0, math.Sqrt(3))), 2 / math.Sqrt(3)},
		"an obtuse Fermat point":  {problemOf(box(-9, -9, 8, 8), ring(0, 0), ring(-4, 3), ring(4, -1)), (5 + math.Sqrt(17)) / 3},
		"a majority":              {weighted(problemOf(square, ring(1, 1), ring(4, 5), ring(1, 3)), 0, 6, 2, 2), 1.4},
		"a weight of zero":        {weighted(problemOf(square, ring(-90, 0), ring(7, 1)), 9, 0, 2), 3},
		"huge weights":            {weighted(problemOf(ring(0, 0), ring(1, 0), ring(3, 0)), 0, 1e307, 1e307), 2},
		"closed and collinear":    {problemOf(ring(0, 0, 0, 2, 0, 4, 0, 4, 4, 4, 4, 0, 2, 0, 0, 0), ring(2, -3)), 3},
		"a needle":                {problemOf(ring(0, 0), ring(-5, 1, 5, 1, 5, 1+1e-14)), 1},
		"very many vertices":      {problemOf(circle(0, 0, 1, 20000), circle(5, 0, 1, 4000), circle(9, 0, 2, 100)), 4.5},
		"a hub without real edge": {problemOf(box(-1e9, -1e9, 1e9, 1e9), ring(0, 0), ring(2, 0), ring(0, 2), ring(2, 2)), math.Sqrt2},
	} {
		t.Run(name, func(t *testing.T) {
			for _, v := range views {
				checkSolved(t, c.problem, v, c.optimum)
			}
		})
	}
}

func TestAnOptimumAtAPointIsExact(t *testing.T) {
	p := weighted(problemOf(box(0, 0, 4, 4), ring(1.1, 1.3), ring(4, 5), ring(0, 3)), 0, 6, 2, 2)
	for _, method := range methods {
		if got := solve(t, p, location.Options{Method: method}).Points[0]; got != p.Polygons[1][0] {
			t.Errorf("%s put the hub at %v", method, got)
		}
	}
}

// A heavy polygon acts as a constraint, and must not drown the light ones.
func TestWildlyDifferentWeights(t *testing.T) {
	for _, heavy := range []float64{1e3, 1e6, 1e9, 1e12, 1e30, 1e200} {
		p := weighted(problemOf(box(-9, -9, 9, 9), ring(-3, 5, 5, -3, -7, -7), ring(7, 3), ring(3, 7)), 0, heavy, 1, 1)
		want := 2 * math.Sqrt(40) / (heavy + 2)
		for _, method := range methods {
			got := solve(t, p, location.Options{Method: method})
			if got.Status != solver.Converged || math.Abs(got.Objective/want-1) > 1e-9 {
				t.Errorf("weight %g, %s: %.12g at %v (%s), want %.12g", heavy, method, got.Objective, got.Points[0], got.Message, want)
			}
		}
	}
}

// randomPolygon favors whole coordinates, which make polygons touch and edges line up.
func randomPolygon(random *rand.Rand, spread int) []point {
	whole := func(n int) float64 { return float64(random.IntN(n)) }
	x, y := whole(spread), whole(spread)
	var polygon []point
	switch random.IntN(6) {
	case 0:
		polygon = ring(x, y)
	case 1:
		polygon = ring(x, y, x+whole(7)-3, y+whole(7)-3)
	case 2:
		polygon = box(x, y, x+whole(5), y+whole(5))
	case 3:
		polygon = ring(x, y, x+whole(9)-4, y+whole(9)-4, x+whole(9)-4, y+whole(9)-4)
	default:
		angles, radius := make([]float64, 3+random.IntN(4)), 0.2+4*random.Float64()
		for k := range angles {
			angles[k] = 2 * math.Pi * random.Float64()
		}
		slices.Sort(angles)
		for _, angle := range angles {
			polygon = append(polygon, point{X: x + radius*math.Cos(angle), Y: y + radius*math.Sin(angle)})
		}
	}
	if random.IntN(2) == 0 {
		slices.Reverse(polygon)
	}
	if random.IntN(4) == 0 {
		polygon = append(polygon, r2.Scale(0.5, r2.Add(polygon[0], polygon[len(polygon)-1])), polygon[0])
	}
	return polygon
}

func randomProblem(random *rand.Rand, polygons, spread int) (p location.Problem) {
	for range polygons {
		p.Polygons = append(p.Polygons, randomPolygon(random, spread))
	}
	p.Hub = random.IntN(polygons)
	if digits := []float64{0, 1, 8}[random.IntN(3)]; digits > 0 {
		for range polygons {
			p.Weights = append(p.Weights, math.Round(math.Pow(10, digits*random.Float64())))
		}
	}
	return p
}

func TestRandomProblemsAgainstTheSlowSolver(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := randomProblem(random, 2+random.IntN(7), 1+random.IntN(9))
		if seed%2 == 0 {
			p.Polygons[p.Hub] = ring(-9, -7, 30, -2, -1, 30)
		}
		optimum := slowOptimum(p)
		for _, v := range views {
			checkSolved(t, p, v, optimum)
		}
	}
}

// These fill several blocks, in which many polygons need mending.
func TestManyOverlappingPolygons(t *testing.T) {
	p := randomProblem(rand.New(rand.NewPCG(7, 2)), 2100, 12)
	p.Polygons[p.Hub] = ring(-9, -7, 30, -2, -1, 30)
	for i := 1; i < 40; i++ {
		// Mending gives each of these a group of its own.
		p.Polygons[i] = append(circle(5, 5, 1, 7+i), slices.Repeat(ring(6, 5), 50-i)...)
	}
	optimum := slowOptimum(p)
	for _, v := range views[:3] {
		checkSolved(t, p, v, optimum)
	}
}

func TestShapesThatAreNotConvex(t *testing.T) {
	pentagon := circle(0, 0, 2, 5)
	for name, shape := range map[string][]point{
		"an L":          ring(0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2),
		"a bow tie":     ring(0, 0, 2, 2, 2, 0, 0, 2),
		"a star":        {pentagon[0], pentagon[2], pentagon[4], pentagon[1], pentagon[3]},
		"two laps":      slices.Repeat(pentagon, 2),
		"a slight dent": ring(0, 0, 1, 1e-5, 2, 0, 2, 2, 0, 2),
		"a crack":       ring(0, 0, 1, 0, 1, 1, 1, 0, 2, 0, 2, 2, 0, 2),
		"a spike":       ring(0, 0, 1, 0, 1, -1, 1, 0, 2, 0, 2, 2, 0, 2),
		"a bent line":   ring(0, 0, 2, 0, 2, 2, 2, 0),
		"a dented disk": append(circle(0, 0, 2, 500), point{X: 1.9}),
	} {
		for _, v := range views {
			for hub := range 2 {
				p := location.Problem{Polygons: [][]point{ring(7, 9), shape}, Hub: hub}
				_, err := location.Solve(t.Context(), v.of(p), nil)
				var flaw *location.PolygonError
				if !errors.Is(err, location.ErrNotConvex) || !errors.As(err, &flaw) || flaw.Index != 1 {
					t.Errorf("%s in %+v gave the error %v", name, v, err)
				}
				p.Hull = true
				got, want := solve(t, v.of(p), location.Options{}), distance(location.Hull(shape), p.Polygons[0][0])
				if math.Abs(got.Objective/v.unit-want) > 1e-8 {
					t.Errorf("the hull of %s in %+v is at %v, want %v", name, v, got.Objective/v.unit, want)
				}
			}
		}
	}
}

func TestHull(t *testing.T) {
	got := location.Hull(ring(1, 1, 0, 0, 2, 2, 1, 0, 2, 0, 0, 2, 2, 2))
	if want := box(0, 0, 2, 2); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
