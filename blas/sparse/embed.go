package sparse

import (
	"cmp"
	"math"
	"slices"
)

const (
	// The first axes measure from landmarks, and the others from paths between them.
	landmarks = 4
	axes      = landmarks + 2
	// farthest is the coordinate of a vertex that is out of reach, or beyond the range.
	farthest = math.MaxUint16
)

// A point is a vertex with its distances from a few places far apart. Neighbors
// differ by at most 1 on any axis, so the points at one distance separate the
// nearer from the farther ones, in the graph and in any part of it.
type point struct {
	vertex int32
	at     [axes]uint16
}

// A surveyor measures distances by breadth-first search.
type surveyor struct {
	g        *graph
	queue    []int32
	distance [axes][]uint16
}

// embed returns nil if it is interrupted.
func embed(g *graph, interrupt func() bool) []point {
	s := surveyor{g: g, queue: make([]int32, g.n+1)}
	nearest := make([]uint16, g.n)
	for v := range nearest {
		nearest[v] = farthest
	}
	var marks [landmarks]int32
	for axis := range marks {
		marks[axis] = s.remotest(nearest)
		s.measure(axis, append(s.queue[:0], marks[axis]))
		for v, d := range s.distance[axis] {
			nearest[v] = min(nearest[v], d)
		}
		if interrupt() {
			return nil
		}
	}
	// Distances from a corner bend; those from a side can give straight cuts.
	ends := [landmarks - 1]int{1, 2, 3}
	slices.SortStableFunc(ends[:], func(a, b int) int { return cmp.Compare(s.meanDegree(a, marks[0]), s.meanDegree(b, marks[0])) })
	for axis := landmarks; axis < axes; axis++ {
		s.measure(axis, s.descend(ends[axis-landmarks], marks[0]))
	}
	points := make([]point, g.n)
	for v := range points {
		points[v].vertex = int32(v)
		for axis := range axes {
			points[v].at[axis] = s.distance[axis][v]
		}
	}
	return points
}

// remotest returns a vertex far from every landmark so far. It favors those with
// few neighbors, which on a mesh are the corners.
func (s *surveyor) remotest(nearest []uint16) (best int32) {
	bestDistance, bestWeight := 0, 1
	for v, d := range nearest {
		degree := int(s.g.degree(int32(v)))
		if weight := degree * degree; degree > 0 && int(d)*bestWeight > bestDistance*weight {
			best, bestDistance, bestWeight = int32(v), int(d), weight
		}
	}
	return best
}

// measure sets an axis to the distance from the sources, which head the queue.
func (s *surveyor) measure(axis int, sources []int32) {
	distance := make([]uint16, s.g.n)
	for v := range distance {
		distance[v] = farthest
	}
	for _, v := range sources {
		distance[v] = 0
	}
	queue, end := s.queue, len(sources)
	for head := 0; head < end && distance[queue[head]]+1 < farthest; head++ {
		next := distance[queue[head]] + 1
		for _, w := range s.g.neighbors(queue[head]) {
			if distance[w] == farthest {
				distance[w], queue[end] = next, w
				end++
			}
		}
	}
	s.distance[axis] = distance
}

// meanDegree is that of the path from v to a landmark. Along a side of a mesh it is low.
func (s *surveyor) meanDegree(axis int, v int32) float64 {
	path, total := s.descend(axis, v), 0
	for _, w := range path {
		total += int(s.g.degree(w))
	}
	return float64(total) / float64(len(path))
}

// descend queues a shortest path from v to a landmark, through vertices with few neighbors.
func (s *surveyor) descend(axis int, v int32) []int32 {
	distance, path := s.distance[axis], append(s.queue[:0], v)
	for distance[v] > 0 && distance[v] < farthest {
		next := int32(none)
		for _, w := range s.g.neighbors(v) {
			if distance[w] < distance[v] && (next == none || s.g.degree(w) < s.g.degree(next)) {
				next = w
			}
		}
		v, path = next, append(path, next)
	}
	return path
}
