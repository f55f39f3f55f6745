/// @file
/// The core library. Derivatives are in gradient.hpp, and in sensitivity.hpp, which needs Eigen.
#pragma once

#include <ngspm/error.hpp>
#include <ngspm/grid.hpp>
#include <ngspm/model.hpp>
#include <ngspm/phase.hpp>
#include <ngspm/solver.hpp>
#include <ngspm/source.hpp>
#include <ngspm/traveltimes.hpp>
