package solver

// HiCSOptions are the options of method hics.
type HiCSOptions struct{}

var hicsMethod = method{name: "hics"}
