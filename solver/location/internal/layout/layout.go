// Package layout arranges the polygons of a location problem for passes that
// work on four at a time, and makes those passes.
//
// The vertices stay where the caller has them. Polygons are taken in blocks of
// a fixed size, which are the tasks of the threads and the units of all sums.
// Within a block they are grouped by their number of vertices.
package layout

import (
	"math"
	"slices"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/location/internal/geom"
)

// A Point is a position or a direction.
type Point = geom.Point

const (
	blockSize = 1024
	// Polygons of this many vertices or more share groups, and the portable kernels.
	manyVertices = 66
	// A pass does all its work on this many groups while they are in the nearest cache.
	chunkSize = 64
	// The kernels prefetch for the groups this far ahead.
	lookahead = 4
)

// Input is a problem with valid weights.
type Input struct {
	Polygons [][]Point
	Hub      int
	Shares   Shares
	// States is how often NewState may be called.
	States int
	// Hull replaces a polygon that is not convex by its hull.
	Hull bool
}

// Shares are the polygons' weights, which add up to 1.
type Shares struct {
	Each []float64
	All  float64 // if Each is nil
}

// Of returns the share of a polygon.
func (s Shares) Of(index int) float64 {
	if s.Each == nil {
		return s.All
	}
	return s.Each[index]
}

// A Flaw is what is wrong with a polygon.
type Flaw struct {
	Index int
	Err   error
}

// A Layout is a problem that is ready for passes. One goroutine at a time may use it.
type Layout struct {
	// Hub is the hub polygon, counterclockwise.
	Hub []Point

	input   Input
	pool    *blas.Pool
	kernels *kernels
	groups  []group
	blocks  []block
	scratch []scratch // one per thread
	memory  arena
	pass
}

type scratch struct {
	spots  [chunkSize]spot
	misses [chunkSize + lookahead]miss
}

type block struct {
	first int // group
	// starts says where, after first, the groups of each number of vertices begin.
	starts [manyVertices + 2]uint16
	totals totals
	flawed []int32 // polygons that geom.Convex must look at
}

// start returns the block's first group with at least count vertices.
func (b *block) start(count int) int { return b.first + int(b.starts[count]) }
func (b *block) end() int            { return b.start(manyVertices + 1) }

// New lays out a problem, or returns its first flaw. A layout must be closed.
func New(input Input, pool *blas.Pool) (*Layout, *Flaw) {
	l := &Layout{input: input, pool: pool, kernels: &portable}
	if blas.AVX2() {
		l.kernels = &simd
	}
	hub, hubErr := geom.Convex(input.Polygons[input.Hub], input.Hull)
	if hubErr != nil {
		return nil, &Flaw{input.Hub, hubErr}
	}
	l.Hub = geom.Counterclockwise(hub)
	l.blocks = make([]block, (len(input.Polygons)+blockSize-1)/blockSize)
	l.arrange()
	if slices.ContainsFunc(l.blocks, func(b block) bool { return len(b.flawed) > 0 }) {
		l.Close()
		if flaw := l.mend(); flaw != nil {
			return nil, flaw
		}
		l.arrange()
	}
	return l, nil
}

// Close frees the layout and its states.
func (l *Layout) Close() {
	l.memory.release()
	l.groups, l.scratch = nil, nil
}

func (l *Layout) arrange() {
	l.pool.Run(len(l.blocks), func(_, b int) { l.count(b) })
	groups := 0
	for i := range l.blocks {
		l.blocks[i].first = groups
		groups = l.blocks[i].end()
	}
	threads := l.pool.Threads()
	l.memory = newArena(sizeOf[scratch](threads) + sizeOf[group](groups+lookahead) + l.input.States*sizeOf[spot](groups))
	l.scratch, l.groups = carve[scratch](&l.memory, threads), carve[group](&l.memory, groups+lookahead)[:groups]
	l.pool.Run(len(l.blocks), func(_, b int) { l.fill(b) })
}

// members returns the polygons of a block, which may include the hub, and the index of the first.
func (l *Layout) members(b int) (polygons [][]Point, first int) {
	first = b * blockSize
	return l.input.Polygons[first:min(first+blockSize, len(l.input.Polygons))], first
}

// count finds the starts of a block.
func (l *Layout) count(b int) {
	var sizes [manyVertices + 1]uint16
	polygons, first := l.members(b)
	for i, polygon := range polygons {
		if first+i != l.input.Hub {
			sizes[min(len(polygon), manyVertices)]++
		}
	}
	starts := &l.blocks[b].starts
	for count, size := range &sizes {
		starts[count+1] = starts[count] + (size+width-1)/width
	}
}

// fill deals the polygons of a block to their groups, and checks them.
func (l *Layout) fill(index int) {
	b, hub, shares := &l.blocks[index], l.input.Hub, l.input.Shares
	groups := l.groups[b.first:b.end()]
	var next [manyVertices + 1]uint
	for count := range next {
		next[count] = uint(b.starts[count]) * width
	}
	polygons, first := l.members(index)
	for i, polygon := range polygons {
		if first+i != hub {
			count := min(len(polygon), manyVertices)
			g, lane := &groups[next[count]/width], next[count]%width
			g.index[lane], g.weight[lane], g.bytes = int32(first+i), shares.Of(first+i), int32(sizeOf[Point](count))
			next[count]++
		}
	}
	for _, slot := range &next {
		// Spare lanes repeat a polygon, with no weight.
		for ; slot%width != 0; slot++ {
			g := &groups[slot/width]
			g.index[slot%width] = g.index[0]
		}
	}
	b.flawed = nil
	l.checkSegments(b, l.groups[b.first:b.start(3)])
	l.checkPolygons(b, l.groups[b.start(3):b.start(manyVertices)], l.kernels)
	l.checkPolygons(b, l.groups[b.start(manyVertices):b.end()], &portable)
}

// checkSegments gives points and segments their only feature.
func (l *Layout) checkSegments(b *block, groups []group) {
	for i := range groups {
		groups[i].fixed = 1<<width - 1
		for lane, index := range groups[i].index {
			if ends := l.input.Polygons[index]; len(ends) > 0 && geom.Magnitude(ends...) <= geom.MaxCoordinate {
				groups[i].remember(lane, geom.Locate(ends, false, Point{}))
			} else {
				b.flawed = append(b.flawed, index)
			}
		}
	}
}

// checkPolygons finds the orientations, and sets features that never hold.
func (l *Layout) checkPolygons(b *block, groups []group, k *kernels) {
	verdicts := make([]uint8, len(groups))
	k.orient(groups, l.input.Polygons, verdicts)
	nan := math.NaN()
	for i, verdict := range verdicts {
		g := &groups[i]
		g.beforeX = lanes{nan, nan, nan, nan}
		turns := int8(verdict >> width)
		g.clockwise = [width]int8{-(turns & 1), -(turns >> 1 & 1), -(turns >> 2 & 1), -(turns >> 3)}
		for lane, bad := 0, ^(verdict|verdict>>width)&(1<<width-1); bad != 0; lane, bad = lane+1, bad>>1 {
			if bad&1 != 0 {
				b.flawed = append(b.flawed, g.index[lane])
			}
		}
	}
}

// mend replaces the polygons that failed the quick check, in a copy of the list.
func (l *Layout) mend() *Flaw {
	polygons := slices.Clone(l.input.Polygons)
	flaws := make([]*Flaw, len(l.blocks))
	l.pool.Run(len(l.blocks), func(_, b int) {
		slices.Sort(l.blocks[b].flawed)
		for _, index := range l.blocks[b].flawed {
			var err error
			if polygons[index], err = geom.Convex(l.input.Polygons[index], l.input.Hull); err != nil {
				flaws[b] = &Flaw{int(index), err}
				return
			}
		}
	})
	l.input.Polygons = polygons
	for _, flaw := range flaws {
		if flaw != nil {
			return flaw
		}
	}
	return nil
}
