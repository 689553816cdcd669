//go:build linux && cgo

package main

import "testing"

func TestPanicBecomesAStatus(t *testing.T) {
	const internalError = 15
	err := guarded(func() error { panic("out of order") })
	if statusOf(err) != internalError {
		t.Fatalf("the status of %v is %d", err, statusOf(err))
	}
	expect(t, err.Error(), "out of order")
}

func TestRoomForHandlersIsOnTheStack(t *testing.T) {
	if testing.AllocsPerRun(1, goReserveStack) != 0 {
		t.Error("goReserveStack allocates, and so reserves nothing")
	}
}
