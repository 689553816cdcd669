package blas

import (
	"os"
	"syscall"
	"unsafe"
)

func adviseHugePages(v []float64) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&v[0])), 8*len(v))
	toPageStart := -uintptr(unsafe.Pointer(&v[0])) & uintptr(os.Getpagesize()-1)
	// Only advice: the vector works the same if the kernel declines.
	_ = syscall.Madvise(bytes[toPageStart:], syscall.MADV_HUGEPAGE)
}
