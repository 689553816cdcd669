package layout

import (
	"unsafe"

	"github.com/goopt/goopt/blas"
)

// An arena is the zeroed memory of a layout. Touching fresh memory in small
// pages takes longer than a whole solve by method auto, so it is one piece,
// on huge pages where the system has them.
type arena struct {
	free    []byte
	mapping []byte // nil if the memory is Go's
}

func newArena(size int, pool *blas.Pool) arena {
	const cacheLine, hugePage, worthAHugePage, fewPages = 64, 2 << 20, 400 << 10, 16
	var mapping []byte
	if size >= worthAHugePage {
		mapping = mapHugePages(size + 2*hugePage)
	}
	if mapping == nil {
		return arena{free: aligned(make([]byte, size+cacheLine), cacheLine)}
	}
	free := aligned(mapping, hugePage)
	if pages := (size + hugePage - 1) / hugePage; pages <= fewPages {
		// Left to the passes, the threads would all wait for the same page to be cleared.
		pool.Run(pages, func(_, page int) { free[page*hugePage] = 0 })
	}
	return arena{free: free, mapping: mapping}
}

func aligned(memory []byte, alignment uintptr) []byte {
	return memory[-uintptr(unsafe.Pointer(&memory[0]))&(alignment-1):]
}

func (a *arena) release() {
	if a.mapping != nil {
		unmap(a.mapping)
	}
	*a = arena{}
}

// plain are the types that an arena may hold: they have no pointers.
type plain interface{ group | spot | scratch | Point }

func sizeOf[T plain](n int) int { return n * int(unsafe.Sizeof(*(*T)(nil))) }

func carve[T plain](a *arena, n int) []T {
	taken := a.free[:sizeOf[T](n)]
	a.free = a.free[len(taken):]
	return unsafe.Slice((*T)(unsafe.Pointer(&taken[0])), n)
}

// NewPoints returns n ≥ 1 points in Go's memory, on huge pages if they are many.
func NewPoints(n int) []Point {
	return unsafe.Slice((*Point)(unsafe.Pointer(&blas.NewVector(2 * n)[0])), n)
}
