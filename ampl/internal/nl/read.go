package nl

import (
	"bufio"
	"fmt"
	"io"
	"os"
)

// The limits on a model, beyond those that its file's size implies.
const (
	// MaxFileBytes keeps every position within 32 bits.
	MaxFileBytes = 1<<31 - 1
	// MaxAllDiff bounds the operands of an alldiff, which are compared pair by pair.
	MaxAllDiff = 100
)

var errTooLong = fmt.Errorf("the file is longer than the limit of %d bytes", MaxFileBytes)

// ReadFile reads the model at path. An error names the path and the line, or
// the offset in a binary file. A well-formed model that cannot be solved is
// returned with Refusals.
func ReadFile(path string) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	m, err := read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func read(file *os.File) (*Model, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > MaxFileBytes {
		return nil, errTooLong
	}
	if info.Mode().IsRegular() {
		return readRegular(file, int(info.Size()))
	}
	return readStream(file)
}

// readStream looks at the first bytes first, so that it does not wait for the
// end of something that is no model.
func readStream(stream io.Reader) (*Model, error) {
	buffered := bufio.NewReader(stream)
	if first, err := buffered.Peek(len(markUTF8)); err == nil && !isFormatLetter(first[0]) && string(first) != markUTF8 {
		return Parse(first)
	}
	data, err := io.ReadAll(io.LimitReader(buffered, MaxFileBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(data)
}

// Parse reads a model from the bytes of a file, and keeps no reference to them.
func Parse(data []byte) (m *Model, err error) {
	if len(data) > MaxFileBytes {
		return nil, errTooLong
	}
	defer func() {
		switch fault := recover().(type) {
		case nil:
		case syntaxError:
			m, err = nil, fault
		default:
			panic(fault)
		}
	}()
	p := &parser{model: &Model{}}
	p.data = data
	p.header()
	p.allocate()
	for p.skipEmptyLines(); p.at < len(data); p.skipEmptyLines() {
		p.segment()
	}
	p.checkComplete()
	p.listRefusals()
	return p.model, nil
}
