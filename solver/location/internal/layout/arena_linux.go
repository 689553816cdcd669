package layout

import "syscall"

// mapHugePages returns memory outside Go's heap, or nil. Unlike the heap it is
// cleared by the threads that first use it, and starts no garbage collection.
func mapHugePages(size int) []byte {
	mapping, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	if err != nil {
		return nil
	}
	_ = syscall.Madvise(mapping, syscall.MADV_HUGEPAGE) // small pages work too
	return mapping
}

func unmap(mapping []byte) {
	_ = syscall.Munmap(mapping) // fails only for what was never mapped
}
