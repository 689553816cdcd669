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
	"unsafe"

	"github.com/goopt/goopt/blas"
	"github.com/goopt/goopt/solver/location/internal/geom"
)

// A Point is a position or a direction.
type Point = geom.Point

const (
	blockSize = 1024
	// Polygons of this many vertices or more share groups, and the portable kernels.
	manyVertices = 66
	// The most groups in a block, with those that are not full.
	maxGroups = blockSize/width + manyVertices + 1
	// The kernels prefetch for the groups this far ahead.
	lookahead = 4
)

// Input is a problem with valid weights.
type Input struct {
	Polygons [][]Point
	Hub      int
	// Weight returns a polygon's share of the mean.
	Weight func(index int) float64
	// Hull replaces a polygon that is not convex by its hull.
	Hull bool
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
	scratch [][maxGroups]spot // one per thread
	pass
}

type block struct {
	first, end int // groups
	runs       []run
	totals     totals
	flawed     []int32 // polygons that geom.Convex must look at
}

// A run is the groups of a block that have count vertices.
type run struct{ count, first, end int }

// New lays out a problem, or returns its first flaw.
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
	l.scratch = make([][maxGroups]spot, pool.Threads())
	l.arrange()
	if slices.ContainsFunc(l.blocks, func(b block) bool { return len(b.flawed) > 0 }) {
		if flaw := l.mend(); flaw != nil {
			return nil, flaw
		}
		l.arrange()
	}
	return l, nil
}

func (l *Layout) arrange() {
	l.pool.Run(len(l.blocks), func(_, b int) { l.count(b) })
	groups := 0
	for i := range l.blocks {
		b := &l.blocks[i]
		b.first, b.end = groups, groups+b.runs[len(b.runs)-1].end
		groups = b.end
	}
	if cap(l.groups) < groups+lookahead {
		l.groups = allocate[group](groups + lookahead)
	}
	l.groups = l.groups[:groups]
	l.pool.Run(len(l.blocks), func(_, b int) { l.fill(b) })
}

// members returns the polygons of a block, which may include the hub, and the index of the first.
func (l *Layout) members(b int) (polygons [][]Point, first int) {
	first = b * blockSize
	return l.input.Polygons[first:min(first+blockSize, len(l.input.Polygons))], first
}

// count finds the runs of a block. The last is that of manyVertices, and may be empty.
func (l *Layout) count(b int) {
	var sizes [manyVertices + 1]int
	polygons, first := l.members(b)
	for i, polygon := range polygons {
		if first+i != l.input.Hub {
			sizes[min(len(polygon), manyVertices)]++
		}
	}
	runs, groups := make([]run, 0, 24), 0
	for count, size := range sizes {
		if size > 0 || count == manyVertices {
			runs = append(runs, run{count, groups, groups + (size+width-1)/width})
			groups = runs[len(runs)-1].end
		}
	}
	l.blocks[b].runs = runs
}

// fill deals the polygons of a block to their groups, and checks them.
func (l *Layout) fill(index int) {
	b := &l.blocks[index]
	groups := l.groups[b.first:b.end]
	var next [manyVertices + 1]uint
	for _, r := range b.runs {
		next[r.count] = uint(r.first * width)
	}
	polygons, first := l.members(index)
	for i, polygon := range polygons {
		if first+i != l.input.Hub {
			slot := &next[min(len(polygon), manyVertices)]
			g := &groups[*slot/width]
			g.index[*slot%width], g.weight[*slot%width] = int32(first+i), l.input.Weight(first+i)
			*slot++
		}
	}
	for _, r := range b.runs {
		// Spare lanes repeat a polygon, with no weight.
		for slot := next[r.count]; slot%width != 0; slot++ {
			g := &groups[slot/width]
			g.index[slot%width], g.weight[slot%width] = g.index[0], 0
		}
	}
	b.flawed = nil
	for _, r := range b.runs {
		if r.count <= 2 {
			l.checkSegments(b, groups[r.first:r.end])
		} else {
			l.checkPolygons(b, groups[r.first:r.end], r.count)
		}
	}
}

// checkSegments gives points and segments their only feature.
func (l *Layout) checkSegments(b *block, groups []group) {
	for i := range groups {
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
func (l *Layout) checkPolygons(b *block, groups []group, count int) {
	verdicts := make([]uint8, len(groups))
	l.kernelsFor(count).orient(groups, l.input.Polygons, count, verdicts)
	nan := math.NaN()
	for i, verdict := range verdicts {
		g := &groups[i]
		g.ax, g.ay, g.bx, g.by, g.beforeX = lanes{}, lanes{}, lanes{}, lanes{}, lanes{nan, nan, nan, nan}
		turns := int32(verdict >> width)
		g.clockwise = [width]int32{-(turns & 1), -(turns >> 1 & 1), -(turns >> 2 & 1), -(turns >> 3)}
		for lane, bad := 0, ^(verdict|verdict>>width)&(1<<width-1); bad != 0; lane, bad = lane+1, bad>>1 {
			if bad&1 != 0 {
				b.flawed = append(b.flawed, g.index[lane])
			}
		}
	}
}

func (l *Layout) kernelsFor(count int) *kernels {
	if count == manyVertices {
		return &portable
	}
	return l.kernels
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

// allocate returns n zeroed values that hold no pointers. Touching fresh memory
// in small pages costs more than several passes over it, so all but small
// arrays are padded to lie on whole huge pages.
func allocate[T group | spot | Point](n int) []T {
	const hugePage, cacheLine, worthAHugePage = 2 << 20, 64, 256 << 10
	var value T
	size, alignment := uintptr(n)*unsafe.Sizeof(value), uintptr(cacheLine)
	if size >= worthAHugePage {
		alignment = hugePage
	}
	size = (size + alignment - 1) &^ (alignment - 1)
	memory := blas.NewVector(int(size+alignment) / 8)
	skip := -uintptr(unsafe.Pointer(&memory[0])) & (alignment - 1)
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[skip/8])), n)
}
