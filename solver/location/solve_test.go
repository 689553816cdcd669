package location_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/location"
)

func TestAnEarlyEndReturnsAFeasiblePointAndATrueGap(t *testing.T) {
	p, optimum := paperProblem(t, 16), paperRows(t)[15].objective
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, options := range map[solver.Status]location.Options{
		solver.IterationLimit:  {MaxIter: 1},
		solver.EvaluationLimit: {MaxEval: 2},
		solver.TimeLimit:       {MaxTime: time.Nanosecond},
		solver.Stopped:         {Callback: func(p location.Progress) bool { return p.Iteration == 1 }},
		solver.Canceled:        {},
	} {
		for _, options.Method = range methods {
			ctx, wantErr := t.Context(), error(nil)
			if want == solver.Canceled {
				ctx, wantErr = canceled, context.Canceled
			}
			got, err := location.Solve(ctx, p, &options)
			if got.Status != want || !errors.Is(err, wantErr) || got.Iterations > 1 || got.Evaluations > 2 {
				t.Fatalf("%s: %q after %d iterations and %d evaluations (%v), want %v", options.Method, got.Message, got.Iterations, got.Evaluations, err, want)
			}
			if got.Objective < optimum*(1-1e-8) || got.Objective-got.Gap > optimum*(1+1e-8) {
				t.Errorf("%s, %v: the optimum %v is not within %v below %v", options.Method, want, optimum, got.Gap, got.Objective)
			}
			for i, polygon := range p.Polygons {
				if distance(polygon, got.Points[i]) > 1e-9 {
					t.Fatalf("%s, %v: point %d is outside its polygon", options.Method, want, i)
				}
			}
		}
	}
}

func TestSPGSaysWhenItWasFinishedForIt(t *testing.T) {
	overlapping := randomProblem(rand.New(rand.NewPCG(7, 2)), 300, 9)
	overlapping.Polygons[overlapping.Hub] = box(0, 0, 9, 9)
	for want, p := range map[string]location.Problem{
		"SPG could not meet its test": overlapping,
		"SPG met its test":            view{unit: 1e-9}.of(paperProblem(t, 1)),
	} {
		if got := solve(t, p, location.Options{Method: "spg"}); got.Status != solver.Converged || !strings.Contains(got.Message, want) {
			t.Errorf("the message is %q, want %q in it", got.Message, want)
		}
	}
}

func TestSolveLeavesTheProblemUnchanged(t *testing.T) {
	build := func() location.Problem {
		return weighted(problemOf(ring(0, 0, 0, 1, 1, 0, 0, 0), ring(3, 3, 4, 4, 5, 5, 5, 3)), 7, 3)
	}
	p := build()
	if solve(t, p, location.Options{Method: "spg"}); !reflect.DeepEqual(p, build()) {
		t.Errorf("the problem became %v", p)
	}
}

func TestBadInputIsRefusedByItsCause(t *testing.T) {
	square, nan := box(0, 0, 1, 1), math.NaN()
	pair := problemOf(square, square)
	for _, c := range []struct {
		problem location.Problem
		options location.Options
		want    string
	}{
		{want: "no polygons"},
		{problem: problemOf(square, nil), want: "polygon 1 has no vertices"},
		{problem: problemOf(nil, square), want: "polygon 0 has no vertices"},
		{problem: problemOf(square, square, ring(nan, 0)), want: "polygon 2 has a coordinate that is not a finite"},
		{problem: problemOf(square, ring(0, 0, 1, 0, 0, math.Inf(1))), want: "polygon 1 has a coordinate that is not a finite"},
		{problem: problemOf(square, ring(0, 0, 1, 0, nan, 1)), want: "polygon 1 has a coordinate that is not a finite"},
		{problem: problemOf(box(0, 0, 1e200, 1), square), want: "polygon 0 has a coordinate too large"},
		{problem: problemOf(ring(-1.7e308, 0), ring(1.7e308, 0)), want: "the distances are over"},
		{problem: location.Problem{Polygons: pair.Polygons, Hub: 2}, want: "the hub is polygon 2"},
		{problem: weighted(pair, 1), want: "1 weights for 2 polygons"},
		{problem: weighted(pair, 1, -1), want: "polygon 1 has the weight -1"},
		{problem: weighted(pair, 1, nan), want: "polygon 1 has the weight NaN"},
		{problem: weighted(pair, 1, 0), want: "the weight 0"},
		{pair, location.Options{Method: "lbfgs"}, "auto and spg"},
		{pair, location.Options{Tol: nan}, "tol is NaN"},
		{pair, location.Options{MaxIter: -1}, "maxiter is -1"},
	} {
		if _, err := location.Solve(t.Context(), c.problem, &c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want %q in it", err, c.want)
		}
	}
}

func TestBadGridsAreRefused(t *testing.T) {
	for _, grid := range []location.Grid{
		{},
		{NX: 9, NY: 9, Probability: 2, MinVertices: 3, MaxVertices: 5},
		{NX: 9, NY: 9, Probability: 1, MinVertices: 5, MaxVertices: 3},
		{NX: 1e9, NY: 1e9, MinVertices: 3, MaxVertices: 5},
		{NX: 1e4, NY: 1e4, Probability: 1, MinVertices: 3, MaxVertices: 5},
		{NX: 9, NY: 9, Probability: 1, MinVertices: 3, MaxVertices: 1e9},
	} {
		if _, err := grid.Problem(); err == nil {
			t.Errorf("%+v was accepted", grid)
		}
	}
}

func ExampleSolve() {
	problem := location.Problem{Polygons: [][]location.Point{
		{{X: 0, Y: 0}, {X: 8, Y: 0}, {X: 8, Y: 2}, {X: 0, Y: 2}}, // the hub
		{{X: 1, Y: 6}, {X: 0, Y: 8}, {X: -1, Y: 6}},
		{{X: 7, Y: 6}},
	}}
	result, err := location.Solve(context.Background(), problem, nil)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v: mean distance %.4f from %.4f\n", result.Status, result.Objective, result.Points[0])
	// Output: converged: mean distance 5.0000 from {4.0000 2.0000}
}
