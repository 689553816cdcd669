package modelcmd

import (
	"testing"

	"github.com/goopt/goopt/solver"
)

func TestLongHistoryIsThinnedEvenly(t *testing.T) {
	const iterations = 10 * maxSamples
	var h history
	for k := range iterations {
		h.record(solver.Progress{Iteration: k})
	}
	if len(h.samples) > maxSamples || len(h.samples) < maxSamples/2 {
		t.Fatalf("%d samples", len(h.samples))
	}
	for k, s := range h.samples {
		if want := float64(k * iterations / len(h.samples)); s.iteration != want {
			t.Fatalf("sample %d is of iteration %v, want %v", k, s.iteration, want)
		}
	}
}
