//go:build !unix

package nl

import "os"

func readRegular(file *os.File, _ int) (*Model, error) { return readStream(file) }
