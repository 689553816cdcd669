// Command cshim is libgoopt.so, the door for C and Fortran; `make libs` builds it.
//
// The C files hold every exported symbol and whatever must happen outside Go.
// The Go functions that they call are exported to C only, and hidden by exports.map.
package main

func main() {}
