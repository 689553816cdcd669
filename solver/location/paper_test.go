package location_test

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/location"
)

var methods = []string{"spg", "auto"}

type paperRow struct {
	id                                       int
	grid                                     location.Grid
	polygons, edges, iterations, evaluations int
	objective                                float64
	stable                                   string
}

func paperRows(t *testing.T) (rows []paperRow) {
	t.Helper()
	table, err := os.ReadFile("testdata/problems.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		var r paperRow
		if _, err := fmt.Sscan(line, &r.id, &r.grid.NX, &r.grid.NY, &r.grid.Probability, &r.grid.MinVertices, &r.grid.MaxVertices,
			&r.polygons, &r.edges, &r.iterations, &r.evaluations, &r.objective, &r.stable); err != nil {
			t.Fatal(err)
		}
		rows = append(rows, r)
	}
	return rows
}

func paperProblem(t *testing.T, number int) location.Problem {
	t.Helper()
	grid, err := location.Paper(number)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := grid.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func solve(t *testing.T, problem location.Problem, options location.Options) location.Result {
	t.Helper()
	result, err := location.Solve(t.Context(), problem, &options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestThePapersProblems(t *testing.T) {
	rows := paperRows(t)
	if len(rows) != location.PaperProblems {
		t.Fatalf("the table has %d rows", len(rows))
	}
	for _, row := range rows {
		if grid, _ := location.Paper(row.id); grid != row.grid {
			t.Errorf("problem %d has the grid %v, want %v", row.id, grid, row.grid)
		}
		problem, edges := paperProblem(t, row.id), 0
		for _, polygon := range problem.Polygons {
			edges += len(polygon)
		}
		if len(problem.Polygons) != row.polygons || edges != row.edges {
			t.Errorf("problem %d has %d polygons and %d edges, want %d and %d", row.id, len(problem.Polygons), edges, row.polygons, row.edges)
		}
		for _, method := range methods {
			got := solve(t, problem, location.Options{Method: method})
			t.Logf("%d %s: %d iterations, %d evaluations, %d checks; %s", row.id, method, got.Iterations, got.Evaluations, got.Checks, got.Message)
			if got.Status != solver.Converged || math.Abs(got.Objective/row.objective-1) > 1e-8 {
				t.Errorf("problem %d, %s: %.12g (%s), want %.12g", row.id, method, got.Objective, got.Message, row.objective)
			}
			if method == "spg" && row.stable == "yes" && (got.Iterations != row.iterations || got.Evaluations != row.evaluations) {
				t.Errorf("problem %d took %d iterations and %d evaluations, want %d and %d",
					row.id, got.Iterations, got.Evaluations, row.iterations, row.evaluations)
			}
		}
	}
}

func TestThreadsDoNotChangeABit(t *testing.T) {
	for _, number := range []int{28, 35} {
		problem := paperProblem(t, number)
		for _, method := range methods {
			one := solve(t, problem, location.Options{Method: method, Threads: 1})
			two := solve(t, problem, location.Options{Method: method, Threads: 2})
			two.Setup, two.Elapsed = one.Setup, one.Elapsed
			if !reflect.DeepEqual(one, two) {
				t.Errorf("problem %d, %s: %x on one thread and %x on two", number, method, one.Objective, two.Objective)
			}
		}
	}
}

func TestThePlainProblemHasThePapersObjective(t *testing.T) {
	row := paperRows(t)[4]
	problem, start, err := paperProblem(t, row.id).Plain()
	if err != nil {
		t.Fatal(err)
	}
	got, err := solver.Minimize(t.Context(), problem, start, &solver.Options{Method: "spg"})
	if err != nil || got.Status != solver.Converged || math.Abs(got.F/row.objective-1) > 1e-8 {
		t.Errorf("got %.12g (%s, %v), want %.12g", got.F, got.Message, err, row.objective)
	}
}
