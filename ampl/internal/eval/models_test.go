package eval

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/goopt/goopt/ampl/internal/nl"
)

// A sketch is a model whose expressions are .nl items with spaces between them.
type sketch struct {
	n         int
	objective string
	// Defined variable k is variable n + k.
	defined, rows []string
	// start is the start of every variable; if zero, the starts are spread over (0.5, 1.5).
	start float64
}

// sumOf returns the sum of term(i) for i below count.
func sumOf(count int, term func(i int) string) string { return listOf("o54", count, term) }

func listOf(op string, count int, term func(i int) string) string {
	return fmt.Sprintf("%s %d %s", op, count, strings.Join(each(count, term), " "))
}

func each(count int, term func(i int) string) []string {
	terms := make([]string, count)
	for i := range terms {
		terms[i] = term(i)
	}
	return terms
}

func variable(i int) string { return "v" + strconv.Itoa(i) }

// variablesOf lists the plain variables of an expression, also those behind defined ones.
func (s sketch) variablesOf(expression string) []int {
	seen := map[int]bool{}
	for pending := []string{expression}; len(pending) > 0; pending = pending[1:] {
		for item := range strings.FieldsSeq(pending[0]) {
			if i, err := strconv.Atoi(item[1:]); item[0] == 'v' && err == nil && !seen[i] {
				if seen[i] = true; i >= s.n {
					pending = append(pending, s.defined[i-s.n])
				}
			}
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(seen)), func(i int) bool { return i >= s.n })
}

func (s sketch) text() []byte {
	var body, linear bytes.Buffer
	write := func(head, expression string) {
		fmt.Fprintf(&body, "%s\n%s\n", head, strings.ReplaceAll(expression, " ", "\n"))
	}
	inColumn := make([]int, s.n)
	listVariables := func(head, expression string, counts []int) int {
		variables := s.variablesOf(expression)
		if len(variables) > 0 {
			fmt.Fprintf(&linear, "%s %d\n", head, len(variables))
		}
		for _, i := range variables {
			fmt.Fprintf(&linear, "%d 0\n", i)
			counts[i]++
		}
		return len(variables)
	}
	for k, expression := range s.defined {
		write(fmt.Sprintf("V%d 0 0", s.n+k), expression)
	}
	jacobianEntries := 0
	for i, expression := range s.rows {
		write(fmt.Sprintf("C%d", i), expression)
		jacobianEntries += listVariables(fmt.Sprintf("J%d", i), expression, inColumn)
	}
	write("O0 0", s.objective)
	gradientEntries := listVariables("G0", s.objective, make([]int, s.n))

	fmt.Fprintf(&body, "x%d\n", s.n)
	for i := range s.n {
		start := s.start
		if start == 0 {
			start = 0.503 + float64(i*37%100)/101
		}
		fmt.Fprintln(&body, i, start)
	}
	fmt.Fprintf(&body, "r\n%sb\n%sk%d\n", strings.Repeat("3\n", len(s.rows)), strings.Repeat("3\n", s.n), s.n-1)
	total := 0
	for _, count := range inColumn[:s.n-1] {
		total += count
		fmt.Fprintln(&body, total)
	}
	return fmt.Appendf(nil, "g3 1 1 0\n%[1]d %[2]d 1 0 0\n%[2]d 1\n0 0\n%[1]d %[1]d %[1]d\n0 0 0 1\n0 0 0 0 0\n%[3]d %d\n0 0\n%d 0 0 0 0\n%s%s",
		s.n, len(s.rows), jacobianEntries, gradientEntries, len(s.defined), &body, &linear)
}

func (s sketch) model(t testing.TB) *nl.Model {
	t.Helper()
	m, err := nl.Parse(s.text())
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// operatorRows uses each operator that the library gets right, inside its domain for a and b in (0.4, 1.7).
var operatorRows = []string{
	"o0 a b", "o1 a b", "o3 a o0 b n1", "o3 n3 a", "o3 a n3", "o4 o2 n7 a b", "o6 a b", "o48 a o16 b",
	"o5 a b", "o5 n2.5 a", "o5 a n2.3", "o5 o16 a n3", "o5 o16 a n-2", "o5 a n1.5", "o5 a n-0.5", "o5 o16 a n21",
	"o11 3 a b n1", "o13 o2 n9 a", "o14 o2 n9 a", "o15 o1 a b",
	"o37 o1 a b", "o38 o1 a b", "o39 a", "o40 o1 a b", "o41 a", "o42 a", "o43 a", "o44 a", "o45 a", "o46 a",
	"o47 o3 a n2", "o49 o2 n3 a", "o50 a", "o51 o3 a n2", "o52 o0 a n1", "o53 o3 a n2",
	"o35 o22 a b o43 o1 b a o41 a", "o35 o23 a b a b", "o35 o24 a b a b", "o35 o28 a b a b", "o35 o29 a b a b", "o35 o30 a b a b",
	"o35 o20 o22 a n1 o22 b n1 a b", "o35 o21 o22 a n1 o22 b n1 a b", "o35 o34 o22 a n1 a b", "o35 o73 o22 a n1 o22 b n1 a b",
	"o35 o70 3 o22 a n1 o22 b n1 n1 a b", "o35 o71 3 o22 a n1 o22 b n1 n0 a b", "o35 o74 3 o13 a o13 b n5 a b",
	"o35 o62 n1 o59 2 o22 a n1 o22 b n1 a b",
	"o64 3 n-1 n0.8 n0.5 n1.2 n2 a",
}

func operatorModel(row string) sketch {
	s := sketch{n: 21, objective: "n0"}
	for i := range s.n - 1 {
		// The product makes every operator's second derivative, or its absence, show.
		s.rows = append(s.rows, strings.NewReplacer("a", variable(i), "b", variable(i+1)).Replace("o2 b "+row))
	}
	return s
}

// randomExpression is smooth and of moderate size everywhere.
func randomExpression(random *rand.Rand, size, variables int) string {
	operand := func(size int) string { return randomExpression(random, size, variables) }
	number := func() string { return fmt.Sprintf("n%.3g", 2*random.Float64()-1) }
	if size <= 1 {
		return variable(random.IntN(variables))
	}
	left := 1 + random.IntN(size-1)
	switch random.IntN(13) {
	case 11:
		// The branch that is never taken has no value.
		failing := "o43 o1 o41 " + operand(left) + " n2"
		return "o35 o22 o46 " + operand(1) + " n2 " + operand(size-left) + " " + failing
	case 12:
		return "o41 o2 n0.1 " + sumOf(3+random.IntN(4*size), func(int) string { return operand(1) })
	case 0, 1:
		return "o0 " + operand(left) + " " + operand(size-left)
	case 2:
		return "o1 " + operand(left) + " " + operand(size-left)
	case 3:
		return "o2 o41 " + operand(left) + " " + operand(size-left)
	case 4:
		return "o3 " + operand(left) + " o0 n2 o46 " + operand(size-left)
	case 5:
		return "o2 " + number() + " " + operand(size-1)
	case 6:
		return "o2 " + operand(size-1) + " " + number()
	case 7:
		return "o39 o0 n1 o5 " + operand(size-1) + " n2"
	case 8:
		return sumOf(3, func(int) string { return operand(size / 3) })
	case 9:
		return fmt.Sprintf("o5 o49 %s n%d", operand(size-1), 2+random.IntN(3))
	}
	return "o16 o44 o37 " + operand(size-1)
}

// irregularModel has hardly two terms of one shape.
func irregularModel(seed uint64, n, functions, size int) sketch {
	random := rand.New(rand.NewPCG(seed, 0))
	s := sketch{n: n}
	expression := func(int) string { return randomExpression(random, 1+random.IntN(size), n+len(s.defined)) }
	for range functions / 4 {
		s.defined = append(s.defined, "o41 "+expression(0))
	}
	s.objective, s.rows = sumOf(functions, expression), each(functions, expression)
	return s
}

func format(pattern string, indices func(i int) []any) func(int) string {
	return func(i int) string { return fmt.Sprintf(pattern, indices(i)...) }
}

// shifted fills a pattern's numbers with i plus each offset.
func shifted(pattern string, offsets ...int) func(int) string {
	return format(pattern, func(i int) (numbers []any) {
		for _, offset := range offsets {
			numbers = append(numbers, i+offset)
		}
		return numbers
	})
}

// lowRankModels have dense Hessians that a few outer terms describe.
func lowRankModels(n int) map[string]sketch {
	total, squares := sumOf(n, variable), sumOf(n, shifted("o5 v%d n2", 0))
	weighted := sumOf(n, shifted("o2 n0.00%d v%d", 1, 0))
	aroundMean := format("o5 o1 v%d o3 v%d n"+strconv.Itoa(n)+" n4", func(i int) []any { return []any{i, n} })
	return map[string]sketch{
		"square of a sum":    {n: n, objective: "o0 " + squares + " o5 o0 " + squares + " n-0.25 n2"},
		"powers of a sum":    {n: n, objective: "o54 3 " + squares + " o5 " + weighted + " n2 o5 " + weighted + " n4"},
		"ratio of two sums":  {n: n, objective: "o3 " + squares + " " + total, rows: []string{"o2 v0 " + weighted}},
		"spread around mean": {n: n, defined: []string{total}, objective: sumOf(n, aroundMean)},
		"nested sums":        {n: n, defined: []string{total, sumOf(n, aroundMean)}, objective: "o43 " + variable(n+1)},
		"long product":       {n: n, objective: "o5 o1 " + strings.Repeat("o2 ", n-1) + strings.Join(each(n, variable), " ") + " n1 n2", start: 1.0001},
	}
}

// repeatedSumModel spells out one long sum in every term.
func repeatedSumModel(n int) sketch {
	total := sumOf(n, variable)
	return sketch{n: n, objective: sumOf(n, func(i int) string { return fmt.Sprintf("o5 o54 3 v%d %s n%d n2", i, total, -n-1) })}
}

// runningSumModel defines v[k] = v[k-1] + sin x[k], and uses every one in both rows.
func runningSumModel(n int) sketch {
	return sketch{
		n:         n,
		defined:   append([]string{"o41 v0"}, each(n-1, shifted("o0 v%d o41 v%d", n, 1))...),
		objective: "o5 " + variable(2*n-1) + " n2",
		rows:      []string{sumOf(n, shifted("o41 v%d", n)), sumOf(n, shifted("o46 v%d", n))},
	}
}

// regularModel is large enough for every pass to be split among threads.
func regularModel(n int) sketch {
	window := func(i int) string { return sumOf(12, func(k int) string { return variable((i + k) % n) }) }
	return sketch{
		n:       n,
		defined: each(n, window),
		objective: "o54 3 " + sumOf(n-1, shifted("o2 n0.%d o5 o1 v%d v%d n2", 1, 0, 1)) + " " +
			sumOf(n-2, shifted("o2 o44 v%d o41 o1 v%d v0", 0, 2)) + " " + sumOf(n, shifted("o46 v%d", n)),
		rows: each(n-3, shifted("o1 o2 v%d o43 v%d o5 v%d n3", 0, 1, 3)),
	}
}

func ownModels() map[string]sketch {
	const n = 150
	models := lowRankModels(n)
	wide := sumOf(30, shifted("o2 v%d v%d", 0, 1))
	maps.Copy(models, map[string]sketch{
		"regular": regularModel(2000),
		"long residuals": {n: 90, objective: sumOf(40, func(i int) string {
			residual := sumOf(45, shifted("o2 v%d v%d", i, 2*i%44))
			return "o2 o5 " + residual + " n2 o41 " + []string{"v3", residual, "n1"}[i%3]
		})},
		"repeated sum": repeatedSumModel(n),
		"running sum":  runningSumModel(60),
		"shared leaves": {n: 5, objective: sumOf(625, format("o41 o0 o2 v%d v%d o2 v%d v%d", func(i int) []any {
			return []any{i % 5, i / 5 % 5, i / 25 % 5, i / 125}
		}))},
		"many exponents": {n: 40, objective: sumOf(80, format("o5 v%d n%g", func(i int) []any { return []any{i / 2, float64(i-30) / 4} }))},
		"long maximum":   {n: 300, objective: "o5 " + listOf("o12", 300, shifted("o2 n1.00%d o41 v%d", 0, 0)) + " n2"},
		"wide branches":  {n: 31, objective: "o35 o29 v0 n5 o39 o16 " + wide + " o43 " + wide, rows: []string{"o35 o22 v1 n5 " + wide + " o43 o16 " + wide}},
		"doubling": {
			n: 3, defined: append([]string{"o2 v0 v1"}, each(14, shifted("o2 o41 v%d o46 o2 v2 v%d", 3, 3))...),
			objective: "o5 v17 n2", rows: []string{"v10", "o2 v17 v5"},
		},
	})
	for _, row := range operatorRows {
		models[row] = operatorModel(row)
	}
	for seed := range uint64(4) {
		models[fmt.Sprint("irregular ", seed)] = irregularModel(seed, 10+60*int(seed), 100>>seed, 8<<(seed*3/2))
	}
	return models
}
