// The processes that mpirun or srun started. Without MPI, or without a launcher, there is one.
#pragma once

namespace ngspm::program {

void join_cluster();
int cluster_rank();
int cluster_size();
void wait_for_cluster();

/// The greatest of the processes' values, on each of them.
double cluster_maximum(double value);

/// After a failure this ends the other processes too, and does not return.
void leave_cluster(bool failed);

}  // namespace ngspm::program
