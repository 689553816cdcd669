package nmtr

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
)

// limitedBFGS is B from the latest pairs alone, on top of a multiple of the identity.
type limitedBFGS struct {
	pool     *blas.Pool
	pairs    []*pair // oldest first; those beyond the length wait to be used
	diagonal float64

	// For form: the products under B of every s and v, and those of the same vectors with one y.
	gram  [][]float64
	withY []float64
}

type pair struct {
	s, y   []float64
	sy     float64
	weight float64 // of the two-loop recursion
	// The products of s with the s and the y of the pair that is k older. They
	// are taken only when form needs them.
	withS, withY []float64
}

func newLimitedBFGS(r *core.Run, memory int) *limitedBFGS {
	b := &limitedBFGS{pool: r.Pool, pairs: make([]*pair, memory), gram: make([][]float64, memory+1), withY: make([]float64, memory+1)}
	for k := range b.pairs {
		b.pairs[k] = &pair{
			s: blas.NewVector(r.N), y: blas.NewVector(r.N), withS: make([]float64, 0, memory), withY: make([]float64, 0, memory),
		}
	}
	for k := range b.gram {
		b.gram[k] = make([]float64, k+1)
	}
	return b
}

func (b *limitedBFGS) forget() { b.pairs = b.pairs[:0] }

func (b *limitedBFGS) update(s, y []float64, sy, yy float64) {
	if oldest := b.pairs[:1][0]; len(b.pairs) == cap(b.pairs) {
		b.pairs[copy(b.pairs, b.pairs[1:])] = oldest
	} else {
		b.pairs = b.pairs[:len(b.pairs)+1]
	}
	p := b.pairs[len(b.pairs)-1]
	copy(p.s, s)
	copy(p.y, y)
	p.sy, p.withS, p.withY, b.diagonal = sy, p.withS[:0], p.withY[:0], yy/sy
}

func (b *limitedBFGS) solve(dst, v []float64) {
	copy(dst, v)
	for _, p := range slices.Backward(b.pairs) {
		p.weight = b.pool.Dot(p.s, dst) / p.sy
		b.pool.AddScaled(dst, dst, -p.weight, p.y)
	}
	floats.Scale(1/b.diagonal, dst)
	for _, p := range b.pairs {
		b.pool.AddScaled(dst, dst, p.weight-b.pool.Dot(p.y, dst)/p.sy, p.s)
	}
}

// form applies the updates to the products under B of the steps and v, which is
// last, and never to a vector.
func (b *limitedBFGS) form(v []float64) float64 {
	last := len(b.pairs)
	for j, p := range b.pairs {
		for age := len(p.withS); age <= j; age++ {
			older := b.pairs[j-age]
			p.withS, p.withY = append(p.withS, b.pool.Dot(p.s, older.s)), append(p.withY, b.pool.Dot(p.s, older.y))
		}
		for i := range j + 1 {
			b.gram[j][i] = b.diagonal * p.withS[j-i]
		}
		b.gram[last][j] = b.diagonal * b.pool.Dot(v, p.s)
	}
	b.gram[last][last] = b.diagonal * b.pool.Dot(v, v)
	for k, p := range b.pairs {
		for j := k + 1; j < last; j++ {
			b.withY[j] = b.pairs[j].withY[j-k]
		}
		b.withY[last] = b.pool.Dot(v, p.y)
		for j := k + 1; j <= last; j++ {
			for i := k + 1; i <= j; i++ {
				b.gram[j][i] += b.withY[j]*b.withY[i]/p.sy - b.gram[j][k]*b.gram[i][k]/b.gram[k][k]
			}
		}
	}
	return b.gram[last][last]
}
