// Package flat allocates the long pointer-free arrays of a model.
package flat

import (
	"unsafe"

	"github.com/goopt/goopt/blas"
)

// longBytes is the size from which huge pages can help.
const longBytes = 1 << 20

// Make returns a zeroed slice, on huge pages if it is long: page faults would
// otherwise cost as much as filling it. T must hold no pointers.
func Make[T any](n int) []T {
	var element T
	bytes := n * int(unsafe.Sizeof(element))
	if bytes < longBytes {
		return make([]T, n)
	}
	words := blas.NewVector((bytes + 7) / 8)
	return unsafe.Slice((*T)(unsafe.Pointer(&words[0])), n)
}

// Grow returns s with room for at least extra more elements.
func Grow[T any](s []T, extra int) []T {
	if cap(s)-len(s) >= extra {
		return s
	}
	return append(Make[T](max(len(s)+extra, 2*cap(s)))[:0], s...)
}
