#pragma once

#include "mesh/coarse_mesh.h"
#include "problem/problem.h"

namespace midside
{
  /**
   * How small a reaction or a Robin coefficient on a cell must be, to be nothing beside the rest of
   * the energy norm. A function's square there is at most about its energy times the resistance of
   * a path of cells to a Dirichlet boundary. A piece without one leaks through its c0 and alpha0.
   * The sizes include the weight, and the cells must be the mesh's own.
   */
  class NegligibleTerms
  {
  public:
    NegligibleTerms(const CoarseMesh &mesh, const Operator &op);

    double
    reaction(const CoarseCell &cell) const
    {
      return transfer(cell) / extent;
    }

    /** On an edge of the cell. */
    double
    transfer(const CoarseCell &cell) const;

  private:
    const CoarseMesh &mesh;
    const Operator &op;
    const double extent;
    /** By cell. Found when they are first needed, which most problems spare. */
    mutable std::vector<double> resistances;
  };
} // namespace midside
