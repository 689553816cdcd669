// Package ampl reads the .nl model files that AMPL, Pyomo and JuMP write, solves
// them, and writes the .sol files that those systems read back.
//
// Variables and rows are counted from 0, in the file's order. Of several
// objectives the first is used. Results are in the model's own sense: a
// maximized objective, its gradient and its duals are not negated.
package ampl
