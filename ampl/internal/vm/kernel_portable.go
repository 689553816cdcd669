package vm

// computePortable is the twin of every vector kernel. The conversions keep a
// compiler from fusing products into sums, after which x·x - x·x is not zero.
func computePortable(in *Instruction, memory []float64, n int) {
	dst, a, b, c := memory[in.Dst:][:n], memory[in.A:][:n], memory[in.B:][:n], memory[in.C:][:n]
	s, t := in.S, in.T
	switch in.Op {
	case Combine:
		for i := range dst {
			dst[i] = float64(s*a[i]) + float64(t*b[i])
		}
	case Mul:
		for i := range dst {
			dst[i] = a[i] * b[i]
		}
	case MulCombine:
		for i := range dst {
			dst[i] = float64(s*(a[i]*b[i])) + float64(t*c[i])
		}
	case Div:
		for i := range dst {
			dst[i] = a[i] / b[i]
		}
	default:
		for i := range dst {
			dst[i] = in.Op.Apply(a[i], b[i], c[i])
		}
	}
}

func gatherPortable(dense, table []float64, index []int32) {
	for k, i := range index {
		dense[k] = table[i]
	}
}

func scatterPortable(table []float64, first int, index []int32, scale float64, dense []float64) {
	for k, i := range index {
		table[int(i)-first] += scale * dense[k]
	}
}

func addRowsPortable(target []float64, start, index []int32, values, source []float64) {
	for i := range target {
		target[i] += GatherDot(values[start[i]:start[i+1]], source, index[start[i]:start[i+1]])
	}
}

func addColumnsPortable(target []float64, first int, from, to, index []int32, values, factors []float64) {
	for i, factor := range factors {
		scatterPortable(target, first, index[from[i]:to[i]], factor, values[from[i]:to[i]])
	}
}

func sumPortable(a []float64) (total float64) {
	for _, value := range a {
		total += value
	}
	return total
}
