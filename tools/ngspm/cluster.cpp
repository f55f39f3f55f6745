#include "cluster.hpp"

#include <cstdlib>

#ifdef NGSPM_WITH_MPI
#include <mpi.h>
#endif

#include "text.hpp"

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

}  // namespace

#ifdef NGSPM_WITH_MPI

namespace {

int rank = 0, size = 1;
bool joined = false;

}  // namespace

void join_cluster(const std::string& command) {
  if (!launched()) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED,
                  &provided);  // only the main thread calls MPI
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  joined = true;
  const auto mark = static_cast<double>(std::hash<std::string>()(command) >> 12U);
  if (cluster_maximum(mark) != -cluster_maximum(-mark)) {
    detail::fail(
        "the MPI processes have different commands; they share out one command's sources, so give "
        "them the same, or start them without mpirun");
  }
}

int cluster_rank() { return rank; }
int cluster_size() { return size; }

void wait_for_cluster() {
  if (joined) MPI_Barrier(MPI_COMM_WORLD);
}

double cluster_maximum(double value) {
  if (joined) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return value;
}

double cluster_sum(double value) {
  if (joined) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return value;
}

void leave_cluster(bool failed) {
  if (joined && failed && size > 1) MPI_Abort(MPI_COMM_WORLD, 1);
  if (joined) MPI_Finalize();
}

#else

void join_cluster(const std::string& /*command*/) {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"}) {
    if (launched() && std::getenv(name) && std::string(std::getenv(name)) != "0") {
      detail::fail(
          "this ngspm was built without MPI, so each process would repeat the work; run one, or "
          "build it with MPI installed");
    }
  }
}

int cluster_rank() { return 0; }
int cluster_size() { return 1; }
void wait_for_cluster() {}
double cluster_maximum(double value) { return value; }
double cluster_sum(double value) { return value; }
void leave_cluster(bool /*failed*/) {}

#endif

}  // namespace ngspm::program
