package newton

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestSolveDiagonalMeetsTheOptimalityConditions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	spread := func() float64 { return random.NormFloat64() * math.Pow(10, 16*random.Float64()-12) }
	for range 5000 {
		n, radius := 1+random.IntN(maxBasis), math.Abs(spread())*1e4
		moves, values, slopes := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range n {
			values[i], slopes[i] = spread()*float64(random.IntN(5)), spread()*float64(random.IntN(5))
		}
		slices.Sort(values)
		multiplier := solveDiagonal(moves, values, slopes, radius)
		least, length := max(0, -mirror*values[0]), floats.Norm(moves, 2)
		if !(length <= 1.002*radius && multiplier >= least) || multiplier > least && length < 0.998*radius {
			t.Fatalf("length %g and multiplier %g for radius %g and values %v", length, multiplier, radius, values)
		}
		for i, slope := range slopes {
			if math.Abs((values[i]+multiplier)*moves[i]+slope) > 1e-12*math.Abs(slope) {
				t.Fatalf("move %g for slope %g, value %g and multiplier %g", moves[i], slope, values[i], multiplier)
			}
		}
	}
}
