package solver

var auglagMethod = method{name: "auglag"}
