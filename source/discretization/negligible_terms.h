#pragma once

#include "mesh/coarse_mesh.h"
#include "problem/problem.h"

namespace midside
{
  /**
   * How small a reaction or a Robin coefficient must be, to be nothing beside the rest of the
   * energy norm. That is as weak as its weakest link: the poorest conductor anywhere, or all that
   * holds the level of a piece without a Dirichlet boundary. The sizes include the weight.
   */
  class NegligibleTerms
  {
  public:
    NegligibleTerms(const CoarseMesh &mesh, const Operator &op)
      : mesh(mesh)
      , op(op)
    {}

    double
    reaction(const CellGeometry &cell) const;

    /** On an edge of the cell. */
    double
    transfer(const CellGeometry &cell) const;

  private:
    struct Scales
    {
      Scales(const CoarseMesh &mesh, const Operator &op);

      double extent;
      /** The least eigenvalue of A. */
      double conductivity = infinity;
      /** The least integral of c0 and alpha0, among the pieces without a Dirichlet boundary. */
      double hold = infinity;
    };

    const CoarseMesh &mesh;
    const Operator &op;
    /** Made when they are first needed, which most problems spare. */
    mutable std::optional<Scales> scales;
  };
} // namespace midside
