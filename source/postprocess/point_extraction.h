#pragma once

#include "mesh/mesh.h"
#include "postprocess/singular_part.h"

namespace midside
{
  /**
   * Turns a point value into a goal whose dual solution has finite energy, as in the extraction of
   * I. Babuska and A. Miller (Int. J. Numer. Methods Eng. 20, 1984).
   *
   * Let G be the SingularPart at x0, D the Dirichlet boundary, and B the rest, on which
   * n . A grad u + alpha u = g. Green's formula on each cell, less a small disc around x0, gives
   *
   *   u(x0) = known + l(u) + (the flux of u through D, weighted with G),
   *   known = (f, G) + (g, G)_B - (n . A grad G, u_D)_D,
   *   l(v)  = (j, v) - (n . A grad G + alpha G, v)_B - sum_K (n_K . A grad G, v)_I,
   *
   * where I are the edges of K that lie between two materials. So the dual problem has the load l,
   * and the data -G on D. For a point on D, u(x0) is known and the dual data are zero. The
   * derivative of all this by x0 gives that of u.
   *
   * Its formulas serve all meshes, so that the Integrator can keep their rules.
   */
  class PointExtraction
  {
  public:
    /** What the formula above is on one mesh. */
    struct OnMesh
    {
      RightHandSides dual_data;
      double known = 0;
      double known_error = 0;
      /** By owned cell: its part of that. */
      std::vector<double> known_errors;
      /**
       * What the formula for u = 1 says that l(1) must be, and the error of that. A wrong angle or
       * a missing load would break this identity, and show in nothing else.
       */
      double expected_load = 0;
      double expected_load_error = 0;
      /** The size that these would have for a generic function: 1, or |e| / R. */
      double scale = 1;
    };

    /** For the value, or the derivative in a @p direction. */
    PointExtraction(const PointLocation &location,
                    const std::optional<Vector2> &direction,
                    const CoarseMesh &mesh,
                    const Problem &problem);

    /** If there is one, on() must not be called. */
    PointObstacle obstacle = PointObstacle::none;
    /** Empty on D. */
    std::optional<SingularPart> singular_part;

    /** For the problem that it was made with. Collective. */
    OnMesh
    on(const Mesh &mesh, const Problem &problem) const;

  private:
    /** Of an edge with the given n . A grad G. */
    struct EdgeFormulas
    {
      BoundaryData dual;
      /** The integrand of `known`, and that of the formula for u = 1. */
      Formula known;
    };

    /** Returns whether the point lies on D. */
    bool
    take_given_value(const PointLocation &location, const CoarseMesh &mesh, const Problem &problem);
    /** Returns the floor for G in (f, G), whose effect it adds to the error. */
    double
    floor_for_derivative(const PointLocation &location,
                         const Vector2 &direction,
                         const CoarseMesh &mesh,
                         const Problem &problem);

    /** @p boundary is no_index between two materials. */
    EdgeFormulas
    formulas_for(const Problem &problem,
                 unsigned int boundary,
                 unsigned int region,
                 const Expression &flux) const;
    /** This rank's part of (f, G). */
    void
    add_sources(const Mesh &mesh,
                const Problem &problem,
                const std::vector<Facet> &between_regions,
                OnMesh &result) const;
    void
    add_edge(const Mesh &mesh, const Problem &problem, const CellEdge &side, OnMesh &result) const;

    /** The sources, and what is known without any integral; the data are zero on all edges. */
    OnMesh without_edges;
    /** By region: f G; or, where f is constant, what has that integral over the region's border. */
    std::vector<Formula> weighted_sources;
    std::vector<Formula> on_borders;
    /** By the boundary, the region, and whether the edge is in line with x0; made on demand. */
    mutable std::map<std::tuple<unsigned int, unsigned int, bool>, EdgeFormulas> of_edges;
  };
} // namespace midside
