#include "check.h"

static int distance(int n, const double *x, double *f, double *g, void *data) {
    *f = 0;
    for (int i = 0; i < n; i++) g[i] = x[i] - ((double *)data)[i], *f += g[i] * g[i] / 2;
    return 0;
}

// Both a projection and a solve must find the nearest point.
static void check_nearest(goopt_set *set, int n, double *from, const double *want) {
    goopt_problem *p;
    double x[4] = {0};
    OK(goopt_create(&p, n));
    OK(goopt_set_evalfg(p, distance, from));
    OK(goopt_use_set(p, set));
    double projected[4];
    OK(goopt_project(set, memcpy(projected, from, n * sizeof *from)));
    OK(goopt_free_set(set));
    OK(goopt_solve(p, x, NULL));
    for (int i = 0; i < n; i++) NEAR(x[i], want[i]), NEAR(projected[i], want[i]);
    OK(goopt_free(p));
}

static void simple_sets(void) {
    check_nearest(goopt_box(2, DOUBLES(0, -GOOPT_INFINITY), NULL), 2, DOUBLES(-1, -4), DOUBLES(0, -4));
    check_nearest(goopt_ball(2, DOUBLES(1, 1), 5), 2, DOUBLES(7, 9), DOUBLES(4, 5));
    check_nearest(goopt_l1_ball(2, NULL, 1), 2, DOUBLES(2, 1.5), DOUBLES(0.75, 0.25));
    check_nearest(goopt_ellipsoid(2, NULL, DOUBLES(1.5, 0.5, 0.5, 1.5)), 2, DOUBLES(3, 3), DOUBLES(0.5, 0.5));
    check_nearest(goopt_axis_ellipsoid(2, DOUBLES(0, 1), DOUBLES(2, 3)), 2, DOUBLES(0, 9), DOUBLES(0, 4));
    check_nearest(goopt_simplex(3, 2), 3, DOUBLES(2, 1, -5), DOUBLES(1.5, 0.5, 0));
    check_nearest(goopt_half_space(2, DOUBLES(1, 1), 1), 2, DOUBLES(2, 1), DOUBLES(1, 0));
    check_nearest(goopt_hyperplane(2, DOUBLES(1, 1), 3, NULL, DOUBLES(1, 9)), 2, DOUBLES(0, 0), DOUBLES(1, 2));
    check_nearest(goopt_slab(2, DOUBLES(1, 1), 2, 4, NULL, NULL), 2, DOUBLES(5, 5), DOUBLES(2, 2));
    check_nearest(goopt_polygon(3, DOUBLES(0, 0, 2, 0, 0, 2)), 2, DOUBLES(3, 2), DOUBLES(1.5, 0.5));
}

static void combined_sets(void) {
    goopt_set *parts[] = {goopt_ball(2, NULL, 5), goopt_simplex(1, 7)};
    check_nearest(goopt_product(4, 2, parts, NULL), 4, DOUBLES(6, 8, 0, 9), DOUBLES(3, 4, 7, 9));
    check_nearest(goopt_product(4, 2, parts, INTS(3, 1, 0)), 4, DOUBLES(0, 8, 9, 6), DOUBLES(7, 4, 9, 3));
    parts[1] = goopt_half_space(2, DOUBLES(1, 0), 3);
    check_nearest(goopt_intersection(2, 2, parts), 2, DOUBLES(9, 8), DOUBLES(3, 4));
}

static void check_refused(goopt_set *set, int status, const char *words) {
    goopt_problem *p = free_bowl(2);
    CHECK(goopt_use_set(p, set) == status);
    SAYS(p, words);
    CHECK(goopt_solve(p, DOUBLES(0, 0), NULL) == status);
    OK(goopt_set_bounds(p, NULL, NULL));
    OK(goopt_solve(p, DOUBLES(0, 0), NULL));
    OK(goopt_free_set(set));
}

static void bad_sets(void) {
    goopt_set *disc = goopt_ball(2, NULL, 1);
    check_refused(NULL, GOOPT_INVALID_ARGUMENT, "null");
    check_refused(goopt_ball(3, NULL, 1), GOOPT_INVALID_ARGUMENT, "3 variables");
    check_refused(goopt_ball(-1, NULL, 1), GOOPT_INVALID_ARGUMENT, "negative");
    check_refused(goopt_ball(2, NULL, -1), GOOPT_INFEASIBLE, "radius");
    check_refused(goopt_ball(2, NULL, NAN), GOOPT_INVALID_ARGUMENT, "NaN");
    check_refused(goopt_half_space(2, NULL, 1), GOOPT_INVALID_ARGUMENT, "normal");
    check_refused(goopt_polygon(0, DOUBLES(0)), GOOPT_INFEASIBLE, "polygon");
    check_refused(goopt_product(2, 1, NULL, NULL), GOOPT_INVALID_ARGUMENT, "null");
    check_refused(goopt_product(2, 2, (goopt_set *[]){disc, NULL}, NULL), GOOPT_INVALID_ARGUMENT, "set 2 of 2");
    check_refused(goopt_product(2, 2, (goopt_set *[]){disc, disc}, NULL), GOOPT_INVALID_ARGUMENT, "more than");
    check_refused(goopt_product(2, 1, &disc, INTS(0, 2)), GOOPT_INVALID_ARGUMENT, "product");
    check_refused(goopt_intersection(3, 1, &disc), GOOPT_INVALID_ARGUMENT, "not 3");
    CHECK(goopt_project(disc, NULL) == GOOPT_INVALID_ARGUMENT && goopt_project(NULL, DOUBLES(0)) == GOOPT_INVALID_ARGUMENT);
}

CASES(simple_sets, combined_sets, bad_sets)
