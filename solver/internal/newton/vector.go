package newton

import "github.com/goopt/goopt/blas"

func allocate(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		*v = blas.NewVector(n)
	}
}

func multiplyEach(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func scaleTo(dst []float64, factor float64, v []float64) {
	v = v[:len(dst)]
	for i := range dst {
		dst[i] = factor * v[i]
	}
}

// larger and smaller skip the care for NaN and −0 that makes max and min slow in a loop.
func larger(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}
