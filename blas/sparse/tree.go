package sparse

// A tree is an elimination order with its elimination tree, numbered in
// postorder, and the size of the factor that it leads to.
type tree struct {
	graph *graph
	// order lists the vertices as they are eliminated; position is its inverse.
	order, position []int32
	// parent and below go by position. below counts the entries of a column of L
	// under the diagonal.
	parent, below []int32
	entries       int
	flops         float64
	// mate, if not nil, gives each vertex the one that it must share a front with, or none.
	mate []int32
}

// newTree takes time in proportion to the graph, however large the factor.
func newTree(g *graph, order []int32) *tree {
	t := &tree{graph: g, order: order, position: inverse(order)}
	t.findParents()
	t.countColumns(t.postorder())
	for _, count := range t.below {
		t.entries += int(count) + 1
		t.flops += float64(count+1) * float64(count+1)
	}
	return t
}

// findParents is Liu's algorithm, with path compression.
func (t *tree) findParents() {
	parent, ancestor, position := make([]int32, t.graph.n), make([]int32, t.graph.n), t.position
	for step, v := range t.order {
		k := int32(step)
		parent[k], ancestor[k] = none, k
		for _, w := range t.graph.neighbors(v) {
			for i := position[w]; i < k; {
				next := ancestor[i]
				ancestor[i] = k
				if next == i {
					parent[i] = k
					break
				}
				i = next
			}
		}
	}
	t.parent = parent
}

// postorder renumbers the tree so that each subtree is a range that ends at its
// root, and returns where each range begins.
func (t *tree) postorder() (first []int32) {
	n := t.graph.n
	size := make([]int32, n)
	for k, p := range t.parent {
		size[k]++
		if p != none {
			size[p] += size[k]
		}
	}
	// From the roots down, each subtree takes the top of what its parent has left.
	first, order, parent := make([]int32, n), make([]int32, n), make([]int32, n)
	renumbered, left, rootsLeft := make([]int32, n), size, int32(n)
	for k := n - 1; k >= 0; k-- {
		room, newParent := &rootsLeft, int32(none)
		if p := t.parent[k]; p != none {
			room, newParent = &left[p], renumbered[p]
		}
		place := *room - 1
		*room -= size[k]
		renumbered[k], left[k] = place, place
		first[place], order[place], parent[place] = *room, t.order[k], newParent
		t.position[t.order[k]] = place
	}
	t.order, t.parent = order, parent
	return first
}

// countColumns is the method of Gilbert, Ng and Peyton. Row i of L is a subtree
// with root i. Weights of +1 at its leaves, and −1 where two successive leaves
// meet and above its root, add up over any subtree to 1 on that row and 0 off it.
func (t *tree) countColumns(first []int32) {
	n := t.graph.n
	weight, lastLeaf, merged := make([]int32, n), filled(n, none), identity(n)
	for step, v := range t.order {
		j := int32(step)
		if first[j] == j {
			weight[j]++
		}
		for _, w := range t.graph.neighbors(v) {
			i := t.position[w]
			if i < j || lastLeaf[i] >= first[j] {
				continue
			}
			weight[j]++
			if previous := lastLeaf[i]; previous != none {
				weight[findRoot(merged, previous)]--
			}
			lastLeaf[i] = j
		}
		if p := t.parent[j]; p != none {
			weight[p]--
			merged[j] = p
		}
	}
	for j, p := range t.parent {
		if p != none {
			weight[p] += weight[j]
		}
		weight[j]--
	}
	t.below = weight
}

// findRoot follows the links from v to their end, and halves the path.
func findRoot(link []int32, v int32) int32 {
	for link[v] != v {
		link[v] = link[link[v]]
		v = link[v]
	}
	return v
}
