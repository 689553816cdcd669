package ampl_test

import (
	"math"
	"testing"

	"github.com/goopt/goopt/solver"
)

func TestAutoLeavesASaddleAtTheDefaultStart(t *testing.T) {
	for want, s := range map[float64]sketch{
		25:   {bounds: box(2, 0, inf), maximize: true, objective: "o2 v0 v1", rows: []row{atMost(10, 1, 1)}},
		3456: {bounds: box(3, 0, 42), maximize: true, objective: "o2 v0 o2 v1 v2", rows: []row{atMost(72, 1, 2, 2)}},
		-1:   {bounds: free(2), objective: "o0 v0 o16 o5 v1 n2", rows: []row{below("o0 o2 n4 o5 v0 n2 o5 v1 n2", 1-1.0/16)}},
		8:    {bounds: box(3, 0, 2), maximize: true, objective: "o2 v0 o2 v1 v2"},
		-16:  {bounds: box(1, -2, 2), objective: "o16 o5 v0 n4"},
	} {
		if result := s.solved(t, solver.Options{}); !near(result.F, want, 1e-6) {
			t.Errorf("got %v at %v, want %v", result.F, result.X, want)
		}
	}
}

// logUtility is the sum of the logarithms of three variables, whose slopes pass the tolerance at 1e6.
func logUtility(rows ...row) sketch {
	return sketch{bounds: box(3, 1, inf), maximize: true, objective: "o54 3 o43 v0 o43 v1 o43 v2", rows: rows}
}

func TestAutoSpendsAHugeBudget(t *testing.T) {
	for want, s := range map[float64]sketch{
		3 * math.Log(1e8):         logUtility(atMost(3e8, 1, 1, 1)),
		math.Log(2e8 * 1e8 * 1e7): logUtility(atMost(4.1e8, 1, 2, 1), atMost(2.1e8+1, 1, 0, 1), atMost(1e7, 0, 0, 1)),
	} {
		if result := s.solved(t, solver.Options{}); !near(result.F, want, 1e-6) {
			t.Errorf("got %v at %v, want %v", result.F, result.X, want)
		}
	}
}

func TestAFadingSlopeAlongRowsIsNoSolution(t *testing.T) {
	for _, s := range []sketch{
		logUtility(atMost(0, 1, -1, 0)),
		logUtility(atMost(1, 1, -1, 1), row{linear: []float64{1, 0, -2}}),
	} {
		if result, err := s.model(t).Solve(t.Context(), nil); err != nil || result.Status != solver.Stalled && result.Status != solver.Unbounded {
			t.Errorf("%s at %v; error %v", result.Message, result.X, err)
		}
	}
}
