#include "postprocess/solution_fields.h"

#include "problem/diffusion.h"

namespace midside
{
  Fields
  solution_fields(const SolvedMesh &solved)
  {
    const Mesh &mesh = solved.mesh;
    const Solution &solution = solved.solution;
    const std::vector<Formula> &diffusion = solved.problem.op.material;
    Fields fields = {
      {"solution", false,
       [&](const unsigned int cell, const Point &unit) {
         return Point(solution.on(cell).value(unit), 0);
       }},
      {"region", false,
       [&, numbers = mesh.coarse.regions.numbers()](const unsigned int cell, const Point &) {
         return Point(static_cast<double>(numbers[mesh.cells[cell].region]), 0);
       }}};
    const bool is_scalar = std::all_of(diffusion.begin(), diffusion.end(), [](const Formula &a) {
      return a.components()[1].is(0) &&
             a.components()[0].operator->() == a.components()[2].operator->();
    });
    const std::vector<std::string> suffixes =
      is_scalar ? std::vector<std::string>{""} : std::vector<std::string>{"_11", "_12", "_22"};
    for (unsigned int i = 0; i < suffixes.size(); ++i)
      fields.push_back(
        {"diffusion" + suffixes[i], false, [&, i](const unsigned int cell, const Point &) {
           return Point(
             typical_diffusion(diffusion[mesh.cells[cell].region], mesh.geometry(cell))[i], 0);
         }});
    return fields;
  }
} // namespace midside
