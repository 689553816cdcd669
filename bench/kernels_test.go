package bench

import (
	"math"
	"testing"
	"time"

	"github.com/goopt/goopt/blas"
)

// fastest returns the least time of a few calls.
func fastest(calls int, call func()) time.Duration {
	least := time.Duration(math.MaxInt64)
	for range calls {
		begun := time.Now()
		call()
		least = min(least, time.Since(begun))
	}
	return least
}

// BenchmarkKernels times each streaming kernel on vectors of 128 MiB, as a ratio
// to a copy that reads and writes as many bytes in all, on as many threads.
func BenchmarkKernels(b *testing.B) {
	const n = 1 << 24
	filled := func(n int, value float64) []float64 {
		v := blas.NewVector(n)
		for i := range v {
			v[i] = value
		}
		return v
	}
	dst, x, y, lower, upper := filled(n, 1), filled(n, 2), filled(n, 3), filled(n, -1), filled(n, 4)
	from, to := filled(5*n/2, 1), filled(5*n/2, 2)
	var pool *blas.Pool // made for each -cpu setting
	for _, kernel := range []struct {
		name    string
		streams int
		run     func()
	}{
		{"Norms", 1, func() { pool.Norms(x) }},
		{"Dot", 2, func() { pool.Dot(x, y) }},
		{"AddScaled", 3, func() { pool.AddScaled(dst, x, 2, y) }},
		{"Between", 3, func() { pool.Between(dst, x, 0.5, y) }},
		{"StepSums", 3, func() { pool.StepSums(dst, x, y) }},
		{"FreeStep", 3, func() { pool.FreeStep(dst, x, y, 2) }},
		{"Clamp", 4, func() { pool.Clamp(dst, lower, upper) }},
		{"Secant", 4, func() { pool.Secant(dst, x, y, lower) }},
		{"BoxResidual", 4, func() { pool.BoxResidual(x, y, lower, upper) }},
		{"BoxStep", 5, func() { pool.BoxStep(dst, x, y, lower, upper, 2) }},
	} {
		b.Run(kernel.name, func(b *testing.B) {
			pool = blas.NewPool(0)
			share := kernel.streams * n / 2 / pool.Threads()
			copyAsMuch := func() {
				pool.Run(pool.Threads(), func(_, k int) { copy(to[k*share:], from[k*share:(k+1)*share]) })
			}
			var own, copying time.Duration
			for b.Loop() {
				own += fastest(5, kernel.run)
				copying += fastest(5, copyAsMuch)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(8*n*kernel.streams*b.N)/float64(own), "GB/s")
			b.ReportMetric(float64(own)/float64(copying), "x-copy")
		})
	}
}
