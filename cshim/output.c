//go:build linux

// Printing that keeps its place among the host's buffered C and Fortran output.

#include <stdio.h>
#include <unistd.h>

#include "shim.h"

// GNU Fortran's FNUM, FLUSH and FPUTC, which are null in a host without its runtime.
extern int32_t _gfortran_fnum_i4(int32_t *unit) __attribute__((weak));
extern void _gfortran_flush_i4(int32_t *unit) __attribute__((weak));
extern int _gfortran_fputc(const int32_t *unit, const char *c, size_t length) __attribute__((weak));

// Returns -1 if the unit is not open.
static int descriptor_of(int32_t unit) {
    return _gfortran_fnum_i4 && _gfortran_flush_i4 && _gfortran_fputc ? _gfortran_fnum_i4(&unit) : -1;
}

static void write_to_unit(int32_t unit, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) _gfortran_fputc(&unit, &text[i], 1);
}

void print_in_order(const char *text, size_t length, int destination) {
    int32_t star = 6;
    int descriptor = descriptor_of(star);
    if (descriptor >= 0 && descriptor != STDOUT_FILENO) {
        write_to_unit(star, text, length); // the program has opened unit 6 on a file
    } else {
        if (descriptor >= 0) _gfortran_flush_i4(&star);
        fwrite(text, 1, length, stdout);
        fflush(stdout);
    }
    if (destination == ALSO_UNIT_10 && descriptor_of(10) >= 0) write_to_unit(10, text, length);
}

void complain(const char *text) { fprintf(stderr, "goopt: %s\n", text); }
