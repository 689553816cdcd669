package sparse

import "math"

// equilibrationPasses brings the largest entry of most rows near 1.
const equilibrationPasses = 2

// input is the matrix as the options change it.
type input struct {
	fixed []int32
	// scale multiplies the rows and the columns. It is nil if they are not scaled.
	scale []float64

	values, scaleStore, largest []float64
}

// load returns the values to factor. A fixed variable gets a row of the identity.
func (in *input) load(a *Symmetric, o *Options) []float64 {
	in.fixed, in.scale = in.fixed[:0], nil
	if o.Shift == 0 && o.Diagonal == nil && o.Fixed == nil && o.Rule != Indefinite {
		return a.Values
	}
	if in.values == nil {
		in.values, in.fixed = make([]float64, len(a.Values)), make([]int32, 0, a.N)
	}
	values := in.values
	copy(values, a.Values)
	if o.Shift != 0 {
		for _, k := range a.Start[:a.N] {
			values[k] += o.Shift
		}
	}
	for j, d := range o.Diagonal {
		values[a.Start[j]] += d
	}
	if o.Fixed != nil {
		in.mask(a, o.Fixed)
	}
	if o.Rule == Indefinite {
		in.equilibrate(a)
	}
	return values
}

func (in *input) mask(a *Symmetric, fixed []bool) {
	for j, isFixed := range fixed {
		if isFixed {
			in.fixed = append(in.fixed, int32(j))
		}
	}
	if len(in.fixed) == 0 {
		return
	}
	for k, i := range a.Rows {
		if fixed[i] {
			in.values[k] = 0
		}
	}
	for _, j := range in.fixed {
		column := in.values[a.Start[j]:a.Start[j+1]]
		clear(column)
		column[0] = 1
	}
}

// equilibrate is Ruiz's iteration, in powers of two so that it rounds nothing.
func (in *input) equilibrate(a *Symmetric) {
	if in.scaleStore == nil {
		in.scaleStore, in.largest = make([]float64, a.N), make([]float64, a.N)
	}
	scale, largest := in.scaleStore, in.largest
	for j := range scale {
		scale[j] = 1
	}
	for range equilibrationPasses {
		in.measureRows(a, scale)
		changed := false
		for j, size := range largest {
			if exponent := int(math.Float64bits(size*scale[j])>>52) - 1023; exponent > -1023 && exponent < 1024 && exponent/2 != 0 {
				scale[j] *= math.Float64frombits(uint64(1023-exponent/2) << 52)
				changed = true
			}
		}
		if !changed {
			break
		}
	}
	for j, columnScale := range scale {
		values := in.values[a.Start[j]:a.Start[j+1]]
		for k, i := range a.Rows[a.Start[j]:a.Start[j+1]] {
			values[k] = values[k] * scale[i] * columnScale
		}
	}
	in.scale = scale
}

// measureRows finds the largest magnitude in each row once the columns are scaled.
func (in *input) measureRows(a *Symmetric, scale []float64) {
	largest := in.largest
	clear(largest)
	for j, columnScale := range scale {
		values, own := in.values[a.Start[j]:a.Start[j+1]], largest[j]
		for k, i := range a.Rows[a.Start[j]:a.Start[j+1]] {
			size := math.Abs(values[k])
			own = largerMagnitude(own, size*scale[i])
			largest[i] = largerMagnitude(largest[i], size*columnScale)
		}
		largest[j] = own
	}
}

// largerMagnitude is max, without a branch, for numbers that are not negative.
func largerMagnitude(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}

func (in *input) rescale(x []float64) {
	for i, scale := range in.scale {
		x[i] *= scale
	}
}
