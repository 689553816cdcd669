package solver_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/goopt/goopt/solver"
	"github.com/goopt/goopt/solver/set"
)

func ExampleMinimize() {
	problem := solver.Problem{
		Func: func(x []float64) float64 { return (x[0]-3)*(x[0]-3) + (x[1]-4)*(x[1]-4) },
		Grad: func(grad, x []float64) { grad[0], grad[1] = 2*(x[0]-3), 2*(x[1]-4) },
		Set:  set.Ball(nil, 1),
	}
	result, err := solver.Minimize(context.Background(), problem, []float64{0, 0}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.3f\n", result.Status, result.X)
	// Output: converged at [0.600 0.800]
}

func ExampleFromGonum() {
	wood := optimize.Problem{Func: functions.Wood{}.Func, Grad: functions.Wood{}.Grad, Hess: functions.Wood{}.Hess}

	bounded := solver.FromGonum(wood, set.Box([]float64{0, 0, 0, 0}, []float64{0.5, 2, 2, 2}))
	result, err := solver.Minimize(context.Background(), bounded, []float64{0, 1, 1, 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v with x[0] = %.1f\n", result.Status, result.X[0])
	// Output: converged with x[0] = 0.5
}
