package ampl_test

import (
	"context"
	"fmt"
	"log"

	"github.com/goopt/goopt/ampl"
	"github.com/goopt/goopt/solver"
)

func Example() {
	model, err := ampl.ReadFile("../examples/ampl/tank.nl")
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Solve(context.Background(), &solver.Options{Tol: 1e-8})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %s = %.2f\n", result.Status, model.ObjectiveName(), result.F)
	for j, value := range result.X {
		fmt.Printf("%s = %.3f\n", model.VariableName(j), value)
	}
	fmt.Printf("the dual of %s is %.2f\n", model.RowName(0), result.Duals[0])
	// Output:
	// converged: cost = 2232.15
	// radius = 1.500
	// height = 7.074
	// the dual of volume is 33.33
}
