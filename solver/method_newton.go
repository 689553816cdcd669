package solver

var newtonMethod = method{name: "newton"}
