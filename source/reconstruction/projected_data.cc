#include "reconstruction/projected_data.h"

#include "base/collective.h"
#include "discretization/boundary_data.h"
#include "discretization/loads.h"
#include "reconstruction/axis.h"
#include "reconstruction/site_terms.h"

namespace midside
{
  namespace
  {
    /** Of a rule's integral of (g - p)^2, where |p| is @p largest at most. */
    double
    misfit_error(const QuadratureRule &rule, const double largest)
    {
      const QuadratureError &error = rule.error;
      return error.of_derived[0] + 2 * largest * error.of_components[0] +
             square(largest) * error.of_one;
    }

    class Projection
    {
    public:
      Projection(const RightHandSides &data,
                 const Sites &sites,
                 const Integrator &integrator,
                 ProjectedData &result)
        : data(data)
        , sites(sites)
        , op(sites.problem.op)
        , space(sites.space)
        , integrator(integrator)
        , result(result)
      {}

      void
      on_cell(const unsigned int c)
      {
        const Cell &cell = space.mesh.cells[c];
        const Formula &source = data.source[cell.region];
        if (!has_source(data, cell) && result.shift == 0)
          return;
        if (const Site *site = sites.find(c))
          return on_site(*site, source);
        // The projection has det J for a divisor, but on a straight cell that of a constant is the
        // constant.
        QuadratureRule rule = op.is_axisymmetric && result.shift != 0
                                ? integrator.on_cell(cell.geometry, source, 4)
                                : source_rule(data, cell, integrator, 2);
        const double shift =
          result.shift == 0 ? 0 : std::abs(result.shift) * op.largest_weight(cell.geometry);
        const double size = rule.absolute_integral() + shift * cell.geometry.area();
        add_shift(rule, op, result.shift);

        // A field with the divergence -pi f, from which the projection is read.
        CellFlux projection;
        for (const QuadraturePoint &point : rule)
        {
          const double weighted = point.weight * point.value();
          projection.edge_fluxes[0] -= weighted; // only the sum over the edges counts
          projection.add_source(cell.geometry, point.unit, weighted);
        }
        if (op.is_axisymmetric)
          fit_moments_to_axis(projection, cell.geometry);
        double misfit =
          (1 + rule.error.relative) * rule.squared_distance([&](const QuadraturePoint &point) {
            return -projection.divergence(cell.geometry, point.unit);
          });
        double largest = 0; // times det J, the projection has its extremes at corners
        for (unsigned int v = 0; v < cell.geometry.n_corners && rule.error.of_one > 0; ++v)
          largest = std::max(
            largest, std::abs(projection.divergence(cell.geometry, CellGeometry::unit_corner(v))));
        const Interval determinants = cell.geometry.determinants();
        misfit += misfit_error(rule, shift + largest * determinants.high / determinants.low);
        result.flux[c].source_moments = projection.source_moments;
        result.source_integrals[c] = -projection.edge_fluxes[0];
        result.oscillation[c] += sites.constant_of(c) * std::sqrt(misfit);
        result.mean_errors[c] += add_load(
          c, rule, shift * rule.error.of_one + CellRounding(cell.geometry).of_area() * size);
      }

      void
      on_edge(const BoundaryEdge &edge)
      {
        const Cell &cell = space.mesh.cells[edge.cell];
        const Formula &given = boundary_data(data, cell, edge.edge).value;
        if (given.is_zero())
          return;
        if (const Site *site = sites.find(edge.cell, edge.edge))
          return on_site(*site, given);
        project_trace(edge, given, result.flux[edge.cell]);
      }

      /** To the balance, their loads are sources of the cell. */
      void
      on_inner_edges(const unsigned int c)
      {
        for (unsigned int e = 0; e < space.mesh.n_corners; ++e)
          if (const Formula *load = inner_load(data, space.mesh.cells[c], e))
          {
            CellFlux &traces = result.inner_loads[c];
            project_trace({c, e}, *load, traces);
            result.source_integrals[c] += traces.edge_fluxes[e];
          }
      }

    private:
      void
      project_trace(const CellEdge &edge, const Formula &given, CellFlux &flux)
      {
        const Cell &cell = space.mesh.cells[edge.cell];
        const QuadratureRule rule = integrator.on_edge(cell.geometry, edge.edge, given, 2);
        for (const QuadraturePoint &point : rule)
          flux.add_trace(edge.edge, point.along, point.weight * point.value());
        if (op.is_axisymmetric)
          fit_trace_to_axis(flux, cell.geometry, edge.edge);
        double misfit = rule.squared_distance([&](const QuadraturePoint &point) {
          return flux.scaled_trace(edge.edge, point.along) /
                 cell.geometry.speed(edge.edge, point.along);
        });
        misfit += misfit_error(rule, (std::abs(flux.edge_fluxes[edge.edge]) +
                                      4 * std::abs(flux.edge_bubbles[edge.edge])) /
                                       cell.geometry.speeds(edge.edge).low);
        result.oscillation[edge.cell] +=
          sites.constant_of(edge.cell, edge.edge) * std::sqrt(misfit);
        const double rounding =
          CellRounding(cell.geometry).of_length(cell.geometry.edge(edge.edge));
        result.mean_errors[edge.cell] +=
          add_load(edge.cell, rule, rounding * rule.absolute_integral());
      }

      void
      on_site(const Site &site, const Formula &formula)
      {
        // From here on, the data may be mostly c0 u or b . grad u, and the residual a small
        // difference.
        constexpr double cancelling_strength = 1e-2;
        const bool cancels =
          site.is_edge() || op.has_convection || site.largest_strength() > cancelling_strength;
        Projected &term = result.on_sites[sites.index_of(site)];
        term =
          data_term(sites, site, cancels ? sites.problem.strict_quadrature : integrator, formula);
        space.scatter(site.cell, tested_with_shapes(sites, site, term), result.load);
        result.load_errors[site.cell] += term.error;
      }

      /** Returns its error, which is that of the rule and @p more. */
      double
      add_load(const unsigned int cell, const QuadratureRule &rule, const double more)
      {
        space.scatter(cell, space.basis(cell).to_shapes(moments(space.modes(cell), rule)),
                      result.load);
        const double error = rule.error.of_components[0] + more;
        result.load_errors[cell] += error;
        return error;
      }

      const RightHandSides &data;
      const Sites &sites;
      const Operator &op;
      const Space &space;
      const Integrator &integrator;
      ProjectedData &result;
    };

    /**
     * In a floating problem, the shift may cancel most of the source, as it does a goal's constant
     * weight. What remains then has the rounding of the shift's size, and not of its own. The data
     * still miss their balance by the rounding of the shift's long sum, which the FluxTree would
     * drop. And the errors of the integrals leave the shift uncertain. All count as errors of the
     * load.
     */
    void
    charge_shift(const Sites &sites, ProjectedData &data)
    {
      const Mesh &mesh = sites.mesh;
      const Operator &op = sites.problem.op;
      const double volume = volume_of(mesh, op);
      long double own_mismatch = 0;
      for (unsigned int c = 0; c < mesh.n_owned; ++c) // so far, only Neumann edges have a flux
        own_mismatch += data.source_integrals[c] + data.flux[c].outflow();
      const double mismatch = mpi::sum(static_cast<double>(own_mismatch), mesh.communicator);
      const double of_rounding =
        rounding_of_sums * std::abs(data.shift) + std::abs(mismatch) / volume;
      const double of_errors = of_rounding + mpi::sum(std::accumulate(data.load_errors.begin(),
                                                                      data.load_errors.end(), 0.),
                                                      mesh.communicator) /
                                               volume;
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const double own = op.volume(mesh.geometry(c));
        data.load_errors[c] += (of_rounding + of_errors) * own;
        data.oscillation[c] +=
          sites.constant_of(c) * of_errors * std::sqrt(own * op.largest_weight(mesh.geometry(c)));
      }
      data.mean_errors = data.load_errors;
    }
  } // namespace

  double
  largest_distance(const Space &quadratic,
                   const unsigned int cell,
                   const Vector &function,
                   const double constant)
  {
    constexpr double lebesgue_constant = 5. / 3; // of P2; that of Q2 is 25 / 16
    double largest = 0;
    for (unsigned int i = 0; i < quadratic.n_per_cell; ++i)
      largest = std::max(largest, std::abs(function[quadratic.indices(cell)[i]] - constant));
    return lebesgue_constant * largest;
  }

  double
  Loads::load_error(const Space &quadratic,
                    const unsigned int cell,
                    const Vector &function,
                    const double constant) const
  {
    return load_errors[cell] * largest_distance(quadratic, cell, function, constant);
  }

  std::pair<double, double>
  Loads::total(MPI_Comm communicator) const
  {
    return {
      mpi::sum(static_cast<double>(std::accumulate(load.begin(), load.end(), 0.L)), communicator),
      mpi::sum(std::accumulate(load_errors.begin(), load_errors.end(), 0.), communicator)};
  }

  ProjectedData::ProjectedData(const RightHandSides &data, const Sites &sites, const Pieces &pieces)
    : Loads{sites.space.zero_vector(),
            balancing_shift(sites.mesh, sites.problem.op, data, sites.problem.adaptive_quadrature),
            std::vector<double>(sites.mesh.n_owned)}
    , on_sites(sites.all.size())
    , flux(sites.mesh.n_owned)
    , source_integrals(sites.mesh.n_owned)
    , oscillation(sites.mesh.n_owned)
    , mean_errors(sites.mesh.n_owned)
  {
    const Mesh &mesh = sites.mesh;
    const Problem &problem = sites.problem;
    Projection projection(
      data, sites, pieces.is_delicate ? problem.strict_quadrature : problem.adaptive_quadrature,
      *this);
    collectively(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        projection.on_cell(c);
        projection.on_inner_edges(c);
      }
      for (const BoundaryEdge &edge : mesh.boundary_edges)
        if (problem.op.conditions[edge.boundary] != Condition::dirichlet &&
            mesh.coarse.axis.count(edge.boundary) == 0)
          projection.on_edge(edge);
    });
    if (problem.op.is_floating())
      charge_shift(sites, *this);

    // Poincare's inequality needs a misfit without a mean. What imbalance_bound() takes out for
    // that has the shape of 1 / det J, and its norm goes with the oscillation.
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
      if (const CellGeometry &cell = mesh.geometry(c); mean_errors[c] > 0)
        oscillation[c] +=
          sites.constant_of(c) * mean_errors[c] / std::sqrt(cell.area() * (1 - cell.distortion()));
  }
} // namespace midside
