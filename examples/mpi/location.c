/* The location problem of Algorithm 813, with its polygons dealt over the ranks:
 * choose a point in each polygon so that the mean distance to the point in the
 * first one, the hub, is least.
 *
 *     mpicc -O2 location.c $(pkg-config --cflags --libs goopt-mpi) -lm
 *     mpirun -n 2 ./a.out [NX NY PROB VMIN VMAX]
 *
 * The arguments are those of the paper's generator; the default is its problem 31. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include <goopt_mpi.h>

typedef struct {
    double x, y;
} point;

/* One rank's polygons. The hub's is the first on rank 0. */
typedef struct {
    int rank, ranks, count, total;
    size_t *first; /* polygon i has the clockwise vertices first[i] to first[i + 1] - 1 */
    point *vertices, hub;
} share;

static float draw(uint32_t *state) {
    *state = 69069 * *state + 1;
    return (float)(*state >> 8) / (1 << 24);
}

static int falling(const void *a, const void *b) {
    return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

/* Deals out a polygon, and returns the room for its vertices if this rank gets it. */
static point *deal(share *s, int vertices) {
    if (s->total++ % s->ranks != s->rank) return NULL;
    s->first[s->count + 1] = s->first[s->count] + vertices;
    return s->vertices + s->first[s->count++];
}

/* Every rank draws all the random numbers, and builds only its own polygons. */
static void generate(share *s, int nx, int ny, double prob, int vmin, int vmax) {
    const point lo = {2.0 * (nx - 1), 2.0 * (ny - 1)}, hi = {3.0 * (nx - 1), 3.0 * (ny - 1)};
    const size_t most = (size_t)nx * ny / s->ranks + 2;
    uint32_t state = 760013;
    double angles[vmax];
    s->first = calloc(most + 1, sizeof *s->first);
    s->vertices = malloc((most * vmax + 4) * sizeof *s->vertices);
    if (!s->first || !s->vertices) MPI_Abort(MPI_COMM_WORLD, 1);

    point *v = deal(s, 4);
    if (v) v[0] = lo, v[1] = (point){lo.x, hi.y}, v[2] = hi, v[3] = (point){hi.x, lo.y};
    for (double x = 0; x < 5.0 * nx; x += 5) {
        for (double y = 0; y < 5.0 * ny; y += 5) {
            if (x >= lo.x - 5 && x <= hi.x + 5 && y >= lo.y - 5 && y <= hi.y + 5) continue;
            if (draw(&state) > prob) continue;
            int count = vmin + (int)((vmax - vmin + 1) * draw(&state));
            double radius = 1.0 + draw(&state);
            for (int k = 0; k < count; k++) angles[k] = 2 * 3.1415926535898 * draw(&state);
            if (!(v = deal(s, count))) continue;
            qsort(angles, count, sizeof *angles, falling);
            for (int k = 0; k < count; k++) v[k] = (point){x + radius * cos(angles[k]), y + radius * sin(angles[k])};
        }
    }
}

/* This rank's share of f and its slice of g. All ranks are here together, so they can talk. */
static int evalfg(int n, const double *x, double *f, double *g, void *data) {
    share *s = data;
    const double weight = 1.0 / (s->total - 1);
    double sum = 0, pull[2] = {0, 0};
    if (s->rank == 0) s->hub = (point){x[0], x[1]};
    MPI_Bcast(&s->hub, 2, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    for (int i = s->rank == 0 ? 2 : 0; i < n; i += 2) {
        double dx = x[i] - s->hub.x, dy = x[i + 1] - s->hub.y, distance = sqrt(dx * dx + dy * dy);
        sum += distance;
        pull[0] -= g[i] = dx * (weight / distance);
        pull[1] -= g[i + 1] = dy * (weight / distance);
    }
    *f = sum * weight;
    return MPI_Reduce(pull, g, 2, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

/* It goes by signs, because SPG also projects points so far away that all distances round alike. */
static point nearest(point z, const point *v, size_t count) {
    int past_last_edge = 0;
    for (size_t k = 0, from = count - 1; k <= count; from = k++) {
        point a = v[from], b = v[k < count ? k : 0], edge = {b.x - a.x, b.y - a.y};
        double length = edge.x * edge.x + edge.y * edge.y, along = (z.x - a.x) * edge.x + (z.y - a.y) * edge.y;
        if (length == 0) continue;
        if (along <= 0 && past_last_edge) return a;
        past_last_edge = along >= length;
        if (along > 0 && !past_last_edge && edge.x * (z.y - a.y) >= edge.y * (z.x - a.x))
            return (point){a.x + edge.x * (along / length), a.y + edge.y * (along / length)};
    }
    return z;
}

static int proj(int n, double *x, void *data) {
    const share *s = data;
    for (int i = 0; i < n / 2; i++) {
        point z = nearest((point){x[2 * i], x[2 * i + 1]}, s->vertices + s->first[i], s->first[i + 1] - s->first[i]);
        x[2 * i] = z.x;
        x[2 * i + 1] = z.y;
    }
    return 0;
}

int main(int argc, char **argv) {
    share s = {0};
    goopt_problem *problem;
    double f, iterations, evaluations, seconds;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &s.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &s.ranks);
    if (argc == 6) generate(&s, atoi(argv[1]), atoi(argv[2]), atof(argv[3]), atoi(argv[4]), atoi(argv[5]));
    else generate(&s, 1000, 1000, 0.01, 3, 5);
    double *x = calloc(2 * s.count + 1, sizeof *x);

    goopt_create_mpi(&problem, 2 * s.count, MPI_COMM_WORLD);
    goopt_set_evalfg(problem, evalfg, &s);
    goopt_set_proj(problem, proj, &s);
    goopt_set_option(problem, "method", "spg");
    goopt_set_option(problem, "spg_twonorm", "yes");
    goopt_set_option(problem, "threads", "1");
    int status = goopt_solve(problem, x, &f);
    goopt_get(problem, "iterations", &iterations);
    goopt_get(problem, "evaluations", &evaluations);
    goopt_get(problem, "seconds", &seconds);
    if (s.rank == 0)
        printf("%s\npolygons %d objective %.13g iterations %g evaluations %g seconds %.4f\n", goopt_message(problem),
               s.total, f, iterations, evaluations, seconds);

    goopt_free(problem);
    free(x);
    free(s.first);
    free(s.vertices);
    MPI_Finalize();
    return status;
}
