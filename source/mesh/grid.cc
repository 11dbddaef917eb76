#include "mesh/grid.h"

#include "base/text.h"
#include "formula/formula.h"
#include "mesh/grading.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    std::vector<double>
    parse_lines(const std::string &text, const Vocabulary &constants, const std::string &key)
    {
      std::vector<double> lines = parse_numbers(text, constants, key, {});
      if (lines.size() < 2 ||
          std::adjacent_find(lines.begin(), lines.end(), std::greater_equal<>()) != lines.end())
        throw InputError(key, in_quotes(text) + " must be two or more numbers in rising order, "
                                                "with commas between them. Decimals take a point.");
      return lines;
    }

    std::vector<double>
    subdivided(const std::vector<double> &lines, const double n)
    {
      std::vector<double> finer;
      for (std::size_t i = 0; i + 1 < lines.size(); ++i)
        for (unsigned int k = 0; k < n; ++k)
          finer.push_back(lines[i] + (lines[i + 1] - lines[i]) * k / n);
      finer.push_back(lines.back());
      return finer;
    }

    std::array<std::vector<double>, 2>
    grid_lines(const MeshParameters &parameters,
               const Vocabulary &constants,
               const MemoryLimit &limit)
    {
      std::array lines = {parse_lines(parameters.x_coordinates, constants, "Mesh/X coordinates"),
                          parse_lines(parameters.y_coordinates, constants, "Mesh/Y coordinates")};
      const std::string key = "Mesh/Subdivisions";
      std::vector<double> n = {1};
      if (is_drawing(parameters, constants))
        lines = graded(lines);
      else
        n = parse_numbers(parameters.subdivisions, constants, key, {1, 2});
      if (std::any_of(n.begin(), n.end(),
                      [](const double k) { return k < 1 || k != std::floor(k); }))
        throw InputError(key, in_quotes(parameters.subdivisions) +
                                " must be whole numbers from 1, or automatic.");
      limit.check_replicated(n.front() * n.back() *
                               static_cast<double>((lines[0].size() - 1) * (lines[1].size() - 1)),
                             key);
      return {{subdivided(lines[0], n.front()), subdivided(lines[1], n.back())}};
    }

    /** Names the edges that have no cell beyond them. */
    void
    name_boundaries(CoarseMesh &mesh, const std::size_t n_columns, const std::size_t n_rows)
    {
      for (const char *name : {"left", "right", "bottom", "top", "inner"})
        mesh.boundaries.add({name, std::to_string(mesh.boundaries.size())});
      constexpr std::array<unsigned int, 4> outer = {{2, 1, 3, 0}};
      constexpr unsigned int inner = 4;

      std::vector<bool> present(n_columns * n_rows);
      std::array<std::uint64_t, 2> low = {{n_columns, n_rows}};
      std::array<std::uint64_t, 2> high{};
      for (const CoarseCell &cell : mesh.cells)
      {
        const auto [i, j] = cell.index.position;
        present[j * n_columns + i] = true;
        low = {{std::min(low[0], i), std::min(low[1], j)}};
        high = {{std::max(high[0], i), std::max(high[1], j)}};
      }
      for (CoarseCell &cell : mesh.cells)
      {
        const auto [i, j] = cell.index.position;
        const std::size_t here = j * n_columns + i;
        const std::array<bool, 4> on_box = {{j == low[1], i == high[0], j == high[1], i == low[0]}};
        const std::array<std::size_t, 4> beyond = {
          {here - n_columns, here + 1, here + n_columns, here - 1}};
        for (unsigned int e = 0; e < 4; ++e)
          if (on_box[e] || !present[beyond[e]])
            cell.boundaries[e] = on_box[e] ? outer[e] : inner;
        cell.index.position = {{i - low[0], j - low[1]}};
      }
    }
  } // namespace

  bool
  is_drawing(const MeshParameters &parameters, const Vocabulary &constants)
  {
    // A constant of that name keeps its meaning.
    return parameters.file.empty() && canonical(parameters.subdivisions) == "automatic" &&
           constants.count(parameters.subdivisions) == 0;
  }

  CoarseMesh
  make_grid(const MeshParameters &parameters, const Vocabulary &constants, const MemoryLimit &limit)
  {
    const auto [x, y] = grid_lines(parameters, constants, limit);

    const Formula excluded("Mesh/Exclude",
                           {parse_expression(parameters.exclude.empty() ? "0" : parameters.exclude,
                                             with_position(constants), "Mesh/Exclude")});
    CoarseMesh mesh;
    mesh.regions.add({"domain", "0"});
    for (const double y_j : y)
      for (const double x_i : x)
        mesh.vertices.emplace_back(x_i, y_j);
    const unsigned int row = x.size();
    for (unsigned int j = 0; j + 1 < y.size(); ++j)
      for (unsigned int i = 0; i + 1 < row; ++i)
      {
        const unsigned int first = j * row + i;
        CoarseCell cell;
        cell.vertices = {{first, first + 1, first + row + 1, first + row}};
        cell.index.position = {{i, j}};
        check_cell(mesh.geometry(cell), "Mesh/X coordinates");
        if (excluded({mesh.geometry(cell).centre(), {}})[0] == 0)
          mesh.cells.push_back(cell);
      }
    if (mesh.cells.empty())
      throw InputError("Mesh/Exclude", "no cell is left. The condition is tested at the centres of "
                                       "the grid's cells, before any refinement.");
    name_boundaries(mesh, x.size() - 1, y.size() - 1);
    mesh.remove_unused_vertices();
    return mesh;
  }
} // namespace midside
