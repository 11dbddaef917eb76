// Random meshes, curves, hanging nodes, elements, tensors, terms of lower order, boundaries,
// geometries, solutions and solver tolerances: every bound must hold, and what it is built from
// must be admissible. MIDSIDE_PROPERTY_CASES sets how many, and MIDSIDE_PROPERTY_FIRST the first
// seed.

#include "admissibility.h"
#include "drawn_meshes.h"
#include "driver/setup.h"
#include "output/row.h"
#include "output/verdict.h"
#include "support.h"

namespace midside::test
{
  namespace
  {
    /** From 1e-8 to 1e8: constant, variable, or zero on a part. */
    std::string
    draw_coefficient(Random &random, const std::string &up)
    {
      // The bounds have the most to do where a term is about as strong as diffusion.
      const std::string exponent =
        random.chance(0.5) ? random.number(-8, 8) : random.number(0, 2.5);
      return "10^" + exponent +
             random.pick({"", "", "", " * (2 + sin(3*x + " + up + "))", " * x^2", " * (x > 0.5)",
                          " * (x + " + up + " > 0.8)", " * max(" + up + " - 0.4, 0)"});
    }

    /** With the signs that the theorem needs. A flow leaves on the right and at the top. */
    void
    draw_lower_order(Random &random,
                     const std::string &up,
                     const bool is_axisymmetric,
                     Settings &settings)
    {
      const bool convects = random.chance(0.3);
      const std::string speed = "10^" + random.number(-2, 3);
      std::string reaction = random.chance(0.6) ? draw_coefficient(random, up) : "0";
      if (convects)
      {
        // With an upper bound for div b / 2, in units of the speed.
        using Flow = std::array<std::string, 3>;
        const std::vector<Flow> flows =
          is_axisymmetric ? std::vector<Flow>{{{"x", "0.5", "1"}},
                                              {{"x", "0.6 - 0.1*y", "1"}},
                                              {{"x * (1 + 0.1*sin(y))", "0.5", "1.2"}}}
                          : std::vector<Flow>{{{"1", "0.5", "0"}},
                                              {{"1.5 + 0.4*sin(3*y)", "0.5 + 0.3*cos(x)", "0"}},
                                              {{"2 - 0.5*x", "0.5", "0"}},
                                              {{"1 + x", "0.5", "0.5"}}};
        const Flow &flow = flows[random.below(flows.size())];
        settings.push_back("Problem/Convection=" + speed + "*(" + flow[0] + "), " + speed + "*(" +
                           flow[1] + ")");
        reaction += " + " + flow[2] + "*" + speed;
        settings.push_back("Solver/Method=" + random.pick({"automatic", "direct"}));
      }
      settings.push_back("Problem/Reaction=" + reaction);

      // The right side holds the solution's level, should all else vanish.
      std::array<std::string, 3> conditions;
      const double share_of_dirichlet = random.chance(0.4) ? 0 : 0.4;
      for (const std::string side : {"rest", "right", "bottom", "top", "inner"})
      {
        const bool may_flow_in = convects && side != "right" && side != "top";
        if (random.chance(share_of_dirichlet))
          conditions[0] += side + ": exact;";
        else if (!may_flow_in && random.chance(0.4) && (side != "right" || reaction != "0"))
          conditions[1] += side + ": exact;";
        else
          conditions[2] += side + ": " + draw_coefficient(random, up) +
                           (may_flow_in ? " + 2*" + speed : "") +
                           (side == "right" ? " + 1e-8" : "") + ", exact;";
      }
      settings.insert(settings.end(),
                      {"Problem/Dirichlet=" + conditions[0], "Problem/Neumann=" + conditions[1],
                       "Problem/Robin=" + conditions[2]});
    }

    void
    draw_problem(Random &random,
                 const std::string &across,
                 const std::string &up,
                 const std::string &level_of_interface,
                 const bool is_plane_diffusion,
                 Settings &settings)
    {
      // A polynomial leaves little oscillation, which could hide a bound that is too small.
      const std::string wave =
        random.chance(0.3)
          ? "(" + random.number(-2, 2) + "*x^2*" + up + " + " + random.number(1, 2) + "*" + up +
              "^2 + x^3)"
          : "exp(" + random.number(-1, 1) + "*x) * sin(" + random.number(1, 5) + "*" + across +
              " + " + random.number(1, 5) + "*" + up + " + " + random.number(0, 3) + ")";
      const std::string variation = random.chance(0.3) ? " * (2 + sin(3*x - " + up + "))" : "";
      const std::array<std::string, 3> a = {{random.number(1, 10) + variation,
                                             random.chance(0.7) ? random.number(-0.9, 0.9) : "0",
                                             random.number(1, 3)}};
      const double kind = random.real(0, 1);
      const bool is_singular = kind < 0.15 && is_plane_diffusion;
      if (is_singular) // at a corner, with data that are not smooth along the boundary
        settings.push_back("Problem/Exact solution=r^a * cos(a*atan2(y, x) + " +
                           random.number(0, 1) + ")");
      else if (kind < 0.45) // two materials: the solution vanishes between them, and its flux is
                            // continuous
        settings.insert(settings.end(),
                        {"Mesh/Regions=other: x > 0.5",
                         "Problem/Diffusion=other: k*" + a[0] + ", k*" + a[1] + ", k*" + a[2] +
                           "; rest: " + joined({a.begin(), a.end()}),
                         "Problem/Exact solution=other: " + level_of_interface + " * " + wave +
                           " / k; rest: " + level_of_interface + " * " + wave});
      else
        settings.insert(settings.end(),
                        {"Problem/Diffusion=" + joined({a.begin(), a.end()}),
                         "Problem/Exact solution=" + random.number(-5, 5) + " + " + wave});
      settings.emplace_back(is_singular ? "Problem/Source=0" : "Problem/Source=exact");
      settings.push_back("Problem/Constants=k = 10^" + random.number(-4, 4) +
                         ", a = " + random.number(0.7, 1.5));

      std::array<std::string, 2> conditions;
      for (const std::string side : {"rest", "right", "bottom", "top", "inner"})
        conditions[random.chance(0.5) ? 0 : 1] += side + ": exact;";
      settings.insert(settings.end(),
                      {"Problem/Dirichlet=" + conditions[0], "Problem/Neumann=" + conditions[1]});
    }

    /** On a grid, or else on the @p geometry file that draw_geometry() has filled. */
    Settings
    draw_case(const unsigned int seed, const std::string &geometry)
    {
      const bool is_curved = !geometry.empty();
      Random random(seed);
      const std::string element = element_names()[seed % element_names().size()];
      const std::string stretch =
        is_curved ? "1" : random.pick({"1", "1", "1", "0.3", "0.05", "4"});
      const std::string shear =
        !is_curved && stretch == "1" && random.chance(0.5) ? random.number(0, 0.5) : "0";
      // A third of the cases each: plane diffusion, terms of lower order, and the axis with or
      // without.
      const unsigned int family = seed / 48 % 3;
      const bool has_ainsworth =
        family == 0 && (element == "crouzeix_raviart" || element.rfind("rotated_q1", 0) == 0);
      Settings settings = {
        "Discretization/Element=" + element,
        "Mesh/Seed=" + std::to_string(seed),
        "Mesh/Diagonals=" + random.pick({"rising", "falling", "radial"}),
        "Mesh/Distortion=" + random.pick({"0", "0.1", shear == "0" ? "0.25" : "0.15"}),
        "Mesh/Transformation=x + " + shear + "*y, " + stretch + "*y",
        "Estimation/Estimators=certificate, enhanced, goal_interval" +
          std::string(has_ainsworth ? ", ainsworth" : ""),
        "Estimation/Descent steps=" + random.pick({"automatic", "automatic", "0", "1", "3", "30"}),
        "Estimation/Vertex weights=" + random.pick({"diffusion", "equal"}),
        "Solver/Tolerance=" + random.pick({"automatic", "1e-4", "1e-2", "1e-1", "0.9"}),
        "Solver/Method=" + random.pick({"automatic", "multigrid", "ml", "direct"}),
        "Discretization/Quadrature points=automatic",
        "Goal/Quantity=" + random.pick({"integral", "mean", "flux", "boundary_mean"}),
        "Goal/Boundary=all",
        "Goal/Weight=" + random.pick({"1", "2 + sin(3*x + y)"})};
      if (random.chance(0.3))
        settings.insert(settings.end(),
                        {"Mesh/Subdivisions=4, 3",
                         "Mesh/Exclude=" + random.pick({"x > 0.5 && y > 0.6",
                                                        "abs(x - 0.4) + abs(y - 0.5) < 0.1"})});
      else
        settings.push_back("Mesh/Subdivisions=" + random.pick({"2, 1", "2, 2", "4, 3", "2, 5"}));
      const std::string up = "(y/" + stretch + ")";
      const std::string across = "(x - " + shear + "*y/" + stretch + ")";
      const auto [centre, radius] = RoundInclusion(seed);
      const std::string circle =
        "((x - " + exact_text(centre[0]) + ")^2 + (y - 0.55)^2 - " + exact_text(radius) + "^2)";
      draw_problem(random, across, up, is_curved ? circle : "(" + across + " - 0.5)", family == 0,
                   settings);
      if (is_curved)
        settings.insert(settings.end(), {"Mesh/File=" + geometry, "Mesh/Regions=",
                                         "Mesh/Transformation=", "Mesh/Distortion=0"});
      if (family == 2)
        settings.emplace_back("Problem/Geometry=axisymmetric");
      if (family == 1 || (family == 2 && random.chance(0.7)))
        draw_lower_order(random, up, family == 2, settings);
      return settings;
    }

    /** The goal of the exact solution, which for a floating problem has the mean 0. */
    double
    exact_goal(const Mesh &mesh, const Problem &problem, const Goal &goal)
    {
      const auto measure = [&](const QuadraturePoint &point) {
        return point.weight * (problem.op.is_axisymmetric ? 2 * pi * point.x[0] : 1);
      };
      std::vector<double> sums(5); // of w u, w, u, 1, and the flux
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
        for (const QuadraturePoint &u : problem.adaptive_quadrature.on_cell(
               mesh.geometry(c), problem.exact[mesh.cells[c].region].value, 20))
        {
          const double w = goal.region_weights[mesh.cells[c].region]({u.x, {}})[0];
          sums[0] += measure(u) * w * u.value();
          sums[1] += measure(u) * w;
          sums[2] += measure(u) * u.value();
          sums[3] += measure(u);
        }
      for (const BoundaryEdge &edge : mesh.boundary_edges)
      {
        const Cell &cell = mesh.cells[edge.cell];
        for (const QuadraturePoint &u : problem.adaptive_quadrature.on_edge(
               cell.geometry, edge.edge, problem.exact[cell.region].with_gradient, 20))
        {
          const double w = goal.trace_weights[edge.boundary]({u.x, {}})[0];
          sums[0] += measure(u) * w * u.value();
          sums[1] += measure(u) * w;
          sums[4] += measure(u) * goal.boundary_weights[edge.boundary]({u.x, {}})[0] *
                     (cell.geometry.normal(edge.edge, u.along) *
                      as_tensor(problem.op.material[cell.region]({u.x, {}})) *
                      Point(u.values[1], u.values[2]));
        }
      }
      mpi::sum(sums, mesh.communicator, sums);
      const double integral =
        sums[0] - (problem.op.is_floating() ? sums[1] * sums[2] / sums[3] : 0);
      const bool is_mean = goal.kind == Goal::Kind::mean || goal.kind == Goal::Kind::boundary_mean;
      return sums[4] + integral / (is_mean ? sums[1] : 1);
    }

    /** Returns how many of its facets hang. */
    unsigned int
    expect_round_interface(const Mesh &mesh, const RoundInclusion &inclusion)
    {
      unsigned int n_hanging = 0;
      for (const Facet &facet : mesh.facets)
        if (mesh.cells[facet.sides[0].cell].region != mesh.cells[facet.sides[1].cell].region)
        {
          n_hanging += facet.is_hanging() ? 1 : 0;
          for (const auto &[c, e] : facet.sides)
            for (const double t : {0., 0.3, 0.5})
              EXPECT_NEAR(mesh.geometry(c)
                            .map(mesh.geometry(c).unit_on_edge(e, t))
                            .distance(inclusion.centre),
                          inclusion.radius, 1e-14);
        }
      return mpi::sum(n_hanging, mesh.communicator);
    }

    /** Counts the hanging facets on the interface of a curved case. */
    void
    check_case(const unsigned int seed, unsigned int *n_curved_hanging = nullptr)
    {
      const ScratchFiles scratch;
      const std::string script = n_curved_hanging != nullptr ? draw_geometry(seed) : "";
      SCOPED_TRACE(script);
      const Settings settings =
        draw_case(seed, script.empty() ? "" : scratch.write("drawn.geo", script));
      SCOPED_TRACE("seed " + std::to_string(seed) + ": --set '" + joined(settings, "' --set '") +
                   "'");
      midside::Setup setup(example("", settings), MPI_COMM_WORLD);
      refine_at_random(setup.forest, seed);
      Cycle cycle(setup.description, setup.forest.triangulation(), setup.solver,
                  setup.reconstruction);
      if (n_curved_hanging != nullptr)
        *n_curved_hanging += expect_round_interface(cycle.mesh, RoundInclusion(seed));
      cycle.assemble();
      cycle.solve();
      Evaluation evaluation = setup.evaluate(cycle, 0);
      postprocess(cycle, evaluation);

      const Row row = row_of(evaluation.results);
      EXPECT_EQ(row.at("guaranteed"), 1) << joined(assumptions_of(evaluation.results[0]));
      const double error = bounded_error(row);
      EXPECT_LE(row.at("lower_bound"), error);
      EXPECT_GE(row.at("upper_bound"), error);
      EXPECT_GE(row.at("enhanced_bound"), row.at("enhanced_error"));
      EXPECT_GE(row.find("ainsworth").value_or(infinity), row.at("error_energy"));
      // Some goals are exact, such as the flux through the whole boundary. Their interval is a
      // point, which the integral here can meet only to its own accuracy.
      const double goal =
        exact_goal(cycle.mesh, setup.description.problem, setup.description.goals[0]);
      const double accuracy = 1e-8 * (1 + std::abs(goal));
      EXPECT_LE(row.at("goal_lower"), goal + accuracy);
      EXPECT_GE(row.at("goal_upper"), goal - accuracy);

      Reconstructor reconstructor(cycle.solved(), cycle.conforming,
                                  {setup.reconstruction.vertex_weights, 4}, setup.solver);
      const AdmissiblePair &best = reconstructor.best_pair();
      expect_admissible(best, reconstructor.sites());
      if (!setup.description.problem.op.has_convection)
      {
        const Certificate certificate = reconstructor.certify();
        expect_admissible(
          {best.potential, certificate.equilibration, best.streams, certificate.stream},
          reconstructor.sites());
      }
    }
  } // namespace

  TEST(Property, TheFluxIntoAHoleKeepsOffTheAxis)
  {
    check_case(1138);
  }

  TEST(Property, BoundsHoldAndReconstructionsAreAdmissible)
  {
    const unsigned int first = setting("MIDSIDE_PROPERTY_FIRST", 0);
    const unsigned int end = first + setting("MIDSIDE_PROPERTY_CASES", 288);
    for (unsigned int seed = first; seed < end && !on_any_rank(HasFailure(), MPI_COMM_WORLD);
         ++seed)
      check_case(seed);
  }

  TEST(Property, CurvesChangeNothingInThat)
  {
    // These cases are larger. The stride has no factor in common with the periods of the seed.
    constexpr unsigned int stride = 13;
    const unsigned int first = setting("MIDSIDE_PROPERTY_FIRST", 0);
    const unsigned int end = first + setting("MIDSIDE_PROPERTY_CASES", 288);
    unsigned int n_hanging = 0;
    for (unsigned int seed = first; seed < end && !on_any_rank(HasFailure(), MPI_COMM_WORLD);
         seed += stride)
      check_case(seed, &n_hanging);
    EXPECT_TRUE(n_hanging > 0 || end < first + 48);
  }
} // namespace midside::test
