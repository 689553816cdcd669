package solver

// NMTROptions are the options of method nmtr.
type NMTROptions struct{}

var nmtrMethod = method{name: "nmtr"}
