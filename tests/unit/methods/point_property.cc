// Random points on vertices, edges, interfaces, boundaries and the borders between ranks, and a
// hair beside them, on random meshes: each interval must hold the value of a closed form. The
// environment chooses the cases, as it does for property.cc.

#include "base/collective.h"
#include "drawn_meshes.h"
#include "driver/setup.h"
#include "output/goal_table.h"
#include "output/list_verdict.h"

#include <boost/serialization/array.hpp>
#include <boost/serialization/vector.hpp>

namespace midside::test
{
  namespace
  {
    /**
     * u = 2 + level * sin(a x + b y + c) / k, where the level vanishes between the two materials,
     * and k is 1 outside the region `other`. So u and its flux are continuous. About an axis, x^2
     * takes the place of x, or is a factor, so that u has no cone there.
     */
    struct TwoMaterials
    {
      TwoMaterials(Random &random,
                   const std::optional<RoundInclusion> &inclusion,
                   const bool is_axisymmetric)
        : is_axisymmetric(is_axisymmetric)
        , inclusion(inclusion)
        , contrast(random.chance(0.2) ? 1 : std::pow(10, random.real(-1.5, 3)))
        , wave{{random.real(1, 3), random.real(1, 3), random.real(0, 3)}}
      {}

      double
      operator()(const Point &x) const
      {
        const double level = inclusion
                               ? x.distance_square(inclusion->centre) - square(inclusion->radius)
                               : 0.25 - square(x[0]);
        return 2 + (is_ring() ? square(x[0]) : 1) * level *
                     std::sin(wave[0] * std::pow(x[0], is_axisymmetric ? 2 : 1) + wave[1] * x[1] +
                              wave[2]) /
                     (level < 0 ? contrast : 1);
      }

      std::string
      formula() const
      {
        const std::string level = inclusion ? "((x - " + exact_text(inclusion->centre[0]) +
                                                ")^2 + (y - 0.55)^2 - " +
                                                exact_text(inclusion->radius) + "^2)"
                                            : "(0.25 - x^2)";
        const std::string u = (is_ring() ? "2 + x^2 * " : "2 + ") + level + " * sin(" +
                              exact_text(wave[0]) + (is_axisymmetric ? "*x^2 + " : "*x + ") +
                              exact_text(wave[1]) + "*y + " + exact_text(wave[2]) + ")";
        return "other: " + u + " / k; rest: " + u;
      }

      bool
      is_ring() const
      {
        return is_axisymmetric && inclusion && inclusion->centre[0] != 0;
      }

      bool is_axisymmetric;
      std::optional<RoundInclusion> inclusion;
      double contrast;
      std::array<double, 3> wave;
    };

    Settings
    draw_point_case(Random &random,
                    const unsigned int seed,
                    const TwoMaterials &u,
                    const std::string &geometry)
    {
      const bool is_axisymmetric = u.is_axisymmetric;
      const std::string a = is_axisymmetric || random.chance(0.5) ? "1, 0, 1" : "2, 0.7, 1";
      const std::vector<std::string> entries = split(a, ',');
      std::array<std::string, 3> conditions = {
        {"", "", "right: 10^" + random.number(-1, 3) + ", exact;"}};
      for (const std::string side : {"rest", "bottom", "top"})
        if (const unsigned int kind = random.below(3); kind < 2)
          conditions[kind] += side + ": exact;";
        else
          conditions[kind] += side + ": " + random.pick({"0.3", "5 + 4*x", "300"}) + ", exact;";
      Settings settings = {
        "Discretization/Element=" + element_names()[seed % element_names().size()],
        "Problem/Geometry=" + std::string(is_axisymmetric ? "axisymmetric" : "plane"),
        "Problem/Constants=k = " + exact_text(u.contrast),
        "Problem/Diffusion=other: k*" + joined(entries, ", k*") + "; rest: " + a,
        "Problem/Exact solution=" + u.formula(),
        "Problem/Source=exact",
        "Problem/Dirichlet=" + conditions[0],
        "Problem/Neumann=" + conditions[1],
        "Problem/Robin=" + conditions[2],
        "Estimation/Descent steps=" + random.pick({"automatic", "automatic", "automatic", "1"}),
        "Solver/Tolerance=" + random.pick({"automatic", "automatic", "1e-2"})};
      if (!geometry.empty())
        settings.push_back("Mesh/File=" + geometry);
      else
        settings.insert(settings.end(),
                        {"Mesh/Subdivisions=4, 3", "Mesh/Initial refinement=1",
                         "Mesh/Regions=other: x > 0.5", "Mesh/Seed=" + std::to_string(seed),
                         "Mesh/Distortion=" + random.pick({"0", "0.2"}),
                         "Mesh/Exclude=" + random.pick({"", "x > 0.5 && y > 0.6"})});
      return settings;
    }

    enum class Place
    {
      inner_edge,
      boundary,
      interface,
      rank_border
    };

    /** A point on an edge of that kind or at its end, then the centre of its cell. Collective. */
    std::optional<std::array<Point, 2>>
    draw_on_edge(Random &random, const Mesh &mesh, const Place place)
    {
      const double t = std::array{0., 0.5, 1., random.real(0, 1)}[random.below(4)];
      std::vector<std::array<Point, 2>> own;
      const auto add = [&](const CellEdge &side) {
        if (const CellGeometry &cell = mesh.geometry(side.cell); mesh.is_owned(side.cell))
          own.push_back({{cell.on_edge(side.edge, t), cell.centre()}});
      };
      for (const Facet &facet : mesh.facets)
        if (const auto [first, second] = facet.sides;
            place == Place::inner_edge ||
            (place == Place::interface &&
             mesh.cells[first.cell].region != mesh.cells[second.cell].region) ||
            (place == Place::rank_border &&
             mesh.is_owned(first.cell) != mesh.is_owned(second.cell)))
        {
          add(first);
          add(second);
        }
      if (place == Place::boundary)
        std::for_each(mesh.boundary_edges.begin(), mesh.boundary_edges.end(), add);
      std::vector<std::array<Point, 2>> all;
      for (const auto &of_rank : mpi::all_gather(mesh.communicator, own))
        all.insert(all.end(), of_rank.begin(), of_rank.end());
      return all.empty() ? std::nullopt : std::optional(all[random.below(all.size())]);
    }

    /** In pairs: on an edge, and a hair beside it. Only a parallel run has borders between ranks.
     */
    std::vector<Point>
    draw_points(Random &random, const Settings &settings, const unsigned int seed)
    {
      midside::Setup setup(example("", settings), MPI_COMM_WORLD);
      refine_at_random(setup.forest, seed);
      const Mesh mesh(setup.forest.triangulation(), setup.forest.coarse());
      std::vector<Point> points;
      for (const Place place :
           {Place::inner_edge, Place::boundary, Place::interface, Place::rank_border})
        if (const auto drawn = draw_on_edge(random, mesh, place))
        {
          const auto [on_edge, centre] = *drawn;
          points.push_back(on_edge);
          points.push_back(between(on_edge, centre, std::pow(10, random.real(-15, -1))));
        }
      return points;
    }

    /** Appends the margins of the points on edges. */
    void
    check_points(const unsigned int seed, const bool is_curved, std::vector<double> &margins)
    {
      Random random(seed);
      const ScratchFiles scratch;
      const TwoMaterials u(random, is_curved ? std::optional(RoundInclusion(seed)) : std::nullopt,
                           seed % 3 == 2);
      Settings settings = draw_point_case(
        random, seed, u, is_curved ? scratch.write("drawn.geo", draw_geometry(seed)) : "");
      const std::vector<Point> points = draw_points(random, settings, seed);
      std::string list;
      for (std::size_t i = 0; i < points.size(); ++i)
        list += std::to_string(i) + ": point(" +
                joined({exact_text(points[i][0]), exact_text(points[i][1])}) + ");";
      settings.insert(settings.end(), {"Goal/List=" + list, "Estimation/Estimators=goal_interval"});
      SCOPED_TRACE("seed " + std::to_string(seed) + ": --set '" + joined(settings, "' --set '") +
                   "'");

      midside::Setup setup(example("", settings), MPI_COMM_WORLD);
      refine_at_random(setup.forest, seed);
      const std::unique_ptr<Cycle> cycle = setup.make_cycle();
      cycle->assemble();
      cycle->solve();
      const Evaluation evaluation = setup.evaluate(*cycle, 0);
      const std::vector<GoalResult> goals = goal_results(evaluation.results);
      ASSERT_EQ(goals.size(), points.size());
      for (std::size_t i = 0; i < points.size(); ++i)
      {
        EXPECT_TRUE(goals[i].guaranteed) << i << ": " << joined(assumptions_of(evaluation.results));
        EXPECT_LE(goals[i].lower.value(), u(points[i])) << i;
        EXPECT_GE(goals[i].upper.value(), u(points[i])) << i;
        if (i % 2 == 0)
          margins.push_back(goals[i].margin.value());
      }
    }

    void
    check_points(const unsigned int stride, const bool is_curved)
    {
      const unsigned int first = setting("MIDSIDE_PROPERTY_FIRST", 0);
      const unsigned int end = first + setting("MIDSIDE_PROPERTY_CASES", 288);
      std::vector<double> margins;
      for (unsigned int seed = first;
           seed < end && !on_any_rank(testing::Test::HasFailure(), MPI_COMM_WORLD); seed += stride)
        check_points(seed, is_curved, margins);
      // Wide intervals would hold anything.
      std::sort(margins.begin(), margins.end());
      EXPECT_LT(margins.at(margins.size() / 2), 0.01);
    }
  } // namespace

  // The strides have no factor in common with the periods of the seed.
  TEST(PointProperty, IntervalsHoldWhereverThePointLies)
  {
    check_points(7, false);
  }

  TEST(PointProperty, CurvesChangeNothingInThat)
  {
    check_points(29, true);
  }
} // namespace midside::test
