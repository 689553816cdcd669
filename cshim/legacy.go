//go:build linux

package main

/*
#include <stdlib.h>
#include "shim.h"
*/
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/goopt/goopt/solver/legacy"
)

var conventions = [...]legacy.Convention{
	C.ALGORITHM_813: legacy.Algorithm813, C.TANGO_FORTRAN: legacy.TangoFortran, C.TANGO_C: legacy.TangoC,
}

//export goRunSPG
func goRunSPG(c *C.struct_spg_call, options *C.char) {
	if err := guarded(func() error { return runSPG(c, C.GoString(options)) }); err != nil {
		message := C.CString("spg: " + err.Error())
		defer C.free(unsafe.Pointer(message))
		C.complain(message)
	}
}

func runSPG(c *C.struct_spg_call, options string) error {
	if c.missing != nil {
		return errNull(C.GoString(c.missing))
	}
	if c.n < 1 {
		return fmt.Errorf("n must be at least 1, not %d", c.n)
	}
	if err := checkMemory(int(c.n)); err != nil {
		return err
	}
	call := legacy.Call{
		Convention: conventions[c.convention], Eps: float64(c.eps), Eps2: float64(c.eps2),
		M: int(c.m), MaxIt: int(c.maxit), MaxFC: int(c.maxfc),
		Print: c.print != 0, Output: hostOutput(C.STANDARD_OUTPUT), Options: options,
	}
	if c.convention == C.TANGO_FORTRAN {
		call.Output = hostOutput(C.ALSO_UNIT_10)
	}
	bindRoutines(&call, c)
	result, err := legacy.SPG(call, floats(c.x, int(c.n)))
	c.f, c.pginfn, c.pgtwon = C.double(result.F), C.double(result.PGInfN), C.double(result.PGTwoN)
	c.iter, c.fcnt, c.gcnt, c.flag = C.int(result.Iter), C.int(result.FCnt), C.int(result.GCnt), C.int(result.Flag)
	return err
}

func bindRoutines(call *legacy.Call, c *C.struct_spg_call) {
	call.EvalF = onlyIf(c.evalf != nil, func(x []float64) (float64, int) {
		outcome := C.call_routine(addressOf(c), C.EVALF, pointerTo(x), nil)
		return float64(outcome.f), int(outcome.inform)
	})
	call.EvalG = onlyIf(c.evalg != nil, func(g, x []float64) int {
		return int(C.call_routine(addressOf(c), C.EVALG, pointerTo(x), pointerTo(g)).inform)
	})
	call.Proj = onlyIf(c.proj != nil, func(x []float64) int {
		return int(C.call_routine(addressOf(c), C.PROJ, pointerTo(x), nil).inform)
	})
}
