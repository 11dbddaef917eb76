#include "mesh/interfaces.h"

namespace midside
{
  std::vector<Facet>
  interfaces(const Mesh &mesh, const std::function<bool(unsigned int, unsigned int)> &differ)
  {
    // By the edges of the second cells, whose owners see both halves.
    std::vector<std::array<bool, 4>> is_interface(mesh.cells.size());
    for (const Facet &facet : mesh.facets)
      is_interface[facet.sides[1].cell][facet.sides[1].edge] |=
        differ(mesh.cells[facet.sides[0].cell].region, mesh.cells[facet.sides[1].cell].region);
    mesh.exchange(is_interface);
    std::vector<Facet> found;
    std::copy_if(
      mesh.facets.begin(), mesh.facets.end(), std::back_inserter(found),
      [&](const Facet &facet) { return is_interface[facet.sides[1].cell][facet.sides[1].edge]; });
    return found;
  }
} // namespace midside
