// Command minimize finds the least of Rosenbrock's function on the unit disc.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

func rosenbrock(grad, x []float64) float64 {
	valley := x[1] - x[0]*x[0]
	grad[0] = -400*valley*x[0] - 2*(1-x[0])
	grad[1] = 200 * valley
	return 100*valley*valley + (1-x[0])*(1-x[0])
}

func main() {
	problem := solver.Problem{FuncGrad: rosenbrock, Set: set.Ball(nil, 1)}
	result, err := solver.Minimize(context.Background(), problem, []float64{-1.2, 1}, &solver.Options{Tol: 1e-8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: f = %.6f at %.4f %.4f\n", result.Message, result.F, result.X[0], result.X[1])
}
