#include "reconstruction/imbalance.h"

#include "base/collective.h"

namespace midside
{
  namespace
  {
    /** At least the energy of a unit flux that passes through an owned cell, or ends there. */
    double
    resistance_of(const Sites &sites, const unsigned int c)
    {
      const Cell &own = sites.mesh.cells[c];
      const CellGeometry &cell = own.geometry;
      // That of the Raviart-Thomas field of one edge.
      double resistance = square(cell.diameter()) /
                          (3 * cell.determinants().low * sites.diffusion.lowest_eigenvalue(c));
      if (sites.problem.op.touches_axis(cell))
      {
        // That field does not vanish on the axis. But the flux only meets the difference between a
        // function's means on the edge and in the cell.
        double of_edges = 0;
        for (unsigned int e = 0; e < cell.n_corners; ++e)
          if (sites.mesh.coarse.axis.count(own.boundaries[e]) == 0)
            of_edges = std::max(of_edges, sites.constant_of(c, e) / std::sqrt(cell.speeds(e).low));
        resistance = square(of_edges + sites.constant_of(c) /
                                         std::sqrt(cell.area() * (1 - cell.distortion())));
      }
      for (const Site &site : sites.of_cell(c))
        if (site.kind == Site::Kind::strong)
          resistance += site.resistance().high * site.density.high / site.measure;
      return resistance;
    }
  } // namespace

  double
  imbalance_bound(const FluxTree &tree,
                  const Sites &sites,
                  const std::vector<double> &errors,
                  const double negligible)
  {
    const Mesh &mesh = tree.mesh;
    FluxNetwork network{std::vector<double>(mesh.facets.size()),
                        std::vector<double>(mesh.boundary_edges.size()), errors};
    tree.balance(network);

    // A source may also enter through a Neumann edge.
    std::vector<double> through = errors;
    std::vector<double> hanging(mesh.n_owned);
    for (std::size_t f = 0; f < mesh.facets.size(); ++f)
      if (const Facet &facet = mesh.facets[f];
          mesh.is_owned(facet.sides[1].cell) && facet.is_hanging())
        hanging[facet.sides[1].cell] += std::abs(network.facet_fluxes[f]);
    mesh.exchange(hanging);
    for (std::size_t f = 0; f < mesh.facets.size(); ++f)
      for (const CellEdge &side : mesh.facets[f].sides)
        if (mesh.is_owned(side.cell))
        {
          // Unequal fluxes through the halves of a hanging edge give all three cells an edge bubble
          // (see CellFlux) of half their sum at most. Its field is below 8 times that of a unit
          // flux.
          const Facet &facet = mesh.facets[f];
          through[side.cell] += std::abs(network.facet_fluxes[f]) +
                                (facet.is_hanging() ? 4 * hanging[facet.sides[1].cell] : 0);
        }
    for (std::size_t b = 0; b < mesh.boundary_edges.size(); ++b)
      through[mesh.boundary_edges[b].cell] += std::abs(network.boundary_fluxes[b]);

    double energy = 0;
    double resistance = 0;
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
    {
      const double of_cell = resistance_of(sites, c);
      energy += square(through[c]) * of_cell;
      resistance += of_cell;
    }
    // At worst, all sources enter and leave every cell.
    const double total =
      mpi::sum(std::accumulate(errors.begin(), errors.end(), 0.), mesh.communicator);
    const double on_any_tree = 3 * total * std::sqrt(mpi::sum(resistance, mesh.communicator));
    return std::max(std::sqrt(mpi::sum(energy, mesh.communicator)),
                    std::min(on_any_tree, negligible));
  }
} // namespace midside
