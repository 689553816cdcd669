//go:build linux

package main

// #include "shim.h"
import "C"

import (
	"fmt"
	"math"
	"slices"
	"unsafe"
)

// floats is a view of a C array, or nil for a null pointer.
func floats(array *C.double, n int) []float64 {
	if array == nil {
		return nil
	}
	return unsafe.Slice((*float64)(array), n)
}

// nowhere stands for an empty array, for which Fortran too needs an address.
var nowhere C.double

func pointerTo(values []float64) *C.double {
	if len(values) == 0 {
		return &nowhere
	}
	return (*C.double)(&values[0])
}

// addressOf is for memory of C, which never moves.
func addressOf[T any](pointer *T) C.uintptr_t { return C.uintptr_t(uintptr(unsafe.Pointer(pointer))) }

// indices copies a C array of indices, and counts them from 0.
func indices(array *C.int, count, firstIndex int) []int {
	copied := make([]int, count)
	for k, index := range unsafe.Slice(array, count) {
		copied[k] = int(index) - firstIndex
	}
	return copied
}

// The sides of an interval.
const lowerSide, upperSide = -1, 1

// bound reads GOOPT_INFINITY.
func bound(value float64, side int) float64 {
	if float64(side)*value >= C.GOOPT_INFINITY {
		return math.Inf(side)
	}
	return value
}

// bounds copies n bounds. A null array leaves that side open.
func bounds(array *C.double, n, side int) []float64 {
	if array == nil {
		return slices.Repeat([]float64{math.Inf(side)}, n)
	}
	copied := make([]float64, n)
	for i, value := range floats(array, n) {
		copied[i] = bound(value, side)
	}
	return copied
}

// store puts text in a C buffer, cut short if need be.
func store(buffer []C.char, text string) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&buffer[0])), len(buffer))
	bytes[copy(bytes[:len(bytes)-1], text)] = 0
}

func errNull(argument string) error { return fmt.Errorf("%s is a null pointer", argument) }

// hostOutput writes to the host's standard output. Its value is a C enum destination.
type hostOutput C.int

func (destination hostOutput) Write(text []byte) (int, error) {
	C.print_in_order((*C.char)(unsafe.Pointer(unsafe.SliceData(text))), C.size_t(len(text)), C.int(destination))
	return len(text), nil
}
