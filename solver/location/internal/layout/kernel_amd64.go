package layout

var simd = kernels{orientAVX2, projectAVX2, evaluateAVX2, surveyAVX2}

//go:noescape
func orientAVX2(groups []group, polygons [][]Point, count int, verdicts []uint8)

//go:noescape
func projectAVX2(groups []group, polygons [][]Point, count int, from, to []spot, m *move)

//go:noescape
func evaluateAVX2(groups []group, from, to []spot, m *move, t *totals)

//go:noescape
func surveyAVX2(groups []group, m *move, t *totals)
