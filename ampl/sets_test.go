package ampl_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/goopt/goopt/solver"
)

func atMost(upper float64, linear ...float64) row {
	return row{linear: linear, lower: -inf, upper: upper}
}

func below(expression string, upper float64) row {
	return row{expression: expression, lower: -inf, upper: upper}
}

var target = distance(3, -2, 0.5)

// setModels are named for what their rows form, with a remark after the colon.
var setModels = map[string]sketch{
	"a simplex":                 {bounds: box(3, 0, inf), rows: []row{{linear: []float64{2, 2, 2}, lower: 6, upper: 6}}},
	"a linear row with bounds":  {bounds: box(3, -1, 2), rows: []row{{expression: "n1", linear: []float64{1, -2, 3}, lower: 0, upper: 2}}},
	"a linear row with bounds:": {bounds: box(3, -1, 2), rows: []row{atMost(-3e6, 0, 1e6, -2e6)}},
	"a polygon":                 {bounds: free(3), rows: []row{atMost(1, 1, 1), atMost(1, 1, -1), atMost(1, -1, 0.1)}},
	"a polygon: with bounds":    {bounds: box(3, -1, 0.4), rows: []row{atMost(1, 1, -1), {linear: []float64{1, 2}, lower: -1, upper: 1}}},
	"a polygon: sharp corner":   {bounds: box(3, -9, 9), rows: []row{atMost(0, 1e-3, 1), atMost(0, 1e-3, -1)}},
	"a ball":                    {bounds: box(3, -5, 5), rows: []row{{expression: distance(1, 1, 1), lower: 0, upper: 2}}},
	"a ball: inactive":          {bounds: free(3), rows: []row{below(distance(0, 0, 0), 100)}},
	"a ball: negated":           {bounds: free(3), rows: []row{{expression: "o16 " + distance(0, 0), linear: []float64{1}, lower: -1, upper: inf}}},
	"a ball: root":              {bounds: free(3), rows: []row{below("o39 "+distance(0, 0, 1), 2)}},
	"a ball: power":             {bounds: free(3), rows: []row{below("o5 "+distance(0, 0, 1)+" n0.5", 2)}},
	"an ellipsoid":              {bounds: free(3), rows: []row{below("o0 o2 n9 o5 v0 n2 "+distance(0, 1, 0), 1)}},
	"an ellipsoid: tilted":      {bounds: free(3), rows: []row{below("o0 o5 o54 3 v0 v1 v2 n2 "+distance(0, 1, 0), 1)}},
	"a linear row with bounds and a ball": {
		bounds: box(4, -3, 3), rows: []row{below("o0 o5 v0 n2 o5 v2 n2", 1), {linear: []float64{0, 1, 0, 1}, lower: 2, upper: inf}},
	},
	"an intersection of sets":           {bounds: box(3, 0, inf), rows: []row{below(distance(0, 0, 0), 1)}},
	"an intersection of sets: rows":     {bounds: free(3), rows: []row{atMost(0, 1, 1, 1), atMost(1, 1, -1, 0), below(distance(0, 0), 4)}},
	"an intersection of sets: open end": {bounds: free(3), rows: []row{atMost(0, 1, 1), atMost(1, 1, -1)}},
}

func TestRowsBecomeSets(t *testing.T) {
	for name, s := range setModels {
		t.Run(name, func(t *testing.T) {
			found, _, _ := strings.Cut(name, ":")
			for _, s.maximize = range []bool{false, true} {
				if s.objective = target; s.maximize {
					s.objective = "o16 " + target
				}
				var log strings.Builder
				projected := s.solved(t, solver.Options{Method: "spg", OutLev: 1, Output: &log})
				if !strings.Contains(log.String(), " "+found+"\n") {
					t.Errorf("the log does not name %s:\n%s", found, &log)
				}
				auto := s.solved(t, solver.Options{})
				if exact := !strings.Contains(found, "intersection"); exact != (auto.Method == "spg") {
					t.Errorf("auto ran %s", auto.Method)
				}
				checkValues(t, "auto", auto.X[:3], projected.X[:3]...)
				checkValues(t, "trdc", s.solved(t, solver.Options{Method: "trdc"}).X[:3], projected.X[:3]...)
			}
		})
	}
}

func TestDirectSearchStaysInTheSetAndClaimsNothing(t *testing.T) {
	s := setModels["a ball"]
	s.objective = target
	result, err := s.model(t).Solve(t.Context(), &solver.Options{Method: "hics", Parallel: true})
	if want := s.solved(t, solver.Options{}).F; err != nil || result.Status != solver.RadiusSpent || result.Violation > 1e-12 || !near(result.F, want, 1e-4) {
		t.Errorf("%s: F %v, want %v; violation %v; error %v", result.Message, result.F, want, result.Violation, err)
	}
}

func TestOneNormBall(t *testing.T) {
	norm := "o54 3 o2 n2 o15 v0 o15 o1 n2 o2 n2 v1 o2 n2 o15 v2" // 2(|x| + |y − 1| + |z|)
	s := sketch{bounds: free(3), objective: target, rows: []row{below(norm, 4)}}
	result, err := s.model(t).Solve(t.Context(), nil)
	if err != nil || result.Status != solver.Converged {
		t.Fatal(result.Message, err)
	}
	checkValues(t, "x", result.X, 1, 0, 0)
	checkValues(t, "dual", result.Duals, -2)
}

func TestRowsThatAreNoConvexSet(t *testing.T) {
	for name, r := range map[string]row{
		"sphere":            {expression: distance(0, 0, 0), lower: 1, upper: 1},
		"shell":             {expression: distance(0, 0, 0), lower: 1, upper: 2},
		"outside of a ball": {expression: distance(0, 0, 0), lower: 20, upper: inf},
		"saddle":            below("o1 o5 v0 n2 o5 v1 n2", 1),
		"tilted saddle":     below("o0 o2 n3 o2 v0 v1 "+distance(0, 0), 1),
		"paraboloid":        {expression: distance(0, 0), linear: []float64{0, 0, -1}, lower: -inf, upper: 0},
		"root with a hole":  below("o39 o1 "+distance(0, 0)+" n1", 1),
		"quartic":           below("o0 o5 v0 n4 o5 v1 n2", 1),
		"unequal weights":   below("o0 o15 v0 o2 n2 o15 v1", 1),
		"repeated variable": below("o54 3 o15 v0 o15 v1 o15 o1 v0 n1", 2),
	} {
		s := sketch{bounds: free(3), objective: target, rows: []row{r}}
		if _, err := s.model(t).Solve(t.Context(), &solver.Options{Method: "spg"}); err == nil || !strings.Contains(err.Error(), "_scon[1] is not") {
			t.Errorf("%s: the error is %v", name, err)
		}
	}
}

func TestEmptySetIsInfeasible(t *testing.T) {
	for _, r := range []row{{linear: []float64{1, 1, 1}, lower: 4, upper: 4}, below(distance(0, 0, 0), -1)} {
		for _, method := range []string{"auto", "spg"} {
			s := sketch{bounds: box(3, -1, 1), objective: target, rows: []row{r}}
			result, err := s.model(t).Solve(t.Context(), &solver.Options{Method: method})
			if err != nil || result.Status != solver.Infeasible || !strings.Contains(result.Message, "_scon[1]") {
				t.Errorf("%s: %s; error %v", method, result.Message, err)
			}
		}
	}
}

func TestPolygonsOfManyBlocks(t *testing.T) {
	const blocks = 30
	random := rand.New(rand.NewPCG(7, 7))
	s, point := sketch{bounds: free(2 * blocks)}, make([]float64, 2*blocks)
	for b := range blocks {
		point[b], point[b+blocks] = 3*random.NormFloat64(), 3*random.NormFloat64()
		for k := range 7 {
			angle, scale := (float64(k)+random.Float64())*2*math.Pi/7, math.Exp(2*random.NormFloat64())
			linear := make([]float64, 2*blocks)
			linear[b], linear[b+blocks] = scale*math.Cos(angle), scale*math.Sin(angle)
			s.rows = append(s.rows, atMost(scale*(0.5+2*random.Float64()), linear...))
		}
	}
	random.Shuffle(len(s.rows), func(i, k int) { s.rows[i], s.rows[k] = s.rows[k], s.rows[i] })
	s.objective = "o39 " + distance(point...)
	if result := s.solved(t, solver.Options{}); result.Method != "spg" || !strings.Contains(result.Choice, "30 polygons") {
		t.Errorf("method %s: %s", result.Method, result.Choice)
	}
}

// stiff is a quadratic on a hyperplane, too ill-conditioned for SPG.
func stiff() sketch {
	const n = 20
	return sketch{
		bounds: free(n), rows: []row{{linear: slices.Repeat([]float64{1}, n), lower: 1, upper: 1}},
		objective: sum(n, func(j int) string { return fmt.Sprintf("o2 n%v o5 o1 v%d n1 n2", math.Pow(2.5, float64(j-n/2)), j) }),
	}
}

func TestSlowProjectionsHandOverToTheRows(t *testing.T) {
	last := 0
	result := stiff().solved(t, solver.Options{Callback: func(p solver.Progress) bool {
		if p.Iteration < last {
			t.Errorf("iteration %d follows %d", p.Iteration, last)
		}
		last = p.Iteration
		return false
	}})
	if result.Method == "spg" || result.Iterations > 200 || result.Iterations != last {
		t.Errorf("%s after %d iterations; the callback saw %d", result.Method, result.Iterations, last)
	}
}

func TestLimitsSpanTheHandOver(t *testing.T) {
	m := stiff().model(t)
	whole, _ := m.Solve(t.Context(), nil)
	for limit := whole.Iterations - 4; limit < whole.Iterations; limit++ {
		result, _ := m.Solve(t.Context(), &solver.Options{MaxIter: limit})
		if result.Status != solver.IterationLimit || result.Iterations != limit || result.Violation > 1e-6 {
			t.Errorf("maxiter %d: %s after %d, violation %v", limit, result.Message, result.Iterations, result.Violation)
		}
	}
	stop := func(p solver.Progress) bool { return p.Iteration == 3 }
	if result, _ := m.Solve(t.Context(), &solver.Options{Callback: stop}); result.Status != solver.Stopped || result.Iterations != 3 {
		t.Errorf("%s after %d iterations", result.Message, result.Iterations)
	}
}

func TestUnboundedOnASet(t *testing.T) {
	s := sketch{bounds: free(3), objective: "o0 v2 o5 v0 n2", rows: []row{atMost(1, 1, 1)}}
	if result, err := s.model(t).Solve(t.Context(), nil); err != nil || result.Status != solver.Unbounded {
		t.Errorf("%s; error %v", result.Message, err)
	}
}
