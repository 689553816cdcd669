package main

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

// leastSeconds stands in for a time of zero, which the scoreboard's subtraction of start-up can give.
const leastSeconds = 1e-4

// times holds, per model, the seconds of each solver that solved it.
type times struct {
	solvers []string
	models  map[string]map[string]float64
}

func newTimes() *times { return &times{models: map[string]map[string]float64{}} }

func (t *times) read(path, label string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	var columns []int
	for _, name := range []string{"model", "solver", "solved", "seconds"} {
		if len(rows) == 0 || !slices.Contains(rows[0], name) {
			return fmt.Errorf("%s has no column %q", path, name)
		}
		columns = append(columns, slices.Index(rows[0], name))
	}
	for k, row := range rows[1:] {
		seconds, err := strconv.ParseFloat(row[columns[3]], 64)
		if err != nil {
			return fmt.Errorf("%s, line %d: %w", path, k+2, err)
		}
		solver := row[columns[1]]
		if solver == "goopt" {
			solver = label
		}
		t.add(row[columns[0]], solver, row[columns[2]] == "True", seconds)
	}
	return nil
}

func (t *times) add(model, solver string, solved bool, seconds float64) {
	if !slices.Contains(t.solvers, solver) {
		t.solvers = append(t.solvers, solver)
	}
	if t.models[model] == nil {
		t.models[model] = map[string]float64{}
	}
	if solved {
		t.models[model][solver] = seconds
	}
}

// ratios returns, per solver, its rising performance ratios on the models that it solved.
//
// Dolan and Moré's ratio is t/best. The shifted one is that of Le Thi et al.
// (2013, section 4.3): times are read to a hundredth of a second, and where the
// best is then zero the ratio is t + 1 − best.
func (t *times) ratios(shifted bool) map[string][]float64 {
	reading := func(seconds float64) float64 { return max(seconds, leastSeconds) }
	if shifted {
		reading = func(seconds float64) float64 { return math.Round(100*seconds) / 100 }
	}
	ratios := map[string][]float64{}
	for _, solved := range t.models {
		for solver, seconds := range solved {
			best := reading(slices.Min(slices.Collect(maps.Values(solved))))
			ratio := reading(seconds) + 1 - best
			if best >= leastSeconds {
				ratio = reading(seconds) / best
			}
			ratios[solver] = append(ratios[solver], ratio)
		}
	}
	for _, list := range ratios {
		slices.Sort(list)
	}
	return ratios
}
