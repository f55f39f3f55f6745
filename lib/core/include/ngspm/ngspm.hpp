/// @file
/// All of the core library except sensitivity.hpp, which needs Eigen.
#pragma once

#include <ngspm/error.hpp>
#include <ngspm/grid.hpp>
#include <ngspm/model.hpp>
#include <ngspm/solver.hpp>
#include <ngspm/source.hpp>
#include <ngspm/traveltimes.hpp>
