package ampl_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/goopt/goopt/ampl"
	"github.com/goopt/goopt/solver"
)

var inf = math.Inf(1)

// A sketch is a model that a test writes as an .nl file. Expressions are the
// file's lines, separated by spaces.
type sketch struct {
	bounds    [][2]float64
	start     []float64
	objective string
	maximize  bool
	rows      []row
	extra     string // further segments
}

type row struct {
	expression   string
	linear       []float64
	lower, upper float64
}

func free(n int) [][2]float64 { return box(n, -inf, inf) }

func box(n int, lower, upper float64) [][2]float64 {
	return slices.Repeat([][2]float64{{lower, upper}}, n)
}

// sum adds up term(0) to term(n−1).
func sum(n int, term func(j int) string) string {
	text := fmt.Sprintf("o54 %d", n)
	for j := range n {
		text += " " + term(j)
	}
	return text
}

// distance is the squared distance from a point.
func distance(to ...float64) string {
	return sum(len(to), func(j int) string { return fmt.Sprintf("o5 o0 v%d n%v n2", j, -to[j]) })
}

func (s sketch) text() string {
	var body, tail strings.Builder
	entries := map[string]int{}
	function := func(letter, linearLetter string, index int, heading, expression string, linear []float64) {
		if expression == "" {
			expression = "n0"
		}
		fmt.Fprintf(&body, "%s%d%s\n%s\n", letter, index, heading, strings.Join(strings.Fields(expression), "\n"))
		coefs := coefficients(expression, linear)
		if entries[linearLetter] += len(coefs); len(coefs) > 0 {
			fmt.Fprintf(&tail, "%s%d %d\n", linearLetter, index, len(coefs))
		}
		for _, j := range slices.Sorted(maps.Keys(coefs)) {
			fmt.Fprintf(&tail, "%d %v\n", j, coefs[j])
		}
	}
	for i, r := range s.rows {
		function("C", "J", i, "", r.expression, r.linear)
	}
	function("O", "G", 0, map[bool]string{false: " 0", true: " 1"}[s.maximize], s.objective, nil)
	fmt.Fprintf(&body, "x%d\n", len(s.start))
	for j, value := range s.start {
		fmt.Fprintf(&body, "%d %v\n", j, value)
	}
	body.WriteString("r\n")
	for _, r := range s.rows {
		fmt.Fprintf(&body, "0 %v %v\n", r.lower, r.upper)
	}
	body.WriteString("b\n")
	for _, b := range s.bounds {
		fmt.Fprintf(&body, "0 %v %v\n", b[0], b[1])
	}
	n, m := len(s.bounds), len(s.rows)
	return fmt.Sprintf("g3 1 1 0\n%d %d 1 0 0\n%d 1\n0 0\n%d %d %d\n0 0 0 1\n0 0 0 0 0\n%d %d\n0 0\n0 0 0 0 0\n%s%s%s",
		n, m, m, n, n, n, entries["J"], entries["G"], s.extra, &body, &tail)
}

func coefficients(expression string, linear []float64) map[int]float64 {
	coefs := map[int]float64{}
	for _, item := range strings.Fields(expression) {
		if j, err := strconv.Atoi(item[1:]); err == nil && item[0] == 'v' {
			coefs[j] = 0
		}
	}
	for j, coef := range linear {
		if coef != 0 {
			coefs[j] = coef
		}
	}
	return coefs
}

func (s sketch) model(t *testing.T) *ampl.Model {
	t.Helper()
	m, err := ampl.Read(strings.NewReader(s.text()))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// solved solves the sketch, and checks convergence and the optimality conditions.
func (s sketch) solved(t *testing.T, options solver.Options) solver.Result {
	t.Helper()
	result, err := s.model(t).Solve(t.Context(), &options)
	if err != nil || result.Status != solver.Converged {
		t.Fatalf("%s (error %v)", result.Message, err)
	}
	s.checkOptimal(t, result)
	return result
}

// checkOptimal checks ∇f = Σ y·∇c + z, feasibility and the duals' signs, with the
// sketch's own arithmetic and central differences.
func (s sketch) checkOptimal(t *testing.T, result solver.Result) {
	t.Helper()
	sense, x := 1.0, slices.Clone(result.X)
	if s.maximize {
		sense = -1
	}
	checkSide := func(what string, index int, value, lower, upper, dual float64) {
		slack := map[bool]float64{true: value - lower, false: upper - value}[sense*dual > 0]
		if max(lower-value, value-upper, min(math.Abs(dual), slack)) > 1.1e-6 {
			t.Errorf("%s %d is %v in [%v, %v], with the dual %v", what, index, value, lower, upper, dual)
		}
	}
	objective := row{expression: s.objective}
	if f := objective.at(x); !near(result.F, f, 1e-12) {
		t.Errorf("F is %v, but the objective at X is %v", result.F, f)
	}
	for i, r := range s.rows {
		checkSide("row", i, r.at(x), r.lower, r.upper, result.Duals[i])
	}
	for j, b := range s.bounds {
		checkSide("variable", j, x[j], b[0], b[1], result.BoundDuals[j])
		rest := objective.slope(x, j) - result.BoundDuals[j]
		for i, r := range s.rows {
			if result.Duals[i] != 0 {
				rest -= result.Duals[i] * r.slope(x, j)
			}
		}
		if math.Abs(rest) > 2e-5 {
			t.Errorf("the Lagrangian's derivative for variable %d is %v", j, rest)
		}
	}
}

func (r row) at(x []float64) float64 {
	value := 0.0
	if items := strings.Fields(r.expression); len(items) > 0 {
		value = evaluate(&items, x)
	}
	for j, coef := range r.linear {
		value += coef * x[j]
	}
	return value
}

func (r row) slope(x []float64, j int) float64 {
	const h = 1e-6
	at := x[j]
	x[j] = at + h
	above := r.at(x)
	x[j] = at - h
	below := r.at(x)
	x[j] = at
	return (above - below) / (2 * h)
}

func evaluate(items *[]string, x []float64) float64 {
	item := (*items)[0]
	*items = (*items)[1:]
	number, _ := strconv.ParseFloat(item[1:], 64)
	switch {
	case item[0] == 'n':
		return number
	case item[0] == 'v':
		return x[int(number)]
	case item == "o54":
		count, _ := strconv.Atoi((*items)[0])
		total := 0.0
		for *items = (*items)[1:]; count > 0; count-- {
			total += evaluate(items, x)
		}
		return total
	}
	a := evaluate(items, x)
	if f := unary[item]; f != nil {
		return f(a)
	}
	b := evaluate(items, x)
	return [...]float64{a + b, a - b, a * b, a / b, math.NaN(), math.Pow(a, b)}[int(number)]
}

var unary = map[string]func(float64) float64{
	"o15": math.Abs, "o16": func(a float64) float64 { return -a }, "o39": math.Sqrt, "o43": math.Log, "o44": math.Exp,
}

func near(got, want, tol float64) bool { return math.Abs(got-want) <= tol*max(1, math.Abs(want)) }

func checkValues(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-4) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
