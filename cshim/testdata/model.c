#include "check.h"

static void solve_model(void) {
    goopt_problem *p;
    double x[2], f, y;
    OK(goopt_load(&p, argument));
    CHECK(get(p, "variables") == 2 && get(p, "constraints") == 1);
    CHECK(goopt_write_solution(p, "early.sol") == GOOPT_INVALID_ARGUMENT && !fopen("early.sol", "r"));
    OK(goopt_get_start(p, x));
    CHECK(x[0] == 1 && x[1] == 0.5);
    OK(goopt_set_option(p, "tol", "1e-8"));
    OK(goopt_solve(p, x, &f));
    OK(goopt_get_duals(p, &y, NULL));
    NEAR(x[0], 2), NEAR(x[1], 1), NEAR(f, -2), NEAR(y, 2);
    OK(goopt_resume(p, x, &f));
    OK(goopt_write_solution(p, "hill.sol"));
    char text[1000] = "";
    CHECK(fread(text, 1, sizeof text - 1, fopen("hill.sol", "r")) > 0 && strstr(text, "objno 0 0"));
    OK(goopt_free(p));
}

static int ask_to_stop(int n, const double *x, int iteration, double f, double residual, void *problem) {
    CHECK(n == 2 && f < 0);
    return goopt_stop(problem);
}

static void stop_model(void) {
    goopt_problem *p;
    OK(goopt_load(&p, argument));
    OK(goopt_set_progress(p, ask_to_stop, p));
    CHECK(goopt_solve(p, DOUBLES(0, 0), NULL) == GOOPT_STOPPED);
}

static void bad_models(void) {
    goopt_problem *p;
    CHECK(goopt_load(&p, "absent.nl") == GOOPT_INVALID_ARGUMENT);
    CHECK(goopt_solve(p, DOUBLES(0, 0), NULL) == GOOPT_INVALID_ARGUMENT);
    SAYS(p, "absent.nl");
    CHECK(goopt_load(&p, NULL) == GOOPT_INVALID_ARGUMENT);
    CHECK(goopt_get_start(free_bowl(2), DOUBLES(0, 0)) == GOOPT_INVALID_ARGUMENT);

    OK(goopt_load(&p, argument));
    CHECK(goopt_set_bounds(p, DOUBLES(0, 0), NULL) == GOOPT_INVALID_ARGUMENT);
    CHECK(goopt_set_evalf(p, bowl_f, NULL) == GOOPT_INVALID_ARGUMENT);
    SAYS(p, "loaded");
}

CASES(solve_model, stop_model, bad_models)
