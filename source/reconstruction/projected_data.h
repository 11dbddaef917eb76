#pragma once

#include "quadrature/rounding.h"
#include "reconstruction/cell_flux.h"
#include "reconstruction/pieces.h"

namespace midside
{
  /** The data of a problem, tested with the quadratic space. */
  struct Loads
  {
    /** (f, v) + (g, v) for its shape functions, summed over the owned cells. */
    Vector load;
    /** What was added to f to balance a floating problem. */
    double shift = 0;
    /** By owned cell: times the largest |v| there, it bounds the load's error. */
    std::vector<double> load_errors;

    /** The owned cell's share in the error of the load of a quadratic function less a constant. */
    double
    load_error(const Space &quadratic,
               unsigned int cell,
               const Vector &function,
               double constant = 0) const;

    /** The load of the function 1 on all ranks, and its error. Collective. */
    std::pair<double, double>
    total(MPI_Comm communicator) const;
  };

  /** At least the largest distance of a quadratic function from a constant, on an owned cell. */
  double
  largest_distance(const Space &quadratic,
                   unsigned int cell,
                   const Vector &function,
                   double constant = 0);

  /** All that a flux needs of f and g. */
  struct ProjectedData : Loads
  {
    /** Collective. */
    ProjectedData(const RightHandSides &data, const Sites &sites, const Pieces &pieces);

    /** By site: f or g. The members below leave the sites out, and are by owned cell. */
    std::vector<Projected> on_sites;

    /** With the moments of f, and the Neumann traces. */
    std::vector<CellFlux> flux;
    /** The projected loads of inner edges, as traces; for the few cells that have any. */
    std::map<unsigned int, CellFlux> inner_loads;
    /** Of f, and of those loads. */
    std::vector<double> source_integrals;
    /** As in Equilibration. */
    std::vector<double> oscillation;
    /** Of the integrals of f and g. */
    std::vector<double> mean_errors;
  };
} // namespace midside
