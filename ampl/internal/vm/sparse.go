package vm

// The matrices here are sparse: line i has the entries [start[i], start[i+1]) of index and values.

// AddRows adds line i times source to target[i], for one line after another.
func AddRows(target []float64, start, index []int32, values, source []float64) {
	for i := range len(start) - 1 {
		from, to := start[i], start[i+1]
		if to-from < laneStep {
			target[i] += gatherDotPortable(values[from:to], source, index[from:to])
		} else {
			target[i] += GatherDot(values[from:to], source, index[from:to])
		}
	}
}

// AddColumns adds each line i, times factors[i], to target, whose first entry has the index first.
func AddColumns(target []float64, first int, start, index []int32, values, factors []float64) {
	for i := range len(start) - 1 {
		from, to := start[i], start[i+1]
		if to-from < laneStep {
			scatterPortable(target, first, index[from:to], factors[i], values[from:to])
		} else {
			Scatter(target, first, index[from:to], factors[i], values[from:to])
		}
	}
}
