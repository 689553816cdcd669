package solver

// TRDCOptions are the options of method trdc.
type TRDCOptions struct{}

var trdcMethod = method{name: "trdc"}
