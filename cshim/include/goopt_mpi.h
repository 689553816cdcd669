/* goopt on variables split over MPI ranks. Link with -lgoopt-mpi -lgoopt. */
#ifndef GOOPT_MPI_H
#define GOOPT_MPI_H

#include <mpi.h>

#include "goopt.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Is goopt_create_split, with one MPI_Allreduce on comm for each reduction. n
 * counts this rank's variables. comm must stay valid while the problem is solved. */
int goopt_create_mpi(goopt_problem **problem, int n, MPI_Comm comm);

#ifdef __cplusplus
}
#endif

#endif
