#include "cli/cluster.hpp"

#include <algorithm>
#include <cstdlib>

#include "cli/words.hpp"

#ifdef NGSPM_WITH_MPI
#include <mpi.h>
#endif

namespace ngspm::program {
namespace {

/// Starting MPI takes a good part of a second, so it is done only under a launcher of several
/// processes. A script that one process runs can then call the program many times.
bool launched() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return size != std::string("1");
  }
  return std::getenv("PMIX_RANK") != nullptr;
}

Cluster processes;

}  // namespace

const Cluster& cluster() { return processes; }

#ifdef NGSPM_WITH_MPI

void join_cluster(const std::string& command) {
  if (!launched()) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED,
                  &provided);  // only the main thread calls MPI
  MPI_Comm_rank(MPI_COMM_WORLD, &processes.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &processes.size);
  processes.sum = [](std::vector<double>& values) {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
  };
  std::vector<double> marks(processes.size);
  marks[processes.rank] = static_cast<double>(std::hash<std::string>()(command) >> 12U);
  processes.sum(marks);
  if (std::ranges::count(marks, marks[0]) != processes.size) {
    fail(
        "the MPI processes have different commands; they share out one command's sources, so give "
        "them the same, or start them without mpirun");
  }
}

void leave_cluster(bool failed) {
  if (failed && processes.size > 1) MPI_Abort(MPI_COMM_WORLD, 1);
  if (processes.sum) MPI_Finalize();
}

#else

void join_cluster(const std::string& /*command*/) {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"}) {
    if (launched() && std::getenv(name) && std::string(std::getenv(name)) != "0") {
      fail(
          "this ngspm was built without MPI, so each process would repeat the work; run one, or "
          "build it with MPI installed");
    }
  }
}

void leave_cluster(bool /*failed*/) {}

#endif

}  // namespace ngspm::program
