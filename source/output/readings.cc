#include "output/readings.h"

#include "base/collective.h"
#include "base/text.h"
#include "discretization/boundary_data.h"
#include "geometry/gauss.h"
#include "geometry/hull.h"

#include <deal.II/numerics/rtree.h>

#include <boost/serialization/array.hpp>
#include <boost/serialization/vector.hpp>

namespace midside
{
  namespace
  {
    /** A value and its place, in that order, so that ties do not depend on the ranks. */
    using PlacedValue = std::array<double, 3>;

    /** Of one part of the boundary. */
    struct BoundaryReading
    {
      double flux = 0;
      PlacedValue lowest = {{infinity, 0, 0}};
      PlacedValue highest = {{-infinity, 0, 0}};

      void
      add(const BoundaryReading &other)
      {
        flux += other.flux;
        lowest = std::min(lowest, other.lowest);
        highest = std::max(highest, other.highest);
      }

      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &flux &lowest &highest;
      }
    };

    double
    flux_through(const BoundaryEdge &edge, const SolvedMesh &solved, const BestFields &fields)
    {
      const Operator &op = solved.problem.op;
      const Integrator &integrator = solved.problem.error_quadrature;
      const Cell &own = solved.mesh.cells[edge.cell];
      const CellGeometry &cell = own.geometry;
      const Condition condition = op.conditions[edge.boundary];
      if (condition == Condition::neumann ||
          (condition == Condition::robin && !fields.is_equilibrated))
        return integrator
                 .on_edge(cell, edge.edge, boundary_data(solved.problem.data, own, edge.edge).value,
                          0)
                 .integral() -
               integrator.on_edge(cell, edge.edge, op.robin_coefficient[edge.boundary], 2)
                 .integrate([&](const QuadraturePoint &alpha) {
                   return alpha.value() * fields.value.value(edge.cell, alpha.unit)[0];
                 });
      if (!fields.is_equilibrated && !solved.solution.edge_fluxes.empty())
        return solved.solution.edge_fluxes[edge.cell][edge.edge];
      double sum = 0;
      for (const GaussPoint &q : gauss(3))
        sum += q.weight * op.weight(cell.on_edge(edge.edge, q.t)) *
               (rotate_clockwise(cell.tangent(edge.edge, q.t)) *
                fields.flux.value(edge.cell, cell.unit_on_edge(edge.edge, q.t)));
      return sum;
    }

    BoundaryReading
    read_edge(const BoundaryEdge &edge, const SolvedMesh &solved, const BestFields &fields)
    {
      constexpr unsigned int n_intervals = 16;
      constexpr double inside = 1e-10; // the data may jump at an end
      const Cell &cell = solved.mesh.cells[edge.cell];
      const bool is_given = solved.problem.op.conditions[edge.boundary] == Condition::dirichlet;
      const Formula &given = boundary_data(solved.problem.data, cell, edge.edge).value;
      const Subcell side(cell.geometry, edge.edge);
      BoundaryReading reading{flux_through(edge, solved, fields)};
      for (unsigned int i = 0; i <= n_intervals; ++i)
      {
        const double t = 1. * i / n_intervals;
        const Point x = cell.geometry.on_edge(edge.edge, t);
        // The data may have no finite value at a single place.
        const double of_data =
          is_given
            ? given.unchecked(side.evaluation_point({std::clamp(t, inside, 1 - inside), 0}))[0]
            : std::nan("");
        const double value =
          std::isfinite(of_data)
            ? of_data
            : fields.value.value(edge.cell, cell.geometry.unit_on_edge(edge.edge, t))[0];
        reading.add({0, {{value, x[0], x[1]}}, {{value, x[0], x[1]}}});
      }
      return reading;
    }

    /** A mesh file's group has a number too, which counts only where it has no name. */
    std::vector<std::string>
    spoken_names(const std::vector<std::string> &names)
    {
      std::vector<std::string> words;
      std::copy_if(names.begin(), names.end(), std::back_inserter(words),
                   [](const std::string &name) { return !to_number(name); });
      return words.empty() ? names : words;
    }
  } // namespace

  BestFields::BestFields(const SolvedMesh &solved, const Fields &fields)
    : flux{"flux", true, [solved](const unsigned int c, const Point &unit) {
             const Cell &cell = solved.mesh.cells[c];
             constexpr double inside = 1e-6; // A may jump at an edge
             const Point x = cell.geometry.map(between(unit, cell.geometry.unit_centre(), inside));
             return as_tensor(solved.problem.op.material[cell.region].unchecked({x, {}})) *
                    solved.solution.on(c)(unit).gradient;
           }}
  {
    for (const Field &field : fields)
    {
      if (field.name == "enhanced_solution" || (field.name == "solution" && !is_enhanced))
        value = field;
      if (field.name == "equilibrated_flux")
        flux = field;
      is_enhanced = value.name == "enhanced_solution";
      is_equilibrated = flux.name == "equilibrated_flux";
    }
  }

  std::vector<BoundaryResult>
  read_boundaries(const SolvedMesh &solved, const BestFields &fields)
  {
    const Mesh &mesh = solved.mesh;
    const Names &boundaries = mesh.coarse.boundaries;
    std::vector<BoundaryReading> own(boundaries.size());
    collectively(mesh.communicator, [&] {
      for (const BoundaryEdge &edge : mesh.boundary_edges)
        if (mesh.coarse.axis.count(edge.boundary) == 0)
          own[edge.boundary].add(read_edge(edge, solved, fields));
    });
    const auto by_rank = mpi::all_gather(mesh.communicator, own);
    std::vector<std::string> names;
    std::map<std::string, BoundaryReading> by_name;
    for (unsigned int b = 0; b < boundaries.size(); ++b)
      for (const std::vector<BoundaryReading> &readings : by_rank)
        for (const std::string &name : spoken_names(boundaries.names_of(b)))
          if (readings[b].lowest[0] < infinity)
          {
            add_once(names, name);
            by_name[name].add(readings[b]);
          }
    std::vector<BoundaryResult> results;
    for (const std::string &name : names)
    {
      const auto &[flux, lowest, highest] = by_name[name];
      results.push_back(
        {name, flux, {lowest[0], lowest[1], lowest[2]}, {highest[0], highest[1], highest[2]}});
    }
    return results;
  }

  std::vector<double>
  read_points(const Mesh &mesh, const Field &field, const std::vector<Point> &points)
  {
    constexpr double on_edge = 1e-9; // so that a line along the boundary has its values
    const auto tree = dealii::pack_rtree_of_indices(points);
    std::vector<double> sums(points.size());
    std::vector<double> counts(points.size());
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
    {
      const CellGeometry &cell = mesh.geometry(c);
      const auto [x, y] = box_around(cell);
      const double slack = on_edge * cell.diameter() + 64 * epsilon * cell.corners[0].norm();
      const dealii::BoundingBox<2> box(
        {Point(x.low - slack, y.low - slack), Point(x.high + slack, y.high + slack)});
      for (auto i = tree.qbegin(boost::geometry::index::intersects(box)); i != tree.qend(); ++i)
        if (cell.signed_distance(points[*i]) <= slack)
        {
          sums[*i] += field.value(c, cell.unit_point(points[*i]))[0];
          counts[*i] += 1;
        }
    }
    mpi::sum(sums, mesh.communicator, sums);
    mpi::sum(counts, mesh.communicator, counts);
    for (std::size_t i = 0; i < sums.size(); ++i)
      sums[i] = counts[i] > 0 ? sums[i] / counts[i] : std::numeric_limits<double>::quiet_NaN();
    return sums;
  }
} // namespace midside
