package sparse

import (
	"math"

	"github.com/goopt/goopt/blas"
)

// leafPoints is the size of a part that is not cut any further.
const leafPoints = 12

// A dissector orders a graph by nested dissection. It embeds the graph once and
// then cuts the points as a k-d tree would, without looking at an edge again,
// which takes a small part of the time of a multilevel partitioner.
type dissector struct {
	order []int32
	// The points of a part move between the two buffers, at their places in order.
	buffers [2][]point
}

// A part is a range of points, with bounds on their coordinates.
type part struct {
	from, to, buffer int
	low, high        [axes]uint16
}

// A histogram counts a part's points by their coordinates, less the part's lower bounds.
type histogram [][axes]int32

// A cut puts the points at one level of an axis after those below and above it.
type cut struct {
	axis         int
	level        uint16
	below, above int
}

// orderByDissection returns nil if it is interrupted.
func orderByDissection(g *graph, pool *blas.Pool, interrupt func() bool) []int32 {
	points := embed(g, interrupt)
	if points == nil {
		return nil
	}
	d := dissector{order: make([]int32, g.n), buffers: [2][]point{points, make([]point, g.n)}}
	whole := part{to: g.n}
	for axis := range axes {
		whole.high[axis] = farthest
	}
	counts := make([]histogram, pool.Threads())
	for k := range counts {
		counts[k] = make(histogram, farthest+1)
	}
	// The first cuts go a level at a time, until there are parts for all threads.
	const sharedLevels = 4
	parts := []part{whole}
	for range sharedLevels {
		halves := make([]part, 2*len(parts))
		pool.Run(len(parts), func(worker, k int) { halves[2*k], halves[2*k+1] = d.split(&parts[k], counts[worker]) })
		if parts = halves; interrupt() {
			return nil
		}
	}
	pool.Run(len(parts), func(worker, k int) { d.dissect(&parts[k], counts[worker]) })
	return d.order
}

func (d *dissector) dissect(p *part, counts histogram) {
	if p.from < p.to {
		below, above := d.split(p, counts)
		d.dissect(&below, counts)
		d.dissect(&above, counts)
	}
}

// split orders a separator of the part and returns the two sides. If there is
// none it orders the whole part, and the sides are empty.
func (d *dissector) split(p *part, counts histogram) (below, above part) {
	points := d.buffers[p.buffer][p.from:p.to]
	var c cut
	if len(points) > leafPoints {
		c = p.bestCut(points, counts)
	}
	if c.below == 0 {
		for k := range points {
			d.order[p.from+k] = points[k].vertex
		}
		return part{}, part{}
	}
	below = part{from: p.from, to: p.from + c.below, buffer: 1 - p.buffer, low: p.low, high: p.high}
	above = part{from: below.to, to: below.to + c.above, buffer: below.buffer, low: p.low, high: p.high}
	below.high[c.axis], above.low[c.axis] = c.level-1, c.level+1
	other, nextBelow, nextAbove, nextSeparator := d.buffers[below.buffer], below.from, above.from, above.to
	for k := range points {
		switch q := &points[k]; {
		case q.at[c.axis] < c.level:
			other[nextBelow] = *q
			nextBelow++
		case q.at[c.axis] > c.level:
			other[nextAbove] = *q
			nextAbove++
		default:
			d.order[nextSeparator] = q.vertex
			nextSeparator++
		}
	}
	return below, above
}

// bestCut weighs the size of a separator against its balance. It also tightens
// the part's bounds, and leaves counts zero as it found them.
func (p *part) bestCut(points []point, counts histogram) (best cut) {
	low := p.low
	for k := range points {
		at := &points[k].at
		counts[at[0]-low[0]][0]++
		counts[at[1]-low[1]][1]++
		counts[at[2]-low[2]][2]++
		counts[at[3]-low[3]][3]++
		counts[at[4]-low[4]][4]++
		counts[at[5]-low[5]][5]++
	}
	bestCost := math.Inf(1)
	for axis := range axes {
		level := 0
		for counts[level][axis] == 0 {
			level++
		}
		p.low[axis] += uint16(level)
		for below := 0; below < len(points); level++ {
			size := int(counts[level][axis])
			counts[level][axis] = 0
			above := len(points) - below - size
			if below > 0 && above > 0 {
				if cost := (float64(size) + 0.1) / (float64(below) * float64(above)); cost < bestCost {
					best, bestCost = cut{axis, low[axis] + uint16(level), below, above}, cost
				}
			}
			below += size
		}
		p.high[axis] = low[axis] + uint16(level-1)
	}
	return best
}
