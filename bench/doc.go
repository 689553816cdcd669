// Package bench measures goopt beside other solvers. Each benchmark runs its
// peer in the same run and reports the ratio; the peers are in yardsticks.
//
//	go test ./bench -run '^$' -bench Location
package bench
