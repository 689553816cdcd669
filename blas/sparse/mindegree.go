package sparse

import "math"

// minimumDegree is the approximate minimum degree order of Amestoy, Davis and
// Duff (1996). It works on the quotient graph, in which an eliminated vertex
// becomes an element: the clique of the variables that it touched.
type minimumDegree struct {
	nodes []quotientNode
	// lists holds, for a variable, its elements and then its variables, and for
	// an element its variables. New elements are appended.
	lists []int32
	// byDegree and byHash are the heads of chains of variables.
	byDegree, byHash []int32
	lowest           int32
	// stamp exceeds every mark left by earlier pivots.
	stamp int
	left  int32
	order []int32
	// follower chains the variables that were merged into one, in a ring.
	follower []int32
}

type quotientNode struct {
	// mark − stamp is, for an element, the weight of its variables outside the
	// pivot's element. An absorbed element has the mark zero.
	mark                   int
	start, length, touches int32 // touches counts the elements in a variable's list
	// weight is the number of variables that this one stands for. It is zero once
	// the variable is gone, and negated while it is in the pivot's element.
	weight         int32
	degree         int32 // of an element: the weight of its variables
	next, previous int32 // previous holds the hash while the variable is in byHash
}

// interruptWork is about a millisecond of list entries.
const interruptWork = 1 << 15

// orderByDegree returns nil if it is interrupted.
func orderByDegree(g *graph, interrupt func() bool) []int32 {
	m := newMinimumDegree(g)
	for work := 0; m.left > 0; {
		pivot := m.takeLowest()
		clique := m.formElement(pivot)
		m.measureElements(clique)
		m.updateVariables(pivot, clique)
		m.stamp += g.n + 1
		m.mergeTwins(clique)
		m.relist(pivot, clique)
		if work += len(clique) + 1; work > interruptWork {
			if work = 0; interrupt() {
				return nil
			}
		}
	}
	return m.order
}

func newMinimumDegree(g *graph) *minimumDegree {
	buckets := 1
	for buckets < min(g.n, 1<<12) {
		buckets *= 2
	}
	m := &minimumDegree{
		nodes:    make([]quotientNode, g.n),
		lists:    append(make([]int32, 0, min(2*len(g.adjacent)+2*g.n, math.MaxInt32)), g.adjacent...),
		byDegree: filled(g.n+1, none), byHash: filled(buckets, none),
		stamp: 2, left: int32(g.n), order: make([]int32, 0, g.n), follower: identity(g.n),
	}
	for v := range int32(g.n) {
		m.nodes[v] = quotientNode{mark: 1, start: g.start[v], length: g.degree(v), weight: 1, degree: g.degree(v)}
		m.link(v)
	}
	return m
}

func (m *minimumDegree) list(node *quotientNode) []int32 {
	return m.lists[node.start : node.start+node.length]
}

func (m *minimumDegree) link(v int32) {
	node := &m.nodes[v]
	node.previous, node.next = none, m.byDegree[node.degree]
	if node.next != none {
		m.nodes[node.next].previous = v
	}
	m.byDegree[node.degree] = v
	m.lowest = min(m.lowest, node.degree)
}

func (m *minimumDegree) unlink(node *quotientNode) {
	if node.next != none {
		m.nodes[node.next].previous = node.previous
	}
	if node.previous != none {
		m.nodes[node.previous].next = node.next
	} else {
		m.byDegree[node.degree] = node.next
	}
}

func (m *minimumDegree) takeLowest() int32 {
	for m.byDegree[m.lowest] == none {
		m.lowest++
	}
	pivot := m.byDegree[m.lowest]
	m.unlink(&m.nodes[pivot])
	m.eliminate(pivot, m.nodes[pivot].weight)
	return pivot
}

// eliminate puts v and the variables merged into it next in the order.
func (m *minimumDegree) eliminate(v, weight int32) {
	m.left -= weight
	m.nodes[v].weight = 0
	for range weight {
		m.order = append(m.order, v)
		v = m.follower[v]
	}
}

// formElement gathers the variables next to the pivot, and absorbs its elements.
func (m *minimumDegree) formElement(pivot int32) (clique []int32) {
	node := &m.nodes[pivot]
	if cap(m.lists)-len(m.lists) < int(node.degree) {
		m.compact()
	}
	own, start := m.list(node), len(m.lists)
	for _, e := range own[:node.touches] {
		if element := &m.nodes[e]; element.mark != 0 {
			m.gather(m.list(element))
			element.mark, element.length = 0, 0
		}
	}
	m.gather(own[node.touches:])
	node.start, node.length = int32(start), int32(len(m.lists)-start)
	return m.lists[start:]
}

func (m *minimumDegree) gather(variables []int32) {
	for _, v := range variables {
		if node := &m.nodes[v]; node.weight > 0 {
			node.weight = -node.weight
			m.unlink(node)
			m.lists = append(m.lists, v)
		}
	}
}

// compact drops the dead lists. The live ones never outgrow the graph.
func (m *minimumDegree) compact() {
	lists := make([]int32, 0, cap(m.lists))
	for v := range m.nodes {
		node := &m.nodes[v]
		live := m.list(node)
		node.start = int32(len(lists))
		lists = append(lists, live...)
	}
	m.lists = lists
}

// measureElements marks each element that meets the clique with its weight outside it.
func (m *minimumDegree) measureElements(clique []int32) {
	nodes, stamp := m.nodes, m.stamp
	for _, v := range clique {
		node := &nodes[v]
		for _, e := range m.list(node)[:node.touches] {
			element := &nodes[e]
			if element.mark >= stamp {
				element.mark += int(node.weight)
			} else if element.mark != 0 {
				element.mark = stamp + int(element.degree+node.weight)
			}
		}
	}
}

// updateVariables prunes the lists of the clique's variables, bounds their
// degrees outside it, and hashes them. One with nothing outside goes with the pivot.
func (m *minimumDegree) updateVariables(pivot int32, clique []int32) {
	nodes, stamp := m.nodes, m.stamp
	for _, v := range clique {
		node := &nodes[v]
		list, kept, outside, hash := m.list(node), 0, 0, int32(0)
		for _, e := range list[:node.touches] {
			if element := &nodes[e]; element.mark > stamp {
				outside += element.mark - stamp
				list[kept], kept, hash = e, kept+1, hash+e
			} else {
				element.mark, element.length = 0, 0
			}
		}
		elements := kept
		for _, w := range list[node.touches:] {
			if weight := nodes[w].weight; weight > 0 {
				outside += int(weight)
				list[kept], kept, hash = w, kept+1, hash+w
			}
		}
		if kept == 0 {
			node.length = 0
			m.eliminate(v, -node.weight)
			continue
		}
		// There is room, since the pivot or an absorbed element has left the list.
		list[kept] = list[elements]
		list[elements] = list[0]
		list[0] = pivot
		node.touches, node.length = int32(elements+1), int32(kept+1)
		node.degree = int32(min(int(node.degree), outside))
		hash &= int32(len(m.byHash) - 1)
		node.previous, node.next, m.byHash[hash] = hash, m.byHash[hash], v
	}
}

// mergeTwins makes one variable of those that have the same list.
func (m *minimumDegree) mergeTwins(clique []int32) {
	nodes := m.nodes
	for _, v := range clique {
		if nodes[v].weight == 0 {
			continue
		}
		head := &m.byHash[nodes[v].previous]
		for kept := *head; kept != none && nodes[kept].next != none; kept = nodes[kept].next {
			m.absorbTwins(kept)
		}
		*head = none
	}
}

func (m *minimumDegree) absorbTwins(v int32) {
	nodes, node := m.nodes, &m.nodes[v]
	for _, w := range m.list(node)[1:] {
		nodes[w].mark = m.stamp
	}
	for before := node; before.next != none; {
		w := before.next
		other := &nodes[w]
		if other.length != node.length || other.touches != node.touches || !m.allMarked(m.list(other)[1:]) {
			before = other
			continue
		}
		node.weight += other.weight
		other.weight, other.length, before.next = 0, 0, other.next
		m.follower[v], m.follower[w] = m.follower[w], m.follower[v]
	}
	m.stamp++
}

func (m *minimumDegree) allMarked(list []int32) bool {
	for _, w := range list {
		if m.nodes[w].mark != m.stamp {
			return false
		}
	}
	return true
}

// relist finishes the pivot's element and the degrees of its variables.
func (m *minimumDegree) relist(pivot int32, clique []int32) {
	kept, total := 0, int32(0)
	for _, v := range clique {
		if node := &m.nodes[v]; node.weight != 0 {
			node.weight = -node.weight
			total += node.weight
			clique[kept], kept = v, kept+1
		}
	}
	for _, v := range clique[:kept] {
		node := &m.nodes[v]
		node.degree = min(node.degree+total, m.left) - node.weight
		m.link(v)
	}
	element := &m.nodes[pivot]
	element.length, element.degree = int32(kept), total
	m.lists = m.lists[:int(element.start)+kept]
}
