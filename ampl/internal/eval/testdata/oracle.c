/* oracle MODEL.nl [entries]: what the AMPL Solver Library computes, for tests.
 *
 * Reads points from standard input, each x, v and y as raw doubles. For each it writes lists of raw
 * doubles, each after its length, which is -1 if the library reports an evaluation error: f, the rows,
 * the gradient, the Jacobian as triplets, the Hessian of f + y'c times v, and, with "entries", the
 * upper triangle of that Hessian as triplets. */
#include "asl_pfgh.h"
#undef exit

static ASL *asl;

static void put(double value) { fwrite(&value, sizeof value, 1, stdout); }

static void put_list(const double *values, int length, int failed) {
    put(failed ? -1 : length);
    if (!failed) fwrite(values, sizeof *values, length, stdout);
}

static double *vector(int length) { return calloc(length + 1, sizeof(double)); }

static void put_jacobian(const double *values) {
    put(3.0 * nzc);
    for (int i = 0; i < n_con; i++)
        for (cgrad *e = Cgrad[i]; e; e = e->next) put(i), put(e->varno), put(values[e->goff]);
}

static void put_hessian(const double *values) {
    put(3.0 * sputinfo->hcolstarts[n_var]);
    for (int j = 0; j < n_var; j++)
        for (fint k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++)
            put(sputinfo->hrownos[k]), put(j), put(values[k]);
}

int main(int argc, char **argv) {
    asl = ASL_alloc(ASL_read_pfgh);
    pfgh_read(jac0dim(argv[1], strlen(argv[1])), ASL_findgroups);
    int n = n_var, m = n_con, entries = argc > 2;
    double *x = vector(2 * n + m), *v = x + n, *y = m ? v + n : NULL;
    double *g = vector(n), *c = vector(m), *jacobian = vector(nzc), *product = vector(n), *weights = vector(n_obj);
    double *hessian = entries ? vector(sphsetup(-1, 1, m > 0, 1)) : NULL;
    weights[0] = 1;
    while (fread(x, sizeof *x, 2 * n + m, stdin) == (size_t)(2 * n + m)) {
        fint error = 0;
        double f = n_obj ? objval(0, x, &error) : 0;
        if (m && !error) conval(x, c, &error);
        put_list(&f, 1, error);
        put_list(c, m, error);
        if (n_obj && !error) objgrd(0, x, g, &error);
        if (m && !error) jacval(x, jacobian, &error);
        put_list(g, n, error);
        if (error) put(-1);
        else put_jacobian(jacobian);
        if (!error) {
            hvinit(-1, weights, y);
            hvcomp(product, v, -1, weights, y);
        }
        put_list(product, n, error);
        if (error || !entries) put(-1);
        else sphes(hessian, -1, weights, y), put_hessian(hessian);
    }
    return 0;
}
