package set

import "sync/atomic"

// scratch lends work space. One caller at a time gets the same memory again;
// a concurrent one gets new memory.
type scratch struct{ spare atomic.Pointer[[]float64] }

func (s *scratch) get(n int) *[]float64 {
	if buffer := s.spare.Swap(nil); buffer != nil && len(*buffer) == n {
		return buffer
	}
	buffer := make([]float64, n)
	return &buffer
}

func (s *scratch) put(buffer *[]float64) { s.spare.Store(buffer) }
