#include "reconstruction/offers.h"

#include "base/collective.h"
#include "discretization/traces.h"

namespace midside
{
  namespace
  {
    /** By the midpoint rule. */
    EdgeValues
    conducted_fluxes(const Solution &solution, const Sites &sites, const unsigned int c)
    {
      const Cell &cell = sites.mesh.cells[c];
      const CellFunction u = solution.on(c);
      const std::optional<Values> constant = sites.diffusion.constant(c);
      EdgeValues fluxes{};
      for (unsigned int e = 0; e < cell.geometry.n_corners; ++e)
      {
        // Just inside, since A may jump at the edge.
        constexpr double inside = 1e-6;
        const Point unit =
          between(cell.geometry.unit_on_edge(e, 0.5), cell.geometry.unit_centre(), inside);
        const Values a = constant
                           ? *constant
                           : sites.problem.op.diffusion[cell.region]({cell.geometry.map(unit), {}});
        fluxes[e] =
          rotate_clockwise(cell.geometry.tangent(e, 0.5)) * (as_tensor(a) * u(unit).gradient);
      }
      return fluxes;
    }

    std::vector<EdgeValues>
    one_sided_fluxes(const Solution &solution, const Sites &sites, const ProjectedData &data)
    {
      std::vector<EdgeValues> fluxes = solution.edge_fluxes;
      fluxes.resize(sites.mesh.n_owned);
      const auto is_strong = [](const Site &site) { return site.kind == Site::Kind::strong; };
      collectively(sites.mesh.communicator, [&] {
        for (unsigned int c = 0; c < sites.mesh.n_owned; ++c)
          if (const auto own = sites.of_cell(c);
              solution.edge_fluxes.empty() || std::any_of(own.begin(), own.end(), is_strong))
          {
            fluxes[c] = conducted_fluxes(solution, sites, c);
            // The network has the part of the flux that does not jump.
            if (const auto loads = data.inner_loads.find(c); loads != data.inner_loads.end())
              for (unsigned int e = 0; e < sites.mesh.n_corners; ++e)
                fluxes[c][e] -= loads->second.edge_fluxes[e];
          }
      });
      sites.mesh.exchange(fluxes);
      return fluxes;
    }
  } // namespace

  FluxNetwork
  offered_fluxes(const Solution &solution,
                 const Sites &sites,
                 const std::vector<double> &conductivity,
                 const ProjectedData &data)
  {
    const Mesh &mesh = sites.mesh;
    const std::vector<EdgeValues> one_sided = one_sided_fluxes(solution, sites, data);
    FluxNetwork network{std::vector<double>(mesh.facets.size()), {}, data.source_integrals};
    for (unsigned int f = 0; f < mesh.facets.size(); ++f)
    {
      const auto [first, second] = mesh.facets[f].sides;
      // Half a hanging edge has half of the coarse cell's flux.
      const double of_second =
        one_sided[second.cell][second.edge] / (mesh.facets[f].is_hanging() ? 2 : 1);
      // The error of A grad u goes with A, so the poorer conductor knows better.
      const double share =
        solution.space->element.has_edge_unknowns()
          ? 0.5
          : conductivity[second.cell] / (conductivity[first.cell] + conductivity[second.cell]);
      network.add_facet_flux(mesh, f,
                             share * one_sided[first.cell][first.edge] - (1 - share) * of_second);
    }
    for (const BoundaryEdge &edge : mesh.boundary_edges)
    {
      network.boundary_fluxes.push_back((sites.is_outlet(edge)
                                           ? one_sided[edge.cell]
                                           : data.flux[edge.cell].edge_fluxes)[edge.edge]);
      network.defects[edge.cell] += network.boundary_fluxes.back();
    }
    return network;
  }
} // namespace midside
