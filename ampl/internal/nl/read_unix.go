//go:build unix

package nl

import (
	"errors"
	"os"
	"runtime/debug"
	"syscall"
)

// mapFromBytes is the size from which mapping a file is cheaper than copying it.
const mapFromBytes = 1 << 16

func readRegular(file *os.File, size int) (m *Model, err error) {
	if size < mapFromBytes {
		return readStream(file)
	}
	data, err := syscall.Mmap(int(file.Fd()), 0, size, syscall.PROT_READ, syscall.MAP_PRIVATE)
	if err != nil {
		return readStream(file)
	}
	defer func() { _ = syscall.Munmap(data) }() // fails only for an unknown mapping
	// A file that shrinks under its mapping would otherwise end the process.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case interface{ Addr() uintptr }:
			m, err = nil, errors.New("the file changed while it was being read")
		default:
			panic(fault)
		}
	}()
	return Parse(data)
}
