#include "mesh/labels.h"

#include "base/text.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    using Conditions = std::vector<std::pair<unsigned int, Formula>>;

    Conditions
    parse_conditions(const std::string &text,
                     const Vocabulary &vocabulary,
                     const std::string &key,
                     Names &names)
    {
      Conditions conditions;
      for (const auto &[name, condition] : parse_named_values(text, key))
      {
        if (name.empty() || canonical(name) == "all" || canonical(name) == "rest")
          throw InputError(key,
                           in_quotes(condition) +
                             " needs a name other than 'all' and 'rest', as in 'name: condition'.");
        conditions.emplace_back(names.find_or_add(name),
                                Formula(key, {parse_expression(condition, vocabulary, key)}));
      }
      return conditions;
    }

    unsigned int
    first_match(const Conditions &conditions,
                const EvaluationPoint &where,
                const unsigned int otherwise)
    {
      for (const auto &[index, condition] : conditions)
        if (condition(where)[0] != 0)
          return index;
      return otherwise;
    }

    EvaluationPoint
    on_edge(const CoarseMesh &mesh, const CoarseCell &cell, const unsigned int i, const double t)
    {
      const Point &start = mesh.vertices[cell.vertices[i]];
      const Point &end = mesh.vertices[cell.next_vertex(i)];
      return {between(start, end, t), rotate_clockwise(end - start) / start.distance(end)};
    }

    bool
    region_is_inherited(const Conditions &regions,
                        const CellGeometry &cell,
                        const unsigned int otherwise,
                        const unsigned int n)
    {
      const auto region_at = [&](const double a, const double b) {
        return first_match(regions, {cell.map({a / n, b / n}), {}}, otherwise);
      };
      const unsigned int own = first_match(regions, {cell.centre(), {}}, otherwise);
      const double shift = cell.unit_centre()[0];
      for (unsigned int j = 0; j < n; ++j)
        for (unsigned int i = 0; i < (cell.is_triangle() ? n - j : n); ++i)
          if (region_at(i + shift, j + shift) != own ||
              (cell.is_triangle() && i + j + 1 < n &&
               region_at(i + 2 * shift, j + 2 * shift) != own))
            return false;
      return true;
    }

    void
    warn_of_unused(const Conditions &conditions, const Names &names, Messages &warnings)
    {
      for (const auto &[index, condition] : conditions)
        if (!names.is_used(index))
          add_once(warnings, condition.key() +
                               ": nothing in the start mesh meets the condition of " +
                               in_quotes(names.label(index)) + ".");
    }
  } // namespace

  Labels::Labels(const MeshParameters &parameters, const Vocabulary &constants, CoarseMesh &mesh)
    : regions(parse_conditions(
        parameters.regions, with_position(constants), "Mesh/Regions", mesh.regions))
    , boundaries(parse_conditions(parameters.boundaries,
                                  with_normal(with_position(constants)),
                                  "Mesh/Boundaries",
                                  mesh.boundaries))
  {}

  bool
  Labels::are_inherited(const CoarseMesh &mesh, const unsigned int n_refinements) const
  {
    const unsigned int n = 1U << n_refinements;
    for (const CoarseCell &cell : mesh.cells)
    {
      if (!regions.empty() && settled_regions.count(cell.region) == 0 &&
          !region_is_inherited(regions, mesh.straight_geometry(cell), cell.region, n))
        return false;
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        const auto boundary_at = [&](const double t) {
          return first_match(boundaries, on_edge(mesh, cell, i, t), cell.boundaries[i]);
        };
        for (unsigned int k = 0; k < n && cell.boundaries[i] != no_index; ++k)
          if (boundary_at((k + 0.5) / n) != boundary_at(0.5))
            return false;
      }
    }
    return true;
  }

  void
  Labels::apply(CoarseMesh &mesh, Messages &warnings) const
  {
    for (CoarseCell &cell : mesh.cells)
    {
      if (settled_regions.count(cell.region) == 0)
        cell.region =
          first_match(regions, {mesh.straight_geometry(cell).centre(), {}}, cell.region);
      mesh.regions.set_used(cell.region);
      for (unsigned int i = 0; i < cell.n_corners; ++i)
        if (unsigned int &boundary = cell.boundaries[i]; boundary != no_index)
        {
          boundary = first_match(boundaries, on_edge(mesh, cell, i, 0.5), boundary);
          mesh.boundaries.set_used(boundary);
        }
    }
    warn_of_unused(regions, mesh.regions, warnings);
    warn_of_unused(boundaries, mesh.boundaries, warnings);
  }

  void
  Labels::warn_of_missing_lines(const CoarseMesh &labelled, Messages &warnings) const
  {
    constexpr double inside = 1e-6;
    for (const CoarseCell &cell : labelled.cells)
    {
      const CellGeometry geometry = labelled.straight_geometry(cell);
      for (unsigned int i = 0; i < cell.n_corners; ++i)
      {
        const Point x = between(geometry.corners[i], geometry.centre(), inside);
        if (first_match(regions, {x, {}}, no_index) !=
            first_match(regions, {geometry.centre(), {}}, no_index))
          return warnings.push_back(
            "Mesh/Regions: a condition changes inside the cell around " +
            short_text(geometry.centre()) +
            ". A cell takes the region that holds at its centre, so the result is for another "
            "drawing. Add the missing line to X coordinates or Y coordinates.");
      }
    }
  }

  CoarseMesh
  Labels::tried_on(CoarseMesh mesh) const
  {
    Messages ignored;
    apply(mesh, ignored);
    return mesh;
  }

  void
  Labels::settle(const std::set<unsigned int> &these_regions,
                 const std::set<unsigned int> &these_boundaries,
                 const CoarseMesh &labelled,
                 CoarseMesh &mesh)
  {
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
    {
      const CoarseCell &model = labelled.cells[c];
      if (these_regions.count(model.region) + these_regions.count(mesh.cells[c].region) > 0)
        mesh.cells[c].region = model.region;
      for (unsigned int i = 0; i < model.n_corners; ++i)
        if (these_boundaries.count(model.boundaries[i]) > 0)
          mesh.cells[c].boundaries[i] = model.boundaries[i];
    }
    settled_regions.insert(these_regions.begin(), these_regions.end());
    regions.erase(std::remove_if(regions.begin(), regions.end(),
                                 [&](const auto &condition) {
                                   return these_regions.count(condition.first) > 0;
                                 }),
                  regions.end());
  }
} // namespace midside
