package sparse

// none stands for no vertex.
const none = -1

// A graph is the pattern of a symmetric matrix, both triangles and no diagonal.
type graph struct {
	n        int
	start    []int32
	adjacent []int32
}

func newGraph(a *Symmetric) *graph {
	n := a.N
	// The starts are kept one place up until filling moves them down.
	start := make([]int32, n+2)
	for _, i := range a.Rows {
		start[i+2]++
	}
	for j := range n {
		start[j+2] += start[j+1] + int32(a.Start[j+1]-a.Start[j]-2)
	}
	adjacent := make([]int32, start[n+1])
	for j := range n {
		below := a.Rows[a.Start[j]+1 : a.Start[j+1]]
		own := adjacent[start[j+1]:][:len(below)]
		start[j+1] += int32(len(below))
		for k, i := range below {
			own[k] = i
			adjacent[start[i+1]] = int32(j)
			start[i+1]++
		}
	}
	return &graph{n: n, start: start[:n+1], adjacent: adjacent}
}

func (g *graph) neighbors(v int32) []int32 { return g.adjacent[g.start[v]:g.start[v+1]] }

func (g *graph) degree(v int32) int32 { return g.start[v+1] - g.start[v] }

// without returns the graph less the given vertices, which rise, and the old
// number of each vertex that is left.
func (g *graph) without(dropped []int32) (rest *graph, old []int32) {
	renumbered := make([]int32, g.n)
	old = make([]int32, 0, g.n)
	for v := range int32(g.n) {
		if len(dropped) > 0 && dropped[0] == v {
			renumbered[v], dropped = none, dropped[1:]
		} else {
			renumbered[v], old = int32(len(old)), append(old, v)
		}
	}
	rest = &graph{n: len(old), start: make([]int32, len(old)+1), adjacent: make([]int32, 0, len(g.adjacent))}
	for k, v := range old {
		for _, w := range g.neighbors(v) {
			if renumbered[w] != none {
				rest.adjacent = append(rest.adjacent, renumbered[w])
			}
		}
		rest.start[k+1] = int32(len(rest.adjacent))
	}
	return rest, old
}

func filled(n int, value int32) []int32 {
	v := make([]int32, n)
	for i := range v {
		v[i] = value
	}
	return v
}

func identity(n int) []int32 {
	v := make([]int32, n)
	for i := range v {
		v[i] = int32(i)
	}
	return v
}

func inverse(order []int32) []int32 {
	position := make([]int32, len(order))
	for k, v := range order {
		position[v] = int32(k)
	}
	return position
}
