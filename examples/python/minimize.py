"""Rosenbrock's function on the unit disc, through ctypes.

    python3 minimize.py [PATH/TO/libgoopt.so]
"""

import ctypes
import sys
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_void_p
from typing import Any

goopt = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libgoopt.so.1")
goopt.goopt_ball.restype = c_void_p
goopt.goopt_message.restype = c_char_p
Doubles = POINTER(c_double)


# An exception cannot pass through the library: catch it, and return 1.
@ctypes.CFUNCTYPE(c_int, c_int, Doubles, Doubles, Doubles, c_void_p)
def rosenbrock(n: int, x: Any, f: Any, g: Any, data: object) -> int:
    valley = x[1] - x[0] ** 2
    f[0] = 100 * valley**2 + (1 - x[0]) ** 2
    g[0] = -400 * valley * x[0] - 2 * (1 - x[0])
    g[1] = 200 * valley
    return 0


def main() -> int:
    problem, x, f = c_void_p(), (c_double * 2)(-1.2, 1), c_double()
    disc = c_void_p(goopt.goopt_ball(len(x), None, c_double(1)))

    goopt.goopt_create(byref(problem), len(x))
    goopt.goopt_set_evalfg(problem, rosenbrock, None)
    goopt.goopt_use_set(problem, disc)
    goopt.goopt_set_option(problem, b"tol", b"1e-8")
    status: int = goopt.goopt_solve(problem, x, byref(f))
    print(f"{goopt.goopt_message(problem).decode()}: f = {f.value:.6f} at {x[0]:.4f} {x[1]:.4f}")

    goopt.goopt_free_set(disc)
    goopt.goopt_free(problem)
    return status


if __name__ == "__main__":
    sys.exit(main())
