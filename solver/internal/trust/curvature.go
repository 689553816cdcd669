package trust

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/internal/core"
)

const (
	// Each point gets powerSteps more steps of one long power iteration, whose
	// estimate, being from below, is raised by powerMargin.
	powerSteps  = 4
	powerMargin = 1.2
)

// Curvature is the objective's Hessian at one point, from its matrix or else from
// its products. Where that is not finite it counts as zero, which leaves a linear
// model whose step only the trust region limits.
type Curvature struct {
	run    *core.Run
	x      []float64
	matrix *core.Hessian // the run's or scaled; nil with products alone, or if flat
	flat   bool

	scaled      *core.Hessian
	work, power []float64
}

// MoveTo evaluates the Hessian at x, which must stay as it is while products are taken.
func (c *Curvature) MoveTo(r *core.Run, x []float64) {
	c.run, c.x, c.matrix, c.flat = r, x, nil, false
	if r.Hess == nil {
		return
	}
	if h, ok := r.Hessian(x, 1, nil); ok {
		c.matrix = h
	} else {
		c.flat = true
	}
}

// Matrix returns the Hessian, or nil if only products can be had.
func (c *Curvature) Matrix() *core.Hessian { return c.matrix }

// MulVec sets dst to the Hessian times v, and returns v·dst.
func (c *Curvature) MulVec(dst, v []float64) float64 {
	switch {
	case c.matrix != nil:
		c.matrix.MulVec(dst, v)
	case c.flat || !c.run.HessianProduct(dst, c.x, v):
		clear(dst)
	}
	along := c.run.Pool.Dot(v, dst)
	if !core.Finite(along) {
		clear(dst)
		return 0
	}
	return along
}

// Diagonal sets dst to the diagonal of the matrix, which must not be nil.
func (c *Curvature) Diagonal(dst []float64) {
	a := c.matrix.Matrix
	for j := range dst {
		dst[j] = a.Values[a.Start[j]]
	}
	for _, term := range c.matrix.Outer {
		for k, i := range term.Index {
			dst[i] += term.Weight * term.Vector[k] * term.Vector[k]
		}
	}
}

// Scale replaces the matrix H, which must not be nil, by diag(s)·H·diag(s) until the next MoveTo.
func (c *Curvature) Scale(s []float64) {
	if c.scaled == nil {
		c.scaled = withOwnValues(c.matrix)
	}
	a, values := c.matrix.Matrix, c.scaled.Matrix.Values
	for j, sj := range s {
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			values[k] = a.Values[k] * sj * s[a.Rows[k]]
		}
	}
	for t, term := range c.matrix.Outer {
		c.scaled.Outer[t].Weight = term.Weight
		for k, i := range term.Index {
			c.scaled.Outer[t].Vector[k] = term.Vector[k] * s[i]
		}
	}
	c.matrix = c.scaled
}

func withOwnValues(h *core.Hessian) *core.Hessian {
	matrix := *h.Matrix
	matrix.Values = slices.Clone(matrix.Values)
	outer := slices.Clone(h.Outer)
	for t := range outer {
		outer[t].Vector = slices.Clone(outer[t].Vector)
	}
	return &core.Hessian{Matrix: &matrix, Outer: outer}
}

// Norm returns the largest absolute row sum, which bounds the spectral norm.
// With products alone it returns an estimate, which may be too low.
func (c *Curvature) Norm() float64 {
	pool := c.run.Pool
	if c.work == nil {
		c.work, c.power = blas.NewVector(len(c.x)), blas.NewVector(len(c.x))
	}
	if c.matrix != nil {
		c.matrix.RowSums(c.work)
		return pool.Norms(c.work).Max
	}
	if c.run.Hessians == 0 || pool.Norms(c.power).Max == 0 {
		var source rand.PCG
		for i := range c.power {
			c.power[i] = float64(int64(source.Uint64())) / math.MaxInt64
		}
	}
	norm := 0.0
	for range powerSteps {
		c.MulVec(c.work, c.power)
		image := pool.Norms(c.work)
		norm = math.Sqrt(image.Squared / pool.Norms(c.power).Squared)
		clear(c.power)
		if !(norm > 0 && core.Finite(norm)) {
			return image.Max
		}
		pool.AddScaled(c.power, c.power, 1/image.Max, c.work)
	}
	return powerMargin * norm
}
