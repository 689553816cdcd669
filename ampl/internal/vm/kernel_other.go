//go:build !amd64

package vm

func compute(in *Instruction, memory []float64, n int) { computePortable(in, memory, n) }

func gather(dense, table []float64, index []int32) { gatherPortable(dense, table, index) }

func sum(a []float64) float64 { return sumPortable(a) }

// Scatter adds scale·dense[k] to table[index[k]-first], for each k in turn.
func Scatter(table []float64, first int, index []int32, scale float64, dense []float64) {
	scatterPortable(table, first, index, scale, dense)
}

func addRows(target []float64, start, index []int32, values, source []float64) {
	addRowsPortable(target, start, index, values, source)
}

func addColumns(target []float64, first int, from, to, index []int32, values, factors []float64, _ bool) {
	addColumnsPortable(target, first, from, to, index, values, factors)
}
