//go:build linux && openblas

// OpenBLAS's threaded matrix-vector products hold 60 KB of thread-local storage,
// more than dlopen can give a library with Go in it. Our copy of OpenBLAS has one
// thread and never calls them, so these stand-ins keep them out of the link.

#include <stdlib.h>

#define LEAVE_OUT(name) \
    __attribute__((weak)) void name(void) { abort(); }

LEAVE_OUT(sgemv_thread_n)
LEAVE_OUT(dgemv_thread_n)
LEAVE_OUT(cgemv_thread_n)
LEAVE_OUT(cgemv_thread_o)
LEAVE_OUT(cgemv_thread_r)
LEAVE_OUT(cgemv_thread_s)
LEAVE_OUT(zgemv_thread_n)
LEAVE_OUT(zgemv_thread_o)
LEAVE_OUT(zgemv_thread_r)
LEAVE_OUT(zgemv_thread_s)
