package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// sameEffect runs a kernel and its twin on copies of one buffer, at several
// alignments, and compares all of it, which also catches a write out of place.
func sameEffect(t *testing.T, name string, rng *rand.Rand, kernel, twin func(out []float64)) {
	t.Helper()
	const size = 1200
	got := randomVector(rng, size)
	want, offset := slices.Clone(got), stripWidth+rng.IntN(stripWidth)
	kernel(got[offset:])
	twin(want[offset:])
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Fatalf("%s differs from its portable twin", name)
	}
}

func TestStripKernelsMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for rows := stripWidth; rows <= 44; rows += stripWidth {
		for depth := 1; depth <= 9; depth++ {
			width, ld := 1+depth%stripWidth, rows+rng.IntN(9)
			a, w := randomVector(rng, 12*ld+3)[rng.IntN(4):], randomVector(rng, 64)
			sameEffect(t, "packStrip", rng,
				func(out []float64) { packStrip(out, a, ld, w[:depth]) },
				func(out []float64) { packStripPortable(out, a, ld, w[:depth]) })
			sameEffect(t, "updateStrip", rng,
				func(out []float64) { updateStrip(out, ld+1, a, ld, w, rows, depth, width) },
				func(out []float64) { updateStripPortable(out, ld+1, a, ld, w, rows, depth, width) })
			sameEffect(t, "finishStrip", rng,
				func(out []float64) { finishStrip(out, ld, (*corner)(w), rows, width) },
				func(out []float64) { finishStripPortable(out, ld, (*corner)(w), rows, width) })
			sameEffect(t, "subtractColumns", rng,
				func(out []float64) { subtractColumns(out[:rows], a, a[1:], ld, depth) },
				func(out []float64) { subtractColumnsPortable(out[:rows], a, a[1:], ld, depth) })
			sameEffect(t, "solveForward", rng,
				func(out []float64) { solveForward(out[:rows], a, min(depth, rows)) },
				func(out []float64) { solveForwardPortable(out[:rows], a, min(depth, rows)) })
			sameEffect(t, "solveBackward", rng,
				func(out []float64) { solveBackward(out[:rows], a, min(depth, rows)) },
				func(out []float64) { solveBackwardPortable(out[:rows], a, min(depth, rows)) })
			sameEffect(t, "scaleColumn", rng,
				func(out []float64) { scaleColumn(out[:rows], a[:rows], w[0]) },
				func(out []float64) { scaleColumnPortable(out[:rows], a[:rows], w[0]) })
		}
	}
}

func TestLargestMagnitudeFindsEveryPlace(t *testing.T) {
	for n := 1; n < 20; n++ {
		for place := range n {
			fenced := slices.Repeat([]float64{9}, n+2)
			v := fenced[1 : n+1]
			clear(v)
			v[(place+1)%n], v[place] = math.NaN(), -2
			if got := largestMagnitude(v); got != 2 {
				t.Fatalf("got %v for %v", got, v)
			}
		}
	}
}

func TestExtendAddMatchesItsTwin(t *testing.T) {
	const order = 30
	rng := rand.New(rand.NewPCG(7, 7))
	for n := 1; n <= order; n++ {
		var places []int32
		for _, place := range slices.Sorted(slices.Values(rng.Perm(order)[:n])) {
			places = append(places, int32(place+2))
		}
		src, from, origin := randomVector(rng, n*(n+1)), rng.IntN(n), -2*(order+1)
		to := from + 1 + rng.IntN(n-from)
		sameEffect(t, "extendAdd", rng,
			func(out []float64) { extendAdd(out, origin, order, src, n+1, places, from, to) },
			func(out []float64) { extendAddPortable(out, origin, order, src, n+1, places, from, to) })
	}
}
