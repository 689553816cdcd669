/* cholmod_time < MATRIX: reads a Matrix Market file, and prints CHOLMOD's least seconds of three for
 * the analysis, the factorization and a solve, and then the entries of its factor. */
#include <math.h>
#include <suitesparse/cholmod.h>

int main(void) {
    cholmod_common common;
    cholmod_start(&common);
    cholmod_sparse *a = cholmod_read_sparse(stdin, &common);
    if (!a) return 1;
    cholmod_dense *b = cholmod_ones(a->nrow, 1, CHOLMOD_REAL, &common), *x = NULL, *y = NULL, *e = NULL;
    cholmod_factor *l = NULL;
    for (int phase = 0; phase < 3; phase++) {
        double least = INFINITY;
        for (int turn = 0; turn < 3; turn++) {
            if (phase == 0) cholmod_free_factor(&l, &common);
            double begun = SuiteSparse_time();
            if (phase == 0) l = cholmod_analyze(a, &common);
            if (phase == 1) cholmod_factorize(a, l, &common);
            if (phase == 2) cholmod_solve2(CHOLMOD_A, l, b, NULL, &x, NULL, &y, &e, &common);
            least = fmin(least, SuiteSparse_time() - begun);
        }
        printf("%g ", least);
    }
    printf("%g\n", common.lnz);
    return common.status != CHOLMOD_OK;
}
