/// @file
/// Sharing sources among processes.
#pragma once

#include <functional>
#include <vector>

namespace ngspm {

/// Processes that share one job. With MPI, `sum` is MPI_Allreduce() with MPI_IN_PLACE and MPI_SUM.
struct Cluster {
  int rank = 0;  ///< This process's number, from 0.
  int size = 1;  ///< How many there are.

  /// Waits for all the processes, and replaces each number by its sum over them. Only the thread
  /// that started the job calls it.
  std::function<void(std::vector<double>&)> sum{};
};

}  // namespace ngspm
