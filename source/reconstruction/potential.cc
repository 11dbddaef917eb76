#include "reconstruction/potential.h"

#include "base/collective.h"
#include "base/gauss.h"
#include "base/text.h"

namespace midside
{
  namespace
  {
    const char *const jump_caveat =
      "The Dirichlet data jump, so the solution has no finite energy.";

    /** Whether n x n points on each triangle from an edge to the centre see all that A's own rule
     * does. */
    bool
    fans_resolve(const CellGeometry &cell,
                 const Formula &diffusion,
                 const Rule &own_rule,
                 const unsigned int n)
    {
      double expected = 0;
      for (const Sample &sample : own_rule)
        expected += sample.weight * (sample.data[0] + sample.data[2]);
      double found = 0;
      for (unsigned int e = 0; e < cell.n_corners; ++e)
      {
        const CellGeometry fan{{{cell.unit_on_edge(e, 0), cell.unit_on_edge(e, 1),
                                 cell.unit_centre(), cell.unit_centre()}},
                               3};
        for_gauss_points(fan, n, [&](const Point &in_fan, const double weight) {
          const Point unit = fan.map(in_fan);
          const Values a = diffusion({cell.map(unit), {}});
          found += weight * determinant(cell.jacobian(unit)) * (a[0] + a[2]);
        });
      }
      return std::abs(found - expected) <= 1e-8 * expected;
    }

    /** Its rule resolves the data of all potentials along the edge. */
    Formula
    joint_formula(const std::vector<const BoundaryData *> &data)
    {
      if (data.size() == 1)
        return data[0]->with_slope;
      std::vector<Expression> components = data[0]->with_slope.components();
      components.push_back(data[1]->with_slope.components()[1]);
      return Formula(data[0]->value.key(), components);
    }
  } // namespace

  Potential::Potential(const Space &conforming,
                       const Solution &solution,
                       const Problem &problem,
                       const NodeWeights &weights)
    : space(conforming)
    , data(*solution.data)
    , nodal(averaged(conforming, solution, weights))
  {
    const double jump = impose_dirichlet(space, problem, data, nodal);
    Interval range{infinity, -infinity};
    for (const double value : nodal)
      range = {std::min(range.low, value), std::max(range.high, value)};
    range = {mpi::min(range.low, space.mesh.communicator),
             mpi::max(range.high, space.mesh.communicator)};
    if (jump > 1e-10 * range.width() + 100 * epsilon * range.magnitude())
      caveats.emplace_back(jump_caveat);
  }

  std::vector<LiftSample>
  sample_lifts(const BoundaryEdge &edge,
               const Problem &problem,
               const std::vector<const Potential *> &potentials,
               const unsigned int degree,
               Sentences &caveats)
  {
    const Cell &own = potentials[0]->space.mesh.cells[edge.cell];
    const CellGeometry &cell = own.geometry;
    std::vector<const BoundaryData *> data;
    std::vector<CellFunction> functions;
    for (const Potential *potential : potentials)
    {
      data.push_back(&potential->data.boundary[edge.boundary][own.region]);
      functions.push_back(potential->space.function(edge.cell, potential->nodal));
    }
    if (problem.op.conditions[edge.boundary] != Condition::dirichlet ||
        std::all_of(data.begin(), data.end(),
                    [](const BoundaryData *given) { return given->value.is_constant(); }))
      return {};

    // The rule that the whole cell needs for A and det J tells how many points this part needs.
    const Formula &diffusion = problem.op.diffusion[own.region];
    const Rule for_diffusion =
      problem.accurate.on_cell(cell, diffusion, 2 * degree, Integrand::tensor);
    const unsigned int n = std::min(
      48U, degree + 1 + static_cast<unsigned int>(std::sqrt(for_diffusion.samples.size())));
    const Formula joint = joint_formula(data);
    const Rule rule = problem.accurate.on_edge(cell, edge.edge, joint, 2 * n - 2);
    if (rule.jumps[0])
      add_once(caveats, jump_caveat);
    else if (!rule.resolved)
      add_once(caveats, "The derivative of the Dirichlet data along some edge could not be "
                        "integrated accurately: it may not be square integrable.");

    const Point centre = cell.unit_centre();
    const Vector2 unit_edge = cell.unit_on_edge(edge.edge, 1) - cell.unit_on_edge(edge.edge, 0);
    const double length = cell.edge(edge.edge).norm();

    std::vector<LiftSample> samples;
    bool has_misfit = false;
    for (const Sample &on_edge : rule)
    {
      // The misfit of each potential, and its derivative by the edge's parameter.
      std::array<Point, 2> misfits;
      for (std::size_t p = 0; p < data.size(); ++p)
      {
        const Values given = data[p]->with_slope({on_edge.x, cell.normal(edge.edge)});
        const Jet jet = functions[p](on_edge.unit);
        misfits[p] = {given[0] - jet.value,
                      length * given[1] - jet.gradient * cell.edge(edge.edge)};
        has_misfit =
          has_misfit || std::abs(misfits[p][0]) >
                          100 * epsilon * (std::abs(given[0]) + length * std::abs(given[1]));
      }
      const Vector2 unit_ray = on_edge.unit - centre;
      for (const GaussPoint &q : gauss(n))
      {
        const Point unit = centre + q.t * unit_ray;
        const Vector2 ray = cell.jacobian(unit) * unit_ray;
        const Vector2 side = cell.jacobian(unit) * unit_edge;
        const double density = cross(ray, side);
        LiftSample &sample = samples.emplace_back();
        sample = {unit,
                  on_edge.weight / length * q.weight * q.t * density,
                  as_tensor(diffusion({cell.map(unit), {}})),
                  {}};
        for (std::size_t p = 0; p < data.size(); ++p)
          sample.lifts[p] = {q.t * misfits[p][0],
                             (misfits[p][0] * turned(side) - misfits[p][1] * turned(ray)) /
                               density};
      }
    }
    if (has_misfit && for_diffusion.is_composite &&
        !fans_resolve(cell, diffusion, for_diffusion, n))
      add_once(caveats, "The diffusion coefficient varies too sharply in a cell at the Dirichlet "
                        "boundary for the data there to be lifted accurately.");
    return samples;
  }
} // namespace midside
