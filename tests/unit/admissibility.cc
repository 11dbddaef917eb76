#include "admissibility.h"

#include "discretization/boundary_data.h"
#include "geometry/gauss.h"
#include "reconstruction/lift.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    class Admissibility
    {
    public:
      Admissibility(const AdmissiblePair &pair, const Sites &sites)
        : pair(pair)
        , sites(sites)
        , problem(sites.problem)
        , op(problem.op)
        , mesh(sites.mesh)
        , space(sites.space)
      {
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          cells.push_back({pair.equilibration->flux[c],
                           space.function(c, pair.potential.nodal).coefficients,
                           pair.streams.space.coefficients(c, pair.stream)});
          flux_size =
            std::max(flux_size, sigma(c, {0.3, 0.3}).norm() * mesh.geometry(c).diameter());
        }
        for (const double value : pair.potential.nodal)
          value_size = std::max(value_size, std::abs(value));
        mesh.exchange(cells);
        flux_size = mpi::max(flux_size, mesh.communicator);
        value_size = mpi::max(value_size, mesh.communicator);
      }

      void
      expect_no_jumps() const
      {
        for (const Facet &facet : mesh.facets)
          for (const double t : {0., 0.4, 1.})
          {
            const auto [first, second] = facet.sides;
            const Point here = mesh.geometry(first.cell).unit_on_edge(first.edge, t);
            const Point there =
              mesh.geometry(second.cell).unit_on_edge(second.edge, facet.on_second(t));
            ASSERT_LT(
              mesh.geometry(first.cell).map(here).distance(mesh.geometry(second.cell).map(there)),
              1e-13);
            ASSERT_NEAR((sigma(first.cell, here) - sigma(second.cell, there)) *
                          rotate_clockwise(mesh.geometry(first.cell).tangent(first.edge, t)),
                        0, 1e-11 * flux_size);
            ASSERT_NEAR(s(first.cell).value(here), s(second.cell).value(there), 1e-12 * value_size);
          }
      }

      void
      expect_no_flux_on_axis() const
      {
        for (unsigned int c = 0; c < mesh.n_owned && op.is_axisymmetric; ++c)
          for (unsigned int e = 0; e < mesh.n_corners; ++e)
            for (const double t : {0., 0.3, 0.5})
              if (const CellGeometry &cell = mesh.geometry(c); cell.on_edge(e, t)[0] == 0)
              {
                ASSERT_LT(sigma(c, cell.unit_on_edge(e, t)).norm() * cell.area() / cell.diameter(),
                          1e-11 * flux_size);
              }
      }

      /**
       * (f - b . grad s - c s - c0 (t - s) + div sigma, v) = 0 on each cell, by Green's formula.
       */
      void
      expect_balance() const
      {
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
        {
          const Cell &own = mesh.cells[c];
          const CellGeometry &cell = own.geometry;
          const CellFunction v = test_function(c, no_index);
          Sum sum;
          // In unit coordinates the product is a polynomial.
          for_gauss_points(cell, 4, [&](const Point &unit, const double weight) {
            sum += -weight * (sigma(c, unit) * v(unit).gradient);
          });
          for (unsigned int e = 0; e < mesh.n_corners; ++e)
            for (const GaussPoint &q : gauss(3))
              sum +=
                q.weight *
                (sigma(c, cell.unit_on_edge(e, q.t)) * rotate_clockwise(cell.tangent(e, q.t))) *
                v.value(cell.unit_on_edge(e, q.t));
          for (const QuadraturePoint &f :
               problem.adaptive_quadrature.on_cell(cell, problem.data.source[own.region], 8))
            sum += f.weight * f.value() * v.value(f.unit);
          for (const QuadraturePoint &point :
               problem.adaptive_quadrature.on_cell(cell, op.lower_order[own.region], 8))
          {
            const Jet jet = s(c)(point.unit);
            sum += -point.weight *
                   (Point(point.values[0], point.values[1]) * jet.gradient +
                    point.values[2] * jet.value) *
                   v.value(point.unit);
          }
          subtract_excess(c, no_index, op.split.reaction[own.region], v, sum);
          ASSERT_NEAR(sum.value, 0, 1e-8 * flux_size + 1e-9 * sum.size);
        }
      }

      void
      expect_boundary_conditions() const
      {
        for (const BoundaryEdge &edge : mesh.boundary_edges)
        {
          const Cell &own = mesh.cells[edge.cell];
          const CellGeometry &cell = own.geometry;
          const auto rule_for = [&](const Formula &formula) {
            return problem.adaptive_quadrature.on_edge(cell, edge.edge, formula, 8);
          };
          const QuadratureRule given = rule_for(boundary_data(problem.data, own, edge.edge).value);
          if (op.conditions[edge.boundary] == Condition::dirichlet)
          {
            // If the lift is u_D - s on the edge and 0 on the rest of its rim, its gradient
            // integrates to this.
            Vector2 remainder;
            for (const QuadraturePoint &g : given)
              remainder += g.weight * (g.value() - s(edge.cell).value(g.unit)) *
                           cell.normal(edge.edge, g.along);
            for (const Lift::Node &node : Lift(edge, problem, pair.potential, 2).nodes)
              remainder -= node.weight * node.gradient;
            ASSERT_LT(remainder.norm(), 1e-8 * value_size);
            continue;
          }
          const CellFunction v = test_function(edge.cell, edge.edge);
          Sum sum;
          for (const QuadraturePoint &g : given)
            sum += g.weight *
                   (g.value() - sigma(edge.cell, g.unit) * cell.normal(edge.edge, g.along)) *
                   v.value(g.unit);
          for (const QuadraturePoint &alpha : rule_for(op.robin_coefficient[edge.boundary]))
            sum +=
              -alpha.weight * alpha.value() * s(edge.cell).value(alpha.unit) * v.value(alpha.unit);
          subtract_excess(edge.cell, edge.edge, op.split.transfer[edge.boundary][own.region], v,
                          sum);
          ASSERT_NEAR(sum.value, 0, 1e-8 * flux_size + 1e-9 * sum.size);
        }
      }

    private:
      struct OnCell
      {
        CellFlux flux;
        LocalVector s;
        LocalVector stream;
      };

      /** With the size of its terms, which cancel where a coefficient is large. */
      struct Sum
      {
        void
        operator+=(const double term)
        {
          value += term;
          size += std::abs(term);
        }

        double value = 0;
        double size = 0;
      };

      /** One that the projection keeps. */
      CellFunction
      test_function(const unsigned int c, const unsigned int edge) const
      {
        if (op.touches_axis(mesh.geometry(c)))
          return {space.modes(c), {{1}}};
        const double bend = sites.kind_of(c, edge) == Site::Kind::strong ? 0.6 : 0;
        return {space.modes(c), {{1, 0.7, -0.4, mesh.n_corners == 4 ? 0.3 : 0, bend, -bend / 2}}};
      }

      /** (c0 (t - s), v) */
      void
      subtract_excess(const unsigned int c,
                      const unsigned int edge,
                      const Formula &coefficient,
                      const CellFunction &v,
                      Sum &sum) const
      {
        const Site *site = sites.find(c, edge);
        const CellGeometry &cell = mesh.geometry(c);
        if (site == nullptr || site->coefficient.high == 0)
          return;
        if (!site->is_open())
        {
          for (const QuadraturePoint &point :
               sites.rule_for(*site, problem.adaptive_quadrature, coefficient, 8))
            sum += -point.weight * point.value() *
                   (pair.equilibration->references.at(c)(point.unit) - s(c).value(point.unit)) *
                   v.value(point.unit);
          return;
        }
        const LocalVector excess =
          site->basis->to_modes(pair.residual_on(*site, sites).excess.coefficients);
        if (site->is_edge())
          for (const GaussPoint &q : gauss(3))
            sum += -q.weight * dot(excess, site->basis->modes({q.t, 0})) *
                   v.value(cell.unit_on_edge(edge, q.t));
        else
          for_gauss_points(CellGeometry::unit_cell(mesh.n_corners), 4,
                           [&](const Point &unit, const double weight) {
                             sum += -weight * dot(excess, site->basis->modes(unit)) * v.value(unit);
                           });
      }

      CellFunction
      s(const unsigned int c) const
      {
        return {space.modes(c), cells[c].s};
      }

      Vector2
      sigma(const unsigned int c, const Point &unit) const
      {
        return cells[c].flux(mesh.geometry(c), unit) +
               rotate_clockwise(space.modes(c).jet(cells[c].stream, unit).gradient);
      }

      const AdmissiblePair &pair;
      const Sites &sites;
      const Problem &problem;
      const Operator &op;
      const Mesh &mesh;
      const Space &space;
      std::vector<OnCell> cells;
      double flux_size = 0;
      double value_size = 0;
    };
  } // namespace

  void
  expect_admissible(const AdmissiblePair &pair, const Sites &sites)
  {
    const Admissibility admissibility(pair, sites);
    admissibility.expect_no_jumps();
    admissibility.expect_no_flux_on_axis();
    admissibility.expect_balance();
    admissibility.expect_boundary_conditions();
  }
} // namespace midside::test
