package core

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// differenceStep balances rounding and truncation in a second-order difference.
const differenceStep = 6e-6

// MaxDifferencesOnSet is the most variables for which a gradient is estimated
// on a set other than a box, where that takes memory for 2n² numbers.
const MaxDifferencesOnSet = 2000

// differences estimates gradients from objective values at feasible points.
type differences struct {
	run    *Run
	center float64 // f at the point whose gradient is wanted
	probe  []float64

	// On a general set: feasible moves by rows, the slope of f along each, and
	// the vectors of the least-squares fit.
	moves, slopes             []float64
	image, descent, direction []float64
}

func (r *Run) differencer() *differences {
	if r.differences == nil {
		n := r.N
		d := &differences{run: r, probe: make([]float64, n)}
		if !r.BoundsOnly() {
			d.moves, d.slopes, d.image = make([]float64, 2*n*n), make([]float64, 2*n), make([]float64, 2*n)
			d.descent, d.direction = make([]float64, n), make([]float64, n)
		}
		r.differences = d
	}
	return r.differences
}

func (d *differences) gradient(grad, x []float64) bool {
	if !d.run.BoundsOnly() {
		return d.gradientOnSet(grad, x)
	}
	copy(d.probe, x)
	for i := 0; i < len(x) && !d.run.Halted(); i++ {
		grad[i] = d.partial(i)
	}
	return !d.run.Halted()
}

// partial uses a central difference where the bounds and the domain of f leave
// room, and otherwise a one-sided one of the same order.
func (d *differences) partial(i int) float64 {
	x := d.probe[i]
	h := differenceStep * max(1, math.Abs(x))
	above, below := x+h, x-h
	if r := d.run; r.Lower != nil {
		above, below = min(above, r.Upper[i]), max(below, r.Lower[i])
	}
	if above == x+h && below == x-h {
		fAbove, fBelow := d.valueAt(i, above), d.valueAt(i, below)
		if Finite(fAbove) == Finite(fBelow) {
			return (fAbove - fBelow) / (above - below)
		}
		if Finite(fAbove) {
			below = x
		} else {
			above = x
		}
	}
	far := above
	if x-below > above-x {
		far = below
	}
	near := x + (far-x)/2
	if near == x || near == far {
		return 0 // the variable is fixed
	}
	a, b := near-x, far-x
	return ((d.valueAt(i, near)-d.center)*b/a - (d.valueAt(i, far)-d.center)*a/b) / (b - a)
}

func (d *differences) valueAt(i int, position float64) float64 {
	kept := d.probe[i]
	d.probe[i] = position
	f := d.run.Value(d.probe)
	d.probe[i] = kept
	return f
}

// gradientOnSet measures the slope of f toward the projections of x ± h·eᵢ, and
// fits the shortest gradient to those slopes. What it leaves out is normal to
// the whole set, and does not change any projected step.
func (d *differences) gradientOnSet(grad, x []float64) bool {
	r, n := d.run, len(x)
	h := differenceStep * max(1, r.Pool.Norms(x).Max)
	for row := range d.slopes {
		copy(d.probe, x)
		d.probe[row/2] += h * float64(1-2*(row%2))
		if !r.Project(d.probe) {
			return false
		}
		move := floats.SubTo(d.moves[row*n:(row+1)*n], d.probe, x)
		d.slopes[row] = d.slopeAlong(move, x) / h
		if r.Halted() {
			return false
		}
		floats.Scale(1/h, move)
	}
	d.fit(grad)
	return true
}

// slopeAlong returns the derivative of f from x along move, which ends at the probe.
func (d *differences) slopeAlong(move, x []float64) float64 {
	if floats.Norm(move, 1) == 0 {
		return 0
	}
	far := d.run.Value(d.probe)
	near := d.run.Value(floats.AddScaledTo(d.probe, x, 0.5, move))
	return 4*(near-d.center) - (far - d.center)
}

// fit solves moves·grad = slopes in the least-squares sense, by conjugate gradients.
func (d *differences) fit(grad []float64) {
	n := len(grad)
	clear(grad)
	clear(d.direction)
	first, last := 0.0, 1.0
	for range 2*n + 10 {
		clear(d.descent)
		for row, misfit := range d.slopes {
			floats.AddScaled(d.descent, misfit, d.moves[row*n:(row+1)*n])
		}
		size := floats.Dot(d.descent, d.descent)
		first = max(first, size)
		if size <= 1e-20*first {
			return
		}
		floats.AddScaledTo(d.direction, d.descent, size/last, d.direction)
		last = size
		for row := range d.image {
			d.image[row] = floats.Dot(d.moves[row*n:(row+1)*n], d.direction)
		}
		length := size / floats.Dot(d.image, d.image)
		floats.AddScaled(grad, length, d.direction)
		floats.AddScaled(d.slopes, -length, d.image)
	}
}
