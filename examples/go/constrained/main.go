// Command constrained finds the can of unit volume that takes the least metal,
// with radius x[0] and height x[1]. The dual of the constraint is the metal that
// one more unit of volume would cost.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

func area(grad, x []float64) float64 {
	grad[0], grad[1] = 2*math.Pi*(2*x[0]+x[1]), 2*math.Pi*x[0]
	return 2 * math.Pi * x[0] * (x[0] + x[1])
}

func main() {
	volume := &solver.Constraints{
		Lower: []float64{1}, Upper: []float64{1},
		Func: func(c, x []float64) { c[0] = math.Pi * x[0] * x[0] * x[1] },
		Rows: []int{0, 0}, Cols: []int{0, 1},
		Jac: func(values, x []float64) { values[0], values[1] = 2*math.Pi*x[0]*x[1], math.Pi*x[0]*x[0] },
	}
	problem := solver.Problem{FuncGrad: area, Set: set.Box([]float64{0.1, 0.1}, nil), Constraints: volume}
	result, err := solver.Minimize(context.Background(), problem, []float64{1, 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: f = %.3f at %.3f %.3f, dual %.3f\n", result.Message, result.F, result.X[0], result.X[1], result.Duals[0])
}
