// The processes that mpirun or srun started. Without MPI, or without a launcher, there is one.
#pragma once

#include <string>

namespace ngspm::program {

/// Throws Error unless all the processes were given the same command.
void join_cluster(const std::string& command);
int cluster_rank();
int cluster_size();
void wait_for_cluster();

/// The greatest and the sum of the processes' values, on each of them.
double cluster_maximum(double value);
double cluster_sum(double value);

/// After a failure this ends the other processes too, and does not return.
void leave_cluster(bool failed);

}  // namespace ngspm::program
