package solver

// LBFGSOptions are the options of method lbfgs.
type LBFGSOptions struct{}

var lbfgsMethod = method{name: "lbfgs"}
