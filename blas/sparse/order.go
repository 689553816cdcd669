package sparse

import (
	"math"
	"slices"

	"github.com/goopt/goopt/blas"
)

const (
	// dissectionOrder is the least order at which nested dissection is tried.
	dissectionOrder = 1500
	// heavyFlops, for each variable, make a second order worth its time.
	heavyFlops = 4000
)

// chooseOrder returns the best of the orders that are worth trying, or nil if
// it is interrupted. Dense rows go last in all of them.
func chooseOrder(g *graph, pool *blas.Pool, interrupt func() bool) *tree {
	dense := denseVertices(g)
	rest, old := g, []int32(nil)
	if len(dense) > 0 {
		rest, old = g.without(dense)
	}
	var best *tree
	try := func(order []int32) bool {
		if order == nil {
			return false
		}
		for k := range old {
			order[k] = old[order[k]]
		}
		if t := newTree(g, append(order, dense...)); best == nil || t.flops < best.flops {
			best = t
		}
		return true
	}
	finished := false
	switch n := float64(rest.n); {
	case naturalOrderSuffices(rest):
		finished = try(identity(rest.n))
	case n >= dissectionOrder && looksLikeMesh(rest):
		// A good dissection of a plane mesh has fewer entries than this.
		goodEntries := float64(len(g.adjacent)) / 2 * math.Log2(n)
		finished = try(orderByDissection(rest, pool, interrupt)) &&
			(float64(best.entries) <= goodEntries || try(orderByDegree(rest, interrupt)))
	default:
		finished = try(orderByDegree(rest, interrupt)) &&
			(n < dissectionOrder || best.flops < heavyFlops*n || try(orderByDissection(rest, pool, interrupt)))
	}
	if !finished {
		return nil
	}
	return best
}

// looksLikeMesh reports whether most vertices have the same degree, that of a stencil.
func looksLikeMesh(g *graph) bool {
	const leastDegree, mostDegree = 4, 26
	var counts [mostDegree + 2]int
	for v := range int32(g.n) {
		counts[min(g.degree(v), mostDegree+1)]++
	}
	return slices.Max(counts[leastDegree:mostDegree+1]) >= g.n*7/8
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
