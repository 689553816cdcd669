package blas

// The numbers of float64 values in a page of Go's heap, and in a 2 MiB page.
const heapPageFloats, hugePageFloats = 1 << 10, 1 << 18

// NewVector returns a zeroed vector of length n. A long one is backed by huge
// pages where the system allows, which makes its first use several times cheaper.
func NewVector(n int) []float64 {
	if n < 2*hugePageFloats {
		return make([]float64, n)
	}
	// Vectors that lie a power of two apart compete for the same cache sets and
	// memory banks. An odd number of the allocator's pages staggers them.
	pages := (n+heapPageFloats-1)/heapPageFloats | 1
	v := make([]float64, pages*heapPageFloats)[:n:n]
	adviseHugePages(v)
	return v
}
