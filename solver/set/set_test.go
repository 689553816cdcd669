package set_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/solver/set"
)

// A sample is a random set with a measure of infeasibility that does not use its projection.
type sample struct {
	set    set.Set
	n      int
	excess func(x []float64) float64
}

func vector(random *rand.Rand, n int, scale float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = scale * random.NormFloat64()
	}
	return v
}

// randomBounds holds the origin, and has open and fixed variables.
func randomBounds(random *rand.Rand, n int, open bool) (lower, upper []float64) {
	lower, upper = make([]float64, n), make([]float64, n)
	for i := range lower {
		lower[i], upper[i] = -random.Float64(), 2*random.Float64()
		switch kind := random.IntN(8); {
		case kind == 0 && open:
			lower[i] = math.Inf(-1)
		case kind == 1 && open:
			upper[i] = math.Inf(1)
		case kind == 2 && i > 0:
			lower[i], upper[i] = 0, 0
		}
	}
	return lower, upper
}

func boxExcess(x, lower, upper []float64) float64 {
	for i := range x {
		if x[i] < lower[i] || x[i] > upper[i] {
			return math.Inf(1) // bounds hold exactly
		}
	}
	return 0
}

func ballSample(random *rand.Rand, n int) sample {
	center := vector(random, n, 0.1)
	radius := floats.Norm(center, 2) + 0.1 + random.Float64()
	return sample{set.Ball(center, radius), n, func(x []float64) float64 { return floats.Distance(x, center, 2) - radius }}
}

func boxSample(random *rand.Rand, n int) sample {
	lower, upper := randomBounds(random, n, true)
	return sample{set.Box(lower, upper), n, func(x []float64) float64 { return boxExcess(x, lower, upper) }}
}

func halfSpaceSample(random *rand.Rand, n int) sample {
	normal, offset := vector(random, n, 1), 0.1+random.Float64()
	return sample{set.HalfSpace(normal, offset), n, func(x []float64) float64 { return floats.Dot(normal, x) - offset }}
}

func simplexSample(random *rand.Rand, n int) sample {
	total := 3 * random.Float64()
	return sample{set.Simplex(total), n, func(x []float64) float64 {
		return max(math.Abs(floats.Sum(x)-total), -1e300*floats.Min(x))
	}}
}

func ellipsoidSample(random *rand.Rand, n int) sample {
	center, root, matrix := vector(random, n, 1), vector(random, n*n, 1), make([]float64, n*n)
	for i := range n {
		for j := range n {
			matrix[i*n+j] = floats.Dot(root[i*n:(i+1)*n], root[j*n:(j+1)*n])
		}
		matrix[i*n+i] += 0.05
	}
	return sample{set.Ellipsoid(center, matrix), n, func(x []float64) float64 {
		d, form := floats.SubTo(make([]float64, n), x, center), 0.0
		for i := range n {
			form += d[i] * floats.Dot(matrix[i*n:(i+1)*n], d)
		}
		return math.Sqrt(form) - 1
	}}
}

func polygonSample(random *rand.Rand, _ int) sample {
	angles := vector(random, 1+random.IntN(9), 1)
	for k := range angles {
		angles[k] = 2 * math.Pi * random.Float64()
	}
	slices.Sort(angles)
	var ring [][2]float64
	for _, angle := range angles {
		ring = append(ring, [2]float64{3 + 2*math.Cos(angle), math.Sin(angle)})
	}
	given := append(slices.Clone(ring), ring[0])
	given = slices.Insert(given, 1, [2]float64{(given[0][0] + given[1][0]) / 2, (given[0][1] + given[1][1]) / 2})
	if random.IntN(2) == 0 {
		slices.Reverse(given)
	}
	return sample{set.Polygon(given), 2, func(x []float64) float64 {
		excess := math.Hypot((x[0]-3)/2, x[1]) - 1
		for k, a := range ring {
			b := ring[(k+1)%len(ring)]
			excess = max(excess, (b[1]-a[1])*(x[0]-a[0])-(b[0]-a[0])*(x[1]-a[1]))
		}
		return excess
	}}
}

var samplers = map[string]func(*rand.Rand, int) sample{
	"box": boxSample, "ball": ballSample, "half-space": halfSpaceSample, "simplex": simplexSample,
	"ellipsoid": ellipsoidSample, "polygon": polygonSample,
	"axis ellipsoid": func(random *rand.Rand, n int) sample {
		axes := vector(random, n, 2)
		for i := range axes {
			axes[i] = math.Exp(axes[i])
		}
		return sample{set.AxisEllipsoid(nil, axes), n, func(x []float64) float64 {
			return floats.Norm(floats.DivTo(make([]float64, n), x, axes), 2) - 1
		}}
	},
	"l1 ball": func(random *rand.Rand, n int) sample {
		center, radius := vector(random, n, 1), 3*random.Float64()
		return sample{set.L1Ball(center, radius), n, func(x []float64) float64 { return floats.Distance(x, center, 1) - radius }}
	},
	"hyperplane": func(random *rand.Rand, n int) sample {
		lower, upper := randomBounds(random, n, random.IntN(2) == 0)
		normal, inside := vector(random, n, 10), vector(random, n, 1)
		normal[n-1] *= float64(random.IntN(2))
		for i := range inside {
			inside[i] = min(max(inside[i], lower[i]), upper[i])
		}
		offset := floats.Dot(normal, inside)
		return sample{set.Hyperplane(normal, offset, lower, upper), n, func(x []float64) float64 {
			return max(math.Abs(floats.Dot(normal, x)-offset), boxExcess(x, lower, upper))
		}}
	},
	"slab": func(random *rand.Rand, n int) sample {
		lower, upper := randomBounds(random, n, true)
		normal := vector(random, n, 1)
		return sample{set.Slab(normal, -0.1, 0.2, lower, upper), n, func(x []float64) float64 {
			return max(math.Abs(floats.Dot(normal, x)-0.05)-0.15, boxExcess(x, lower, upper))
		}}
	},
	"product": func(random *rand.Rand, n int) sample {
		a, b := simplexSample(random, n), polygonSample(random, 2)
		product := set.Product(set.Span(a.set, 1, n), set.Block{Set: b.set, Variables: []int{n + 2, 0}})
		return sample{product, n + 3, func(x []float64) float64 {
			return max(a.excess(x[1:n+1]), b.excess([]float64{x[n+2], x[0]}))
		}}
	},
	"intersection": func(random *rand.Rand, n int) sample {
		parts := []sample{boxSample(random, n), halfSpaceSample(random, n), halfSpaceSample(random, n)}
		if random.IntN(2) == 0 {
			parts[2] = ballSample(random, n)
		}
		return sample{set.Intersection(parts[0].set, parts[1].set, parts[2].set), n, func(x []float64) float64 {
			return max(parts[0].excess(x), parts[1].excess(x), parts[2].excess(x))
		}}
	},
}

func projection(t *testing.T, s set.Set, x []float64) []float64 {
	t.Helper()
	p := slices.Clone(x)
	if err := s.Project(p); err != nil {
		t.Fatalf("projecting %v: %v", x, err)
	}
	return p
}

func TestProjectionsAreFeasibleIdempotentAndNearest(t *testing.T) {
	for name, sampler := range samplers {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(7, 7))
			scales := []float64{1e-3, 1, 10, 1e3, 1e12, 1e30}
			if name == "intersection" {
				scales = scales[:4]
			}
			for trial := range 300 {
				s := sampler(random, 1+random.IntN(12))
				checkProjection(t, random, s, vector(random, s.n, scales[trial%len(scales)]))
			}
		})
	}
}

func checkProjection(t *testing.T, random *rand.Rand, s sample, x []float64) {
	t.Helper()
	p := projection(t, s.set, x)
	slack := 1e-10 * (1 + floats.Norm(p, 2))
	if excess := s.excess(p); !(excess <= slack) {
		t.Fatalf("P(%v) = %v is outside by %g", x, p, excess)
	}
	if again := projection(t, s.set, p); floats.Distance(again, p, 2) > slack {
		t.Fatalf("P moves its own result %v to %v", p, again)
	}
	normal := floats.SubTo(make([]float64, s.n), x, p)
	for k := range 20 {
		z := vector(random, s.n, math.Pow(10, float64(1-k%4)))
		floats.Add(z, p)
		toward := floats.SubTo(z, projection(t, s.set, z), p)
		if angle := floats.Dot(normal, toward); angle > 10*slack*(1+floats.Norm(normal, 2)) {
			t.Fatalf("P(%v) = %v breaks the variational inequality by %g", x, p, angle)
		}
	}
}

func TestKnownProjections(t *testing.T) {
	square := [][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}}
	for name, c := range map[string]struct {
		set     set.Set
		x, want []float64
	}{
		"open box":       {set.Box(nil, []float64{1, 1}), []float64{-5, 5}, []float64{-5, 1}},
		"huge ball":      {set.Ball(nil, 5), []float64{3e200, 4e200}, []float64{3, 4}},
		"simplex":        {set.Simplex(1), []float64{0.9, 0.5, -1}, []float64{0.7, 0.3, 0}},
		"far simplex":    {set.Simplex(1), []float64{1e30, 1e30, 0}, []float64{0.5, 0.5, 0}},
		"l1":             {set.L1Ball(nil, 1), []float64{-0.9, 0.5, 0.1}, []float64{-0.7, 0.3, 0}},
		"far hyperplane": {set.Hyperplane([]float64{3, 7}, 5, []float64{0, 0}, []float64{1, 1}), []float64{1e30, 1e29}, []float64{1, 2.0 / 7}},
		"corner plane":   {set.Hyperplane([]float64{0.1, 0.2}, 0.3, nil, []float64{1, 1}), []float64{0, -4}, []float64{1, 1}},
		"inside polygon": {set.Polygon(square), []float64{0.25, 0.5}, []float64{0.25, 0.5}},
		"far edge":       {set.Polygon(square), []float64{0.25, 1e25}, []float64{0.25, 1}},
		"segment's line": {set.Polygon([][2]float64{{0, 0}, {2, 2}, {1, 1}}), []float64{5, 5}, []float64{2, 2}},
		"cylinder":       {set.AxisEllipsoid(nil, []float64{2, math.Inf(1)}), []float64{3, 9}, []float64{2, 9}},
		"lens":           {set.Intersection(set.Ball([]float64{-3, 0}, 5), set.Ball([]float64{3, 0}, 5)), []float64{0, 9}, []float64{0, 4}},
		"user":           {set.Func(func(x []float64) error { x[0] = 2; return nil }), []float64{0, 1}, []float64{2, 1}},
	} {
		if got := projection(t, c.set, c.x); !floats.EqualApprox(got, c.want, 1e-11) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestBadSetsNameTheirFlaw(t *testing.T) {
	one, nan := []float64{1, 1}, math.NaN()
	for want, c := range map[string]struct {
		set   set.Set
		empty bool
	}{
		"variable 1 has the lower bound 2": {set.Box([]float64{0, 2}, one), true},
		"variable 0 is NaN":                {set.Box([]float64{nan, 0}, nil), false},
		"1 lower bounds, but 2":            {set.Box([]float64{0}, one), false},
		"it has 3 variables":               {set.Ball(make([]float64, 3), 1), false},
		"the radius is -1":                 {set.L1Ball(nil, -1), true},
		"the total is NaN":                 {set.Simplex(nan), false},
		"not positive definite":            {set.Ellipsoid(nil, []float64{1, 2, 2, 1}), false},
		"not symmetric":                    {set.Ellipsoid(nil, []float64{1, 0.5, 0, 1}), false},
		"not square":                       {set.Ellipsoid(nil, one), false},
		"semi-axis 1":                      {set.AxisEllipsoid(nil, []float64{1, 0}), false},
		"can only lie in [-Inf, 2]":        {set.Hyperplane(one, 3, nil, one), true},
		"can only lie in [0, 0]":           {set.HalfSpace([]float64{0, 0}, -1), true},
		"not convex":                       {set.Polygon([][2]float64{{0, 0}, {2, 0}, {1, 0.5}, {1, 2}}), false},
		"no vertices":                      {set.Polygon(nil), true},
		"listed twice":                     {set.Product(set.Span(nil, 0, 2), set.Span(nil, 1, 1)), false},
		"uses variable 2":                  {set.Product(set.Span(set.Simplex(1), 1, 2)), false},
		"block 0: ball":                    {set.Product(set.Span(set.Ball(nil, -2), 0, 2)), true},
	} {
		for _, err := range []error{set.Check(c.set, 2), c.set.Project([]float64{0, 0})} {
			if err == nil || !strings.Contains(err.Error(), want) || errors.Is(err, set.ErrEmpty) != c.empty {
				t.Errorf("got %v, want %q with empty = %v", err, want, c.empty)
			}
		}
	}
}

func TestDisjointIntersectionFails(t *testing.T) {
	err := set.Intersection(set.Ball(nil, 1), set.Ball([]float64{5, 0}, 1)).Project([]float64{1, 1})
	if err == nil || !strings.Contains(err.Error(), "may not meet") {
		t.Errorf("got %v", err)
	}
}

func TestSetsAllocateNothingAndShareSafely(t *testing.T) {
	for name, sampler := range samplers {
		random := rand.New(rand.NewPCG(3, 3))
		s := sampler(random, 6)
		x := vector(random, s.n, 3)
		want, work := projection(t, s.set, x), make([]float64, s.n)
		if allocations := testing.AllocsPerRun(5, func() { copy(work, x); _ = s.set.Project(work) }); allocations > 0 {
			t.Errorf("%s allocates %v times", name, allocations)
		}
		var group sync.WaitGroup
		for range 4 {
			group.Add(1)
			go func() {
				defer group.Done()
				if got := slices.Clone(x); s.set.Project(got) != nil || !slices.Equal(got, want) {
					t.Errorf("%s: got %v, want %v", name, got, want)
				}
			}()
		}
		group.Wait()
	}
}

func TestIntersectionOfManySetsTakesFewSweeps(t *testing.T) {
	const n = 30
	random := rand.New(rand.NewPCG(1, 1))
	positive := func(scale float64) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = scale * random.Float64()
		}
		return v
	}
	for trial := range 40 {
		visits := 0
		sets := []set.Set{set.Func(func([]float64) error { visits++; return nil }), set.Box(make([]float64, n), nil)}
		for range 3 + trial/2 {
			sets = append(sets, set.HalfSpace(positive(1), 1))
		}
		if projection(t, set.Intersection(sets...), positive(3)); visits > 3000 {
			t.Errorf("trial %d took %d sweeps", trial, visits)
		}
	}
}
