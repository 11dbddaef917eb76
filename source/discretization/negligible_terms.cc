#include "discretization/negligible_terms.h"

#include "geometry/box.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>

namespace midside
{
  namespace
  {
    /** Its nodes are the cells and then the ground, and its links have resistances. */
    using ResistorNetwork = boost::adjacency_list<boost::vecS,
                                                  boost::vecS,
                                                  boost::undirectedS,
                                                  boost::no_property,
                                                  boost::property<boost::edge_weight_t, double>>;

    /** At most the integral of c0 over the cell, and of alpha0 over its boundary edges. */
    double
    leak_of(const CoarseCell &cell,
            const CellGeometry &geometry,
            const Operator &op,
            const Integrator &integrator)
    {
      const auto at_least = [](const QuadratureRule &rule) {
        return rule.has_error_bound() ? rule.integral() - rule.error.of_components[0] : 0;
      };
      double leak = at_least(integrator.for_moments(geometry, op.split.reaction[cell.region], 0));
      for (unsigned int i = 0; i < cell.n_corners; ++i)
        if (const unsigned int boundary = cell.boundaries[i]; boundary != no_index)
          leak += at_least(integrator.on_edge(geometry, cell.edge_number(i),
                                              op.split.transfer[boundary][cell.region], 0));
      return leak;
    }

    ResistorNetwork
    network_of(const CoarseMesh &mesh, const Operator &op)
    {
      const std::size_t ground = mesh.cells.size();
      ResistorNetwork network(ground + 1);
      const auto link = [&](const std::size_t a, const std::size_t b, const double resistance) {
        if (resistance > 0 && resistance < infinity)
          boost::add_edge(a, b, resistance, network);
      };
      const Integrator integrator;
      const std::vector<unsigned int> pieces = mesh.connected_components();
      std::vector<bool> is_held(*std::max_element(pieces.begin(), pieces.end()) + 1);
      std::vector<double> across(ground); // the resistance within each cell
      std::vector<double> to_edges(4 * ground);
      for (std::size_t c = 0; c < ground; ++c)
      {
        const CoarseCell &cell = mesh.cells[c];
        const CellGeometry geometry = mesh.geometry(cell);
        const double conductivity =
          integrator.on_cell(geometry, op.material[cell.region], 0, Integrand::tensor)
            .eigenvalues.low;
        for (unsigned int i = 0; i < cell.n_corners; ++i)
        {
          // From the cell to this edge. Near an axis, the edge itself may be the narrows.
          const double weight = std::min(op.weight(geometry.centre()),
                                         op.weight(geometry.on_edge(cell.edge_number(i), 0.5)));
          const double own =
            square(geometry.diameter() / 2) / (conductivity * weight * geometry.area());
          if (mesh.axis.count(cell.boundaries[i]) == 0)
            across[c] = std::max(across[c], own);
          to_edges[4 * c + i] = own;
          if (cell.boundaries[i] != no_index &&
              op.conditions[cell.boundaries[i]] == Condition::dirichlet)
          {
            link(c, ground, own);
            is_held[pieces[c]] = true;
          }
        }
      }
      mesh.for_inner_edges([&](const std::size_t one, const std::size_t other) {
        link(one / 4, other / 4, to_edges[one] + to_edges[other]);
      });
      for (std::size_t c = 0; c < ground; ++c)
        if (!is_held[pieces[c]])
          if (const double leak =
                leak_of(mesh.cells[c], mesh.geometry(mesh.cells[c]), op, integrator);
              leak > 0)
            link(c, ground, across[c] + 1 / leak);
      return network;
    }
  } // namespace

  NegligibleTerms::NegligibleTerms(const CoarseMesh &mesh, const Operator &op)
    : mesh(mesh)
    , op(op)
    , extent(
        std::hypot(bounding_box(mesh.vertices)[0].width(), bounding_box(mesh.vertices)[1].width()))
  {}

  double
  NegligibleTerms::transfer(const CoarseCell &cell) const
  {
    if (resistances.empty())
    {
      resistances.resize(mesh.cells.size() + 1);
      boost::dijkstra_shortest_paths_no_color_map(network_of(mesh, op), mesh.cells.size(),
                                                  boost::distance_map(resistances.data()));
    }
    constexpr double negligible_share = 1e-7;
    return negligible_share / resistances[&cell - mesh.cells.data()] / extent;
  }
} // namespace midside
