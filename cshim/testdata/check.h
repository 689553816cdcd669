// What the C tests share. A program lists its cases when run bare, and runs the one that is named.
#define _GNU_SOURCE
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <goopt.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == GOOPT_OK)
#define NEAR(a, b) CHECK(fabs((a) - (b)) < 1e-5)
#define SAYS(problem, words) \
    CHECK(strstr(goopt_message(problem), words) || (fprintf(stderr, "%s\n", goopt_message(problem)), 0))
#define DOUBLES(...) ((double[]){__VA_ARGS__})
#define INTS(...) ((int[]){__VA_ARGS__})

const char *argument;

#define CASES(...)                                                          \
    int main(int argc, char **argv) {                                       \
        void (*cases[])(void) = {__VA_ARGS__};                              \
        char names[] = #__VA_ARGS__, *name = strtok(names, ", ");           \
        argument = argv[argc - 1];                                          \
        for (int i = 0; name; i++, name = strtok(NULL, ", ")) {             \
            if (argc == 1) puts(name);                                      \
            else if (strcmp(argv[1], name) == 0) return cases[i](), 0;      \
        }                                                                   \
        return argc > 1;                                                    \
    }

// The bowl is the sum of w(x - c)^2 / 2, with centers c of -2, -1, 0, 1, 2 in turn.
enum { N = 10 };

double bowl_weight(int i) { return 1 + i % 97; }

double bowl_center(int i) { return i % 5 - 2; }

int bowl_f(int n, const double *x, double *f, void *data) {
    *f = 0;
    for (int i = 0; i < n; i++) *f += bowl_weight(i) * (x[i] - bowl_center(i)) * (x[i] - bowl_center(i)) / 2;
    return 0;
}

int bowl_g(int n, const double *x, double *g, void *data) {
    for (int i = 0; i < n; i++) g[i] = bowl_weight(i) * (x[i] - bowl_center(i));
    return 0;
}

int bowl_fg(int n, const double *x, double *f, double *g, void *data) {
    return bowl_f(n, x, f, data) | bowl_g(n, x, g, data);
}

double clamp(double x) { return x < -1.5 ? -1.5 : x > 1.5 ? 1.5 : x; }

int clamp_all(int n, double *x, void *data) {
    for (int i = 0; i < n; i++) x[i] = clamp(x[i]);
    return 0;
}

goopt_problem *free_bowl(int n) {
    goopt_problem *p;
    OK(goopt_create(&p, n));
    OK(goopt_set_evalf(p, bowl_f, NULL));
    OK(goopt_set_evalg(p, bowl_g, NULL));
    return p;
}

goopt_problem *clamped_bowl(int n) {
    goopt_problem *p = free_bowl(n);
    OK(goopt_set_proj(p, clamp_all, NULL));
    return p;
}

double get(goopt_problem *p, const char *name) {
    double value;
    OK(goopt_get(p, name, &value));
    return value;
}

void solve_clamped(goopt_problem *p) {
    int n = get(p, "variables");
    double *x = calloc(n, sizeof *x);
    OK(goopt_solve(p, x, NULL));
    for (int i = 0; i < n; i++) NEAR(x[i], clamp(bowl_center(i)));
    free(x);
}
