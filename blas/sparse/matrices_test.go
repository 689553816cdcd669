package sparse

import (
	"math"
	"math/rand/v2"
)

// A pattern collects the entries of a test matrix.
type pattern struct {
	n          int
	rows, cols []int
}

func (p *pattern) add(i, j int) { p.rows, p.cols = append(p.rows, i), append(p.cols, j) }

// definite fills the pattern with random values under a dominant diagonal.
func (p *pattern) definite(rng *rand.Rand) *Symmetric {
	a, _ := NewSymmetric(p.n, p.rows, p.cols)
	for j := range a.N {
		a.Values[a.Start[j]] += 0.1
		for k := a.Start[j] + 1; k < a.Start[j+1]; k++ {
			a.Values[k] = rng.NormFloat64()
			a.Values[a.Start[j]] += math.Abs(a.Values[k])
			a.Values[a.Start[a.Rows[k]]] += math.Abs(a.Values[k])
		}
	}
	return a
}

func band(n, width int) *pattern {
	p := &pattern{n: n}
	for i := range n {
		for j := max(0, i-width); j < i; j++ {
			p.add(i, j)
		}
	}
	return p
}

// arrow is tridiagonal with a dense first row.
func arrow(n int) *pattern {
	p := band(n, 1)
	for i := range n {
		p.add(i, 0)
	}
	return p
}

func scattered(rng *rand.Rand, n, entries int) *pattern {
	p := &pattern{n: n}
	for range entries {
		p.add(rng.IntN(n), rng.IntN(n))
	}
	return p
}

// The stencils list half of a point's neighbors.
var (
	fivePoint  = [][3]int{{1, 0, 0}, {0, 1, 0}}
	sevenPoint = [][3]int{{1, 0, 0}, {0, 1, 0}, {1, -1, 0}}
	ninePoint  = [][3]int{{1, 0, 0}, {0, 1, 0}, {1, -1, 0}, {1, 1, 0}}
	cubic      = [][3]int{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
)

func grid(nx, ny, nz int, stencil [][3]int) *pattern {
	p := &pattern{n: nx * ny * nz}
	for v := range p.n {
		for _, step := range stencil {
			x, y, z := v%nx+step[0], v/nx%ny+step[1], v/nx/ny+step[2]
			if x < nx && y >= 0 && y < ny && z < nz {
				p.add(v, x+nx*(y+ny*z))
			}
		}
	}
	return p
}

// saddle borders a positive definite matrix with m independent rows and a zero
// block, which adds m negative eigenvalues.
func saddle(rng *rand.Rand, p *pattern, m int) *Symmetric {
	h, full := p.definite(rng), pattern{n: p.n + m}
	values := append([]float64(nil), h.Values...)
	for j := range h.N {
		for _, i := range h.Rows[h.Start[j]:h.Start[j+1]] {
			full.add(int(i), j)
		}
	}
	for row, own := range rng.Perm(p.n)[:m] {
		full.add(p.n+row, own)
		full.add(p.n+row, (own+1+rng.IntN(3))%p.n)
		values = append(values, 2+rng.Float64(), rng.Float64())
	}
	return full.with(values)
}

func (p *pattern) with(values []float64) *Symmetric {
	a, places := NewSymmetric(p.n, p.rows, p.cols)
	for k, place := range places {
		a.Values[place] += values[k]
	}
	return a
}

func randomVector(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// patterns covers every order and both engines.
func patterns(rng *rand.Rand) map[string]*pattern {
	return map[string]*pattern{
		"one":          band(1, 0),
		"diagonal":     band(40, 0),
		"tridiagonal":  band(300, 1),
		"band":         band(300, 25),
		"arrow":        arrow(400),
		"full":         band(37, 37),
		"large full":   band(203, 203),
		"dense border": bordered(rng, 700, 20, 1),
		"thin border":  bordered(rng, 500, 150, 8),
		"forest":       scattered(rng, 500, 300),
		"scattered":    scattered(rng, 500, 1800),
		"five-point":   grid(47, 41, 1, fivePoint),
		"nine-point":   grid(30, 33, 1, ninePoint),
		"cube":         grid(9, 10, 11, cubic),
	}
}

// bordered is diagonal with a border of rows that each touch one in every few variables.
func bordered(rng *rand.Rand, n, border, oneIn int) *pattern {
	p := &pattern{n: n + border}
	for i := range border {
		for j := range n {
			if rng.IntN(oneIn) == 0 {
				p.add(n+i, j)
			}
		}
	}
	return p
}
