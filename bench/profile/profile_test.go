package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const runs = `model	solver	solved	seconds
easy	goopt	True	0.002
easy	ipopt	True	0.5
hard	goopt	True	4
hard	ipopt	True	1
lost	goopt	False	0.1
lost	ipopt	True	2
none	goopt	False	9
none	ipopt	False	9
`

func table(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "runs.tsv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRatios(t *testing.T) {
	times := newTimes()
	if err := times.read(table(t, runs), "trdc"); err != nil || len(times.models) != 4 {
		t.Fatalf("%d models: %v", len(times.models), err)
	}
	for shifted, want := range map[bool]map[string][]float64{
		false: {"trdc": {1, 4}, "ipopt": {1, 1, 250}},
		true:  {"trdc": {1, 4}, "ipopt": {1, 1, 1.5}},
	} {
		if got := times.ratios(shifted); !maps.EqualFunc(got, want, slices.Equal) {
			t.Errorf("shifted %v: got %v, want %v", shifted, got, want)
		}
	}
}

func TestDrawsEverySolverAndRefusesOtherTables(t *testing.T) {
	output := filepath.Join(t.TempDir(), "profile.svg")
	if err := run([]string{"a<b=" + table(t, runs)}, output, "Test", false); err != nil {
		t.Fatal(err)
	}
	if svg, _ := os.ReadFile(output); !strings.Contains(string(svg), "a&lt;b") || !strings.Contains(string(svg), "ipopt") {
		t.Errorf("the legend lacks a solver")
	}
	if err := run([]string{table(t, "model\tsolver\n")}, output, "Test", false); err == nil || !strings.Contains(err.Error(), `no column "solved"`) {
		t.Errorf("got %v", err)
	}
}
