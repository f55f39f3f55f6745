// The processes that mpirun or srun started. Without MPI, or without a launcher, there is one.
#pragma once

#include <ngspm/survey.hpp>
#include <string>

namespace ngspm::program {

/// Throws Error unless all the processes were given the same command.
void join_cluster(const std::string& command);

/// This process among them.
const Cluster& cluster();

/// After a failure this ends the other processes too, and does not return.
void leave_cluster(bool failed);

}  // namespace ngspm::program
