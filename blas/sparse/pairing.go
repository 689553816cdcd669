package sparse

import (
	"math"

	"github.com/goopt/goopt/blas"
)

// pairingFlops, for each variable, make an order for 2×2 pivots worth its time.
const pairingFlops = 300

// needsPairing reports whether nearly every diagonal entry of an equilibrated
// matrix is unfit as a pivot, as when a system of equations has no objective.
// An order that ignores this has its pivots put off again and again.
func needsPairing(a *Symmetric, values []float64, t *tree, rule *pivotRule, fixed int) bool {
	if rule.Rule != Indefinite || t.flops < pairingFlops*float64(a.N) {
		return false
	}
	weak := 0
	for _, k := range a.Start[:a.N] {
		if math.Abs(values[k]) < rule.Threshold {
			weak++
		}
	}
	return weak > (a.N-fixed)*3/4
}

// orderInPairs keeps each variable next to one that it is strongly coupled to,
// after Duff and Pralet (2005). It returns nil if it is interrupted.
func orderInPairs(a *Symmetric, values []float64, g *graph, pool *blas.Pool, interrupt func() bool) *tree {
	mate := matchGreedily(a, values)
	merged, leaders := g.merge(mate)
	coarse := chooseOrder(merged, pool, interrupt)
	if coarse == nil {
		return nil
	}
	order := make([]int32, 0, a.N)
	for _, k := range coarse.order {
		v := leaders[k]
		if order = append(order, v); mate[v] != none {
			order = append(order, mate[v])
		}
	}
	t := newTree(g, order)
	t.mate = mate
	return t
}

// matchGreedily pairs each variable in turn with its largest entry that is still free.
func matchGreedily(a *Symmetric, values []float64) (mate []int32) {
	mate = filled(a.N, none)
	for j := range a.N {
		best, largest := int32(none), 0.0
		for k := a.Start[j] + 1; k < a.Start[j+1] && mate[j] == none; k++ {
			if size := math.Abs(values[k]); size > largest && mate[a.Rows[k]] == none {
				best, largest = a.Rows[k], size
			}
		}
		if best != none {
			mate[j], mate[best] = best, int32(j)
		}
	}
	return mate
}

// merge returns the graph in which each pair is one vertex, and the first of each pair.
func (g *graph) merge(mate []int32) (merged *graph, leaders []int32) {
	group := make([]int32, g.n)
	for v, other := range mate {
		if other == none || int(other) > v {
			group[v], leaders = int32(len(leaders)), append(leaders, int32(v))
		} else {
			group[v] = group[other]
		}
	}
	var rows, cols []int32
	for v := range int32(g.n) {
		for _, w := range g.neighbors(v) {
			if w < v {
				rows, cols = append(rows, group[v]), append(cols, group[w])
			}
		}
	}
	pattern, _ := NewSymmetric(len(leaders), rows, cols)
	return newGraph(pattern), leaders
}
