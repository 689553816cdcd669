package nl

import "errors"

// ReadFile reads the model at path. An error names the line, or the offset in
// a binary file. A well-formed model that cannot be solved is returned with Refusals.
func ReadFile(path string) (*Model, error) { return nil, errors.ErrUnsupported }

// Parse reads a model from the bytes of a file, and keeps no reference to them.
func Parse(data []byte) (*Model, error) { return nil, errors.ErrUnsupported }
