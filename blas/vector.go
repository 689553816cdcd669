package blas

// hugePageFloats is the number of float64 values in a 2 MiB page.
const hugePageFloats = 1 << 18

// NewVector returns a zeroed vector of length n. A long one is backed by huge
// pages where the system allows, which makes its first use several times cheaper.
func NewVector(n int) []float64 {
	v := make([]float64, n)
	if n >= 2*hugePageFloats {
		adviseHugePages(v)
	}
	return v
}
