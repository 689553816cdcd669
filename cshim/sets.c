//go:build linux

// The sets of goopt.h. A goopt_set pointer is a cgo.Handle in disguise.

#include "_cgo_export.h"

goopt_set *new_set(struct shape shape) {
    if (enter() != GOOPT_OK) return NULL;
    uintptr_t handle = goNewSet(&shape);
    leave(GOOPT_OK);
    return (goopt_set *)handle;
}

int goopt_project(const goopt_set *set, double *x) {
    int status = enter();
    return status ? status : leave(goProject((uintptr_t)set, x));
}

int goopt_free_set(goopt_set *set) {
    int status = enter();
    return status ? status : leave(goForget((uintptr_t)set));
}

goopt_set *goopt_box(int n, const double *lower, const double *upper) {
    return new_set((struct shape){.kind = BOX, .n = n, .lower = lower, .upper = upper});
}

goopt_set *goopt_ball(int n, const double *center, double radius) {
    return new_set((struct shape){.kind = BALL, .n = n, .center = center, .value = radius});
}

goopt_set *goopt_l1_ball(int n, const double *center, double radius) {
    return new_set((struct shape){.kind = L1_BALL, .n = n, .center = center, .value = radius});
}

goopt_set *goopt_ellipsoid(int n, const double *center, const double *matrix) {
    return new_set((struct shape){.kind = ELLIPSOID, .n = n, .center = center, .values = matrix});
}

goopt_set *goopt_axis_ellipsoid(int n, const double *center, const double *semi_axes) {
    return new_set((struct shape){.kind = AXIS_ELLIPSOID, .n = n, .center = center, .values = semi_axes});
}

goopt_set *goopt_simplex(int n, double total) {
    return new_set((struct shape){.kind = SIMPLEX, .n = n, .value = total});
}

goopt_set *goopt_half_space(int n, const double *normal, double offset) {
    return new_set((struct shape){.kind = HALF_SPACE, .n = n, .values = normal, .value = offset});
}

goopt_set *goopt_hyperplane(int n, const double *normal, double offset, const double *lower, const double *upper) {
    return new_set((struct shape){
        .kind = HYPERPLANE, .n = n, .values = normal, .value = offset, .lower = lower, .upper = upper});
}

goopt_set *goopt_slab(int n, const double *normal, double least, double most, const double *lower, const double *upper) {
    return new_set((struct shape){
        .kind = SLAB, .n = n, .values = normal, .value = least, .most = most, .lower = lower, .upper = upper});
}

goopt_set *goopt_polygon(int vertices, const double *xy) {
    return new_set((struct shape){.kind = POLYGON, .n = 2, .count = vertices, .values = xy});
}

goopt_set *goopt_product(int n, int count, goopt_set *const *sets, const int *variables) {
    return new_set((struct shape){
        .kind = PRODUCT, .n = n, .count = count, .sets = (const uintptr_t *)sets, .variables = variables});
}

goopt_set *goopt_intersection(int n, int count, goopt_set *const *sets) {
    return new_set((struct shape){.kind = INTERSECTION, .n = n, .count = count, .sets = (const uintptr_t *)sets});
}
