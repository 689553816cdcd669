package vm

// The matrices here are sparse: line i has the entries [start[i], start[i+1]) of
// index and values. The indices are not checked.

// GatherDot returns Σ dense[k]·table[index[k]].
func GatherDot(dense, table []float64, index []int32) (total float64) {
	for k, i := range index {
		total += dense[k] * table[i]
	}
	return total
}

// AddRows adds line i times source to target[i], for one line after another.
func AddRows(target []float64, start, index []int32, values, source []float64) {
	if lines := len(start) - 1; start[lines] > start[0] {
		addRows(target[:lines], start, index, values, source)
	}
}

// AddColumns adds each line i, times factors[i], to target, whose first entry has the index first.
func AddColumns(target []float64, first int, start, index []int32, values, factors []float64) {
	if lines := len(start) - 1; start[lines] > start[0] {
		addColumns(target, first, start[:lines], start[1:], index, values, factors[:lines], false)
	}
}

// SpanOverrun is how many entries past the last index the target of AddSpans must have.
const SpanOverrun = 3

// AddSpans adds the entries [from[i], to[i]), times factors[i], to target. No
// span may be empty, and its indices must rise.
func AddSpans(target []float64, from, to, index []int32, values, factors []float64) {
	if len(factors) > 0 {
		addColumns(target, 0, from[:len(factors)], to[:len(factors)], index, values, factors, true)
	}
}
