package bench

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A hill is one of the test functions of the HiCS paper.
type hill struct {
	f         func(x []float64) float64
	start     func(d int, random *rand.Rand) []float64
	minimizer func(d int) []float64
}

func gaussianHill(width float64) hill { return hill{gaussian, uniformStart(width), origin} }

var (
	ackleyHill  = hill{ackley, uniformStart(10), origin}
	arwheadHill = hill{
		f:         arwheadValue,
		start:     func(d int, _ *rand.Rand) []float64 { return slices.Repeat([]float64{1}, d) },
		minimizer: func(d int) []float64 { return append(slices.Repeat([]float64{1}, d-1), 0) },
	}
)

func origin(d int) []float64 { return make([]float64, d) }

func uniformStart(width float64) func(int, *rand.Rand) []float64 {
	return func(d int, random *rand.Rand) []float64 {
		x := make([]float64, d)
		for i := range x {
			x[i] = width * (2*random.Float64() - 1)
		}
		return x
	}
}

// gaussian is the paper's (4.1).
func gaussian(x []float64) float64 {
	var even, odd float64
	for ; len(x) > 1; x = x[2:] {
		even, odd = even+x[0]*x[0], odd+x[1]*x[1]
	}
	for _, v := range x {
		even += v * v
	}
	return -20 * math.Exp(-even-odd)
}

// ackley is the paper's (4.2), with cos 2πx = 1 − 2 sin² πx.
func ackley(x []float64) float64 {
	var squares, sines float64
	for _, v := range x {
		sine := sinPiReduced(v)
		squares, sines = squares+v*v, sines+sine*sine
	}
	d := float64(len(x))
	return -20*math.Expm1(-0.2*math.Sqrt(squares/d)) - math.E*math.Expm1(-2*sines/d)
}

// sinPiReduced is ±sin πx to 11 digits, by the series, several times faster than math.Sin.
func sinPiReduced(x float64) float64 {
	const rounder = 0x1.8p52
	t := math.Pi * (x - (x + rounder - rounder))
	u := t * t
	return t * (1 + u*(-1./6+u*(1./120+u*(-1./5040+u*(1./362880+u*(-1./39916800+u*(1./6227020800-u*(1./1307674368000))))))))
}

// arwheadValue is the paper's (4.3).
func arwheadValue(x []float64) float64 {
	last := x[len(x)-1] * x[len(x)-1]
	term := func(v float64) float64 { s := v*v + last; return s*s + (3 - 4*v) }
	var even, odd float64
	for x = x[:len(x)-1]; len(x) > 1; x = x[2:] {
		even, odd = even+term(x[0]), odd+term(x[1])
	}
	for _, v := range x {
		even += term(v)
	}
	return even + odd
}

func TestHillsAreThePapers(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for d := 2; d < 12; d++ {
		x := uniformStart(2)(d, random)
		var squares, cosines, arwhead float64
		for i, v := range x {
			squares, cosines = squares+v*v, cosines+math.Cos(2*math.Pi*v)
			if i < d-1 {
				sum := v*v + x[d-1]*x[d-1]
				arwhead += sum*sum - 4*v + 3
			}
		}
		n := float64(d)
		for name, values := range map[string][2]float64{
			"gaussian": {gaussian(x), -20 * math.Exp(-squares)},
			"ackley":   {ackley(x), -20*math.Exp(-math.Sqrt(squares/n)/5) - math.Exp(cosines/n) + 20 + math.E},
			"arwhead":  {arwheadValue(x), arwhead},
		} {
			if math.Abs(values[0]-values[1]) > 1e-10*math.Abs(values[1]) {
				t.Errorf("%s in %d dimensions is %v, want %v", name, d, values[0], values[1])
			}
		}
	}
}
