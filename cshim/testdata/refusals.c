#include "check.h"

#include <limits.h>
#include <sys/resource.h>

#define REFUSED(call) CHECK((call) == GOOPT_INVALID_ARGUMENT)

static void null_pointers(void) {
    goopt_problem *p = free_bowl(N);
    double value;
    REFUSED(goopt_create(NULL, 1));
    REFUSED(goopt_solve(NULL, &value, NULL));
    REFUSED(goopt_set_evalf(NULL, bowl_f, NULL));
    REFUSED(goopt_stop(NULL));
    REFUSED(goopt_solve(p, NULL, NULL));
    SAYS(p, "x is a null pointer");
    REFUSED(goopt_set_option(p, NULL, "1"));
    REFUSED(goopt_set_option(p, "tol", NULL));
    REFUSED(goopt_get(p, NULL, &value));
    REFUSED(goopt_get(p, "objective", NULL));
    REFUSED(goopt_get_gradient(p, NULL));
    REFUSED(goopt_set_duals(p, NULL, NULL));
    REFUSED(goopt_create_split(&p, 1, 0, NULL, NULL));
    OK(goopt_free(NULL));
    OK(goopt_free_set(NULL));
    CHECK(*goopt_message(NULL) && !*goopt_method(NULL) && *goopt_status_text(-1) && *goopt_status_text(INT_MAX));
}

static void sizes(void) {
    goopt_problem *p;
    for (int n = -1; n <= 0; n++) {
        REFUSED(goopt_create(&p, n));
        REFUSED(goopt_set_evalf(p, bowl_f, NULL));
        REFUSED(goopt_solve(p, DOUBLES(0), NULL));
        SAYS(p, "n must be at least 1");
        OK(goopt_free(p));
    }
    CHECK(!setrlimit(RLIMIT_AS, &(struct rlimit){16L << 30, 16L << 30}));
    CHECK(goopt_create(&p, INT_MAX) == GOOPT_OUT_OF_MEMORY);
}

static void numbers(void) {
    goopt_problem *p = free_bowl(2);
    double x[] = {0, NAN};
    REFUSED(goopt_solve(p, x, NULL));
    SAYS(p, "x[1] is NaN");
    REFUSED(goopt_set_bounds(p, x, NULL));
    REFUSED(goopt_set_number(p, "tol", NAN));
    CHECK(goopt_set_bounds(p, DOUBLES(0, 2), DOUBLES(1, 1)) == GOOPT_INFEASIBLE);
    x[1] = 5;
    CHECK(goopt_solve(p, x, NULL) == GOOPT_INFEASIBLE && x[1] == 5);
    SAYS(p, "variable 1");
}

static void names(void) {
    goopt_problem *p = clamped_bowl(N), *other;
    double value;
    OK(goopt_create(&other, N));
    REFUSED(goopt_solve(other, (double[N]){0}, NULL));
    REFUSED(goopt_set_option(p, "tolerance", "1"));
    SAYS(p, "tolerance");
    SAYS(other, "goopt_set_evalf");
    REFUSED(goopt_get(p, "speed", &value));
    SAYS(p, "speed");
    REFUSED(goopt_get_gradient(p, (double[N]){0}));
    solve_clamped(p);
    OK(goopt_set_option(p, "method", "newton"));
    REFUSED(goopt_solve(p, (double[N]){0}, NULL));
    SAYS(p, "newton");
}

static int meddling_f(int n, const double *x, double *f, void *p) {
    CHECK(goopt_free(p) == GOOPT_BUSY && goopt_solve(p, (double[N]){0}, NULL) == GOOPT_BUSY);
    CHECK(goopt_set_evalg(p, NULL, NULL) == GOOPT_BUSY);
    return bowl_f(n, x, f, NULL);
}

static void problem_in_use(void) {
    goopt_problem *p = clamped_bowl(N);
    OK(goopt_set_evalf(p, meddling_f, p));
    solve_clamped(p);
}

CASES(null_pointers, sizes, numbers, names, problem_in_use)
