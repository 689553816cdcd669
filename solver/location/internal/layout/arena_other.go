//go:build !linux

package layout

func mapHugePages(int) []byte { return nil }

func unmap([]byte) {}
