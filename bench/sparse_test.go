package bench

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/blas/sparse"
)

// stencilMatrix links each point of a box to the points that the steps lead to, under a dominant diagonal.
func stencilMatrix(sides [3]int, steps ...[3]int) *sparse.Symmetric {
	var rows, cols []int
	n := sides[0] * sides[1] * sides[2]
	for v := range n {
		for _, step := range steps {
			x, y, z := v%sides[0]+step[0], v/sides[0]%sides[1]+step[1], v/sides[0]/sides[1]+step[2]
			if x >= 0 && x < sides[0] && y < sides[1] && z < sides[2] {
				rows, cols = append(rows, x+sides[0]*(y+sides[1]*z)), append(cols, v)
			}
		}
	}
	a, places := sparse.NewSymmetric(n, rows, cols)
	for _, place := range places {
		a.Values[place] = -1
	}
	for _, place := range a.Start[:n] {
		a.Values[place] = 2 * float64(len(steps))
	}
	return a
}

func matrixMarket(a *sparse.Symmetric) *bytes.Buffer {
	var text bytes.Buffer
	fmt.Fprintln(&text, "%%MatrixMarket matrix coordinate real symmetric")
	fmt.Fprintln(&text, a.N, a.N, len(a.Rows))
	for j := range a.N {
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			fmt.Fprintln(&text, a.Rows[k]+1, j+1, a.Values[k])
		}
	}
	return &text
}

// BenchmarkSparse times the three phases of a Cholesky solve beside CHOLMOD, at the better
// of its default threads and one. Our analysis includes what the first factorization takes more than a later one.
func BenchmarkSparse(b *testing.B) {
	peer := buildCPeer(b, "cholmod_time", "libsuitesparse-dev", "-lcholmod", "-lsuitesparseconfig")
	serialPeer := cPeer{peer.path, []string{"OMP_THREAD_LIMIT=1", "OPENBLAS_NUM_THREADS=1"}}
	east, north, up := [3]int{1, 0, 0}, [3]int{0, 1, 0}, [3]int{0, 0, 1}
	northEast, northWest := [3]int{1, 1, 0}, [3]int{-1, 1, 0}
	for _, c := range []struct {
		name  string
		sides [3]int
		steps [][3]int
	}{
		{"band2/10000", [3]int{10000, 1, 1}, [][3]int{east, {2, 0, 0}}},
		{"5point/100x100", [3]int{100, 100, 1}, [][3]int{east, north}},
		{"5point/316x316", [3]int{316, 316, 1}, [][3]int{east, north}},
		{"9point/316x316", [3]int{316, 316, 1}, [][3]int{east, north, northEast, northWest}},
		{"7point/1000x1000", [3]int{1000, 1000, 1}, [][3]int{east, north, northWest}},
		{"7point/40x40x40", [3]int{40, 40, 40}, [][3]int{east, north, up}},
	} {
		b.Run(c.name, func(b *testing.B) {
			a := stencilMatrix(c.sides, c.steps...)
			for b.Loop() {
				var theirs, alone [4]float64
				peer.run(b, "", matrixMarket(a), &theirs[0], &theirs[1], &theirs[2], &theirs[3])
				serialPeer.run(b, "", matrixMarket(a), &alone[0], &alone[1], &alone[2], &alone[3])
				ours := timePhases(b, a)
				for k, phase := range []string{"analyze", "factor", "solve"} {
					b.ReportMetric(1e3*ours[k], phase+"-ms")
					b.ReportMetric(min(theirs[k], alone[k])/ours[k], phase+"-speedup")
				}
				b.ReportMetric(ours[3]/theirs[3], "entries/peer")
			}
		})
	}
}

// timePhases returns the seconds of the analysis, a factorization and a solve, and the entries of L.
func timePhases(b *testing.B, a *sparse.Symmetric) [4]float64 {
	var ldl *sparse.LDL
	pool, ones, x := blas.NewPool(0), slices.Repeat([]float64{1}, a.N), make([]float64, a.N)
	factor := func() {
		if _, err := ldl.Factor(a, sparse.Options{}); err != nil {
			b.Fatal(err)
		}
	}
	first := fastest(3, func() {
		var err error
		if ldl, err = sparse.Analyze(a, pool, nil); err != nil {
			b.Fatal(err)
		}
		factor()
	})
	later, solve := fastest(3, factor), fastest(3, func() { ldl.Solve(x, ones) })
	return [4]float64{(first - later).Seconds(), later.Seconds(), solve.Seconds(), float64(ldl.Entries())}
}
