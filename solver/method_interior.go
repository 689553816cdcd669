package solver

var interiorMethod = method{name: "interior"}
