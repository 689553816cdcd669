package sparse

import "math"

// chooseOrder returns the best of the orders that are worth trying, or nil if
// it is interrupted. Dense rows go last in all of them.
func chooseOrder(g *graph, interrupt func() bool) *tree {
	dense := denseVertices(g)
	rest, old := g, []int32(nil)
	if len(dense) > 0 {
		rest, old = g.without(dense)
	}
	complete := func(order []int32) *tree {
		for k := range old {
			order[k] = old[order[k]]
		}
		return newTree(g, append(order, dense...))
	}
	if naturalOrderSuffices(rest) {
		return complete(identity(rest.n))
	}
	order := orderByDegree(rest, interrupt)
	if order == nil {
		return nil
	}
	return complete(order)
}

// denseVertices returns those whose degree would make ordering take quadratic time.
func denseVertices(g *graph) (dense []int32) {
	mean := float64(len(g.adjacent)) / float64(max(g.n, 1))
	limit := int32(min(10*math.Sqrt(float64(g.n)), max(40*mean, 200), max(0.75*float64(g.n), 16)))
	for v := range int32(g.n) {
		if g.degree(v) > limit {
			dense = append(dense, v)
		}
	}
	return dense
}

// naturalOrderSuffices reports whether the envelope, which holds all the fill,
// is so near the pattern that no other order could repay the search for it.
func naturalOrderSuffices(g *graph) bool {
	const tinyOrder = 12
	envelope := 0
	for v := range int32(g.n) {
		if neighbors := g.neighbors(v); len(neighbors) > 0 {
			envelope += int(max(v-neighbors[0], 0))
		}
	}
	edges := len(g.adjacent) / 2
	return g.n <= tinyOrder || envelope <= edges+edges/4+g.n
}
