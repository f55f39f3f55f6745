// All of ngspm::core but the sensitivities, which need Eigen: see <ngspm/sensitivity.hpp>.
#pragma once

#include <ngspm/error.hpp>
#include <ngspm/grid.hpp>
#include <ngspm/model.hpp>
#include <ngspm/solver.hpp>
#include <ngspm/source.hpp>
#include <ngspm/traveltimes.hpp>
