package vm

import (
	"math"

	"github.com/goopt/goopt/blas"
)

// fewLanes is the length below which a plain loop beats calling a kernel.
const fewLanes = 4

func compute(in *Instruction, memory []float64, n int) {
	if !blas.AVX2() {
		computePortable(in, memory, n)
		return
	}
	dst, a, b, c := &memory[in.Dst], &memory[in.A], &memory[in.B], &memory[in.C]
	switch in.Op {
	case Combine:
		combineAVX2(dst, a, b, c, n, in.S, in.T)
	case Mul:
		mulAVX2(dst, a, b, c, n, 0, 0)
	case MulCombine:
		mulCombineAVX2(dst, a, b, c, n, in.S, in.T)
	case Div:
		divAVX2(dst, a, b, c, n, 0, 0)
	case Sqrt:
		sqrtAVX2(dst, a, b, c, n, 0, 0)
	case Abs:
		absAVX2(dst, a, b, c, n, 0, 0)
	case Select:
		selectAVX2(dst, a, b, c, n, 0, 0)
	case Less:
		lessAVX2(dst, a, b, c, n, 0, 0)
	case LessEqual:
		lessEqualAVX2(dst, a, b, c, n, 0, 0)
	case Equal:
		equalAVX2(dst, a, b, c, n, 0, 0)
	default:
		computeElementary(in, memory, n)
	}
}

var elementaryKernels = [...]func(dst, a, b *float64, n int) bool{
	Exp: expAVX2, Expm1: expm1AVX2, Log: logAVX2, Pow: powAVX2, Sin: sinAVX2, Cos: cosAVX2, Atan: atanAVX2,
}

// computeElementary leaves to package math the lanes that a kernel gives up on.
func computeElementary(in *Instruction, memory []float64, n int) {
	if int(in.Op) >= len(elementaryKernels) {
		computePortable(in, memory, n)
		return
	}
	dst, a, b := memory[in.Dst:][:n], memory[in.A:][:n], memory[in.B:][:n]
	if gaveUp := elementaryKernels[in.Op](&dst[0], &a[0], &b[0], n); gaveUp {
		for i, value := range dst {
			if math.IsNaN(value) {
				dst[i] = in.Op.Apply(a[i], b[i], 0)
			}
		}
	}
}

func gather(dense, table []float64, index []int32) {
	if len(index) < fewLanes || !blas.AVX2() {
		gatherPortable(dense, table, index)
		return
	}
	gatherAVX2(&dense[:len(index)][0], &table[0], &index[0], len(index))
}

func sum(a []float64) float64 {
	whole := len(a) / laneStep * laneStep
	if whole == 0 || !blas.AVX2() {
		return sumPortable(a)
	}
	return sumAVX2(&a[0], whole) + sumPortable(a[whole:])
}

// Scatter adds scale·dense[k] to table[index[k]-first], for each k in turn.
// The indices are not checked.
func Scatter(table []float64, first int, index []int32, scale float64, dense []float64) {
	if len(index) < fewLanes || !blas.AVX2() {
		scatterPortable(table, first, index, scale, dense)
		return
	}
	scatterAVX2(&table[0], first, &index[0], &dense[:len(index)][0], len(index), scale)
}

func addRows(target []float64, start, index []int32, values, source []float64) {
	if !blas.AVX2() {
		addRowsPortable(target, start, index, values, source)
		return
	}
	addRowsAVX2(&source[0], 0, &index[0], &values[0], &start[0], &start[1], &target[0], len(target))
}

func addColumns(target []float64, first int, from, to, index []int32, values, factors []float64, spans bool) {
	switch {
	case !blas.AVX2():
		addColumnsPortable(target, first, from, to, index, values, factors)
	case spans:
		addSpansAVX2(&target[0], first, &index[0], &values[0], &from[0], &to[0], &factors[0], len(factors))
	default:
		addColumnsAVX2(&target[0], first, &index[0], &values[0], &from[0], &to[0], &factors[0], len(factors))
	}
}
