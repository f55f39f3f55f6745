/// @file
/// The matrix of a tomography.
#pragma once

#include <ngspm/export.h>

#include <Eigen/SparseCore>
#include <ngspm/solver.hpp>
#include <vector>

namespace ngspm {

/// The derivatives of the rays' times with respect to one parameter: a row per ray and a column
/// per node, x fastest. A ray whose status is not ok has an empty row.
///
/// `solver` was made from `model`, whose values have not changed since, and the rays come from its
/// solves. The parameter is one that the model has and the wave depends on, with the others held;
/// or Parameter::slowness, which every model has: one over the wave's reference speed, with all
/// speeds scaled together.
NGSPM_API Eigen::SparseMatrix<double, Eigen::RowMajor> sensitivity(const Model& model,
                                                                   const Solver& solver,
                                                                   const std::vector<Ray>& rays,
                                                                   Parameter parameter);

}  // namespace ngspm
