package blas

import "math"

var portableKernels = [kernelCount]kernel{
	dotKernel:         dotPortable,
	normsKernel:       normsPortable,
	addScaledKernel:   addScaledPortable,
	betweenKernel:     betweenPortable,
	clampKernel:       clampPortable,
	stepSumsKernel:    stepSumsPortable,
	secantKernel:      secantPortable,
	boxResidualKernel: boxResidualPortable,
	freeStepKernel:    freeStepPortable,
	boxStepKernel:     boxStepPortable,
}

// clamp passes on a NaN in x.
func clamp(x, lower, upper float64) float64 {
	if x < lower {
		x = lower
	}
	if x > upper {
		x = upper
	}
	return x
}

func (n Norms) with(value float64) Norms {
	n.Squared += value * value
	if size := math.Abs(value); size > n.Max {
		n.Max = size
	}
	return n
}

func dotPortable(v *[5][]float64, _ float64, from, to int, out *[4]float64) {
	x, y := v[0][from:to], v[1][from:to]
	sum := out[0]
	for i := range x {
		sum += x[i] * y[i]
	}
	out[0] = sum
}

func normsPortable(v *[5][]float64, _ float64, from, to int, out *[4]float64) {
	norms := Norms{out[2], out[3]}
	for _, quarter := range v[:4] {
		for _, value := range quarter[from:to] {
			norms = norms.with(value)
		}
	}
	out[2], out[3] = norms.Squared, norms.Max
}

func addScaledPortable(v *[5][]float64, alpha float64, from, to int, _ *[4]float64) {
	dst, x, y := v[0][from:to], v[1][from:to], v[2][from:to]
	for i := range dst {
		dst[i] = x[i] + alpha*y[i]
	}
}

func betweenPortable(v *[5][]float64, alpha float64, from, to int, _ *[4]float64) {
	dst, x, y := v[0][from:to], v[1][from:to], v[2][from:to]
	for i := range dst {
		dst[i] = x[i] + alpha*(y[i]-x[i])
	}
}

func clampPortable(v *[5][]float64, _ float64, from, to int, _ *[4]float64) {
	x, lower, upper := v[0][from:to], v[1][from:to], v[2][from:to]
	for i := range x {
		x[i] = clamp(x[i], lower[i], upper[i])
	}
}

func stepSumsPortable(v *[5][]float64, _ float64, from, to int, out *[4]float64) {
	trial, x, g := v[0][from:to], v[1][from:to], v[2][from:to]
	slope, norms := out[0], Norms{out[2], out[3]}
	for i := range trial {
		d := trial[i] - x[i]
		slope += g[i] * d
		norms = norms.with(d)
	}
	out[0], out[2], out[3] = slope, norms.Squared, norms.Max
}

func secantPortable(v *[5][]float64, _ float64, from, to int, out *[4]float64) {
	newX, x, newG, g := v[0][from:to], v[1][from:to], v[2][from:to], v[3][from:to]
	ss, sy, yy := out[0], out[1], out[2]
	for i := range newX {
		s, y := newX[i]-x[i], newG[i]-g[i]
		ss += s * s
		sy += s * y
		yy += y * y
	}
	out[0], out[1], out[2] = ss, sy, yy
}

func boxResidualPortable(v *[5][]float64, _ float64, from, to int, out *[4]float64) {
	x, g, lower, upper := v[0][from:to], v[1][from:to], v[2][from:to], v[3][from:to]
	norms := Norms{out[2], out[3]}
	for i := range x {
		norms = norms.with(clamp(g[i], x[i]-upper[i], x[i]-lower[i]))
	}
	out[2], out[3] = norms.Squared, norms.Max
}

func freeStepPortable(v *[5][]float64, length float64, from, to int, out *[4]float64) {
	dst, x, g := v[0][from:to], v[1][from:to], v[2][from:to]
	slope, squared, norms := out[0], out[1], Norms{out[2], out[3]}
	for i := range dst {
		trial := x[i] - length*g[i]
		d := trial - x[i]
		slope += g[i] * d
		squared += d * d
		norms = norms.with(g[i])
		dst[i] = trial
	}
	*out = [4]float64{slope, squared, norms.Squared, norms.Max}
}

func boxStepPortable(v *[5][]float64, length float64, from, to int, out *[4]float64) {
	dst, x, g, lower, upper := v[0][from:to], v[1][from:to], v[2][from:to], v[3][from:to], v[4][from:to]
	slope, squared, norms := out[0], out[1], Norms{out[2], out[3]}
	for i := range dst {
		trial := clamp(x[i]-length*g[i], lower[i], upper[i])
		d := trial - x[i]
		slope += g[i] * d
		squared += d * d
		norms = norms.with(clamp(g[i], x[i]-upper[i], x[i]-lower[i]))
		dst[i] = trial
	}
	*out = [4]float64{slope, squared, norms.Squared, norms.Max}
}
