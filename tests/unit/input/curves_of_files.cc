#include "geometry_files.h"

namespace midside::test
{
  namespace
  {
    const std::string curved_folder = MIDSIDE_ROOT "/tests/curved/";

    /** A regular polygon around its centre, in Gmsh's format. */
    std::string
    regular_polygon(const unsigned int n, const int n_digits)
    {
      std::string text =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" + std::to_string(n + 1) + "\n1 0 0 0\n";
      for (unsigned int i = 0; i < n; ++i)
        text += std::to_string(i + 2) + " " + short_text(std::cos(0.1 + 2 * pi * i / n), n_digits) +
                " " + short_text(std::sin(0.1 + 2 * pi * i / n), n_digits) + " 0\n";
      text += "$EndNodes\n$Elements\n" + std::to_string(n) + "\n";
      for (unsigned int i = 0; i < n; ++i)
        text += std::to_string(i + 1) + " 2 2 1 1 1 " + std::to_string(i + 2) + " " +
                std::to_string((i + 1) % n + 2) + "\n";
      return text + "$EndElements\n";
    }

    const std::vector<Point> spline_points = {{0, 0},      {0.3, 0.5}, {0.9, 0.7},
                                              {1.4, 0.45}, {1.7, 0.6}, {2, 0}};

    /** The area under a curve through or near these points. */
    std::string
    under_spline(const std::string &kernel, const std::string &kind, const double size)
    {
      std::string text =
        "SetFactory(\"" + kernel + "\");\nMesh.MeshSizeMax = " + exact_text(size) + ";\n";
      for (std::size_t i = 0; i < spline_points.size(); ++i)
        text += "Point(" + std::to_string(i + 1) + ") = {" + exact_text(spline_points[i][0]) +
                ", " + exact_text(spline_points[i][1]) + ", 0};\n";
      return text + kind +
             "(1) = {1:6}; Line(2) = {6, 1}; Curve Loop(1) = {1, 2}; Plane Surface(1) = {1};\n";
    }

    /** Of the Catmull-Rom spline, which is a Bezier curve between each two points. */
    double
    area_under_catmull_rom()
    {
      std::vector<Point> p = spline_points;
      p.insert(p.begin(), p[0] + (p[0] - p[1]));
      p.push_back(p[6] + (p[6] - p[5]));
      double sum = 0;
      for (std::size_t i = 1; i + 2 < p.size(); ++i)
      {
        const std::array<Point, 4> c = {
          {p[i], p[i] + (p[i + 1] - p[i - 1]) / 6, p[i + 1] - (p[i + 2] - p[i]) / 6, p[i + 1]}};
        sum += 6 * cross(c[0], c[1]) + 3 * cross(c[0], c[2]) + cross(c[0], c[3]) +
               3 * cross(c[1], c[2]) + 3 * cross(c[1], c[3]) + 6 * cross(c[2], c[3]);
      }
      return -sum / 20;
    }
  } // namespace

  TEST(CurvesOfFiles, GiveExactAreas)
  {
    for (const auto &[name, area] : {std::pair("disc", pi),
                                     {"ellipse", 2 * pi},
                                     {"ellipse_built_in", 2 * pi},
                                     {"annulus", 3 * pi},
                                     {"eccentric", 8 * pi},
                                     {"coating", 0.0201 * pi}})
      for (const std::string element : {"rotated_q1", "crouzeix_raviart"})
      {
        std::ostringstream text;
        RunOptions options;
        options.out = &text;
        check(example("", {"Mesh/File=" + curved_folder + name + ".geo",
                           "Discretization/Element=" + element}),
              options);
        EXPECT_THAT(text.str(), HasSubstr("), area " + short_text(area, 10) + "\n")) << name;
      }
  }

  TEST(CurvesOfFiles, FollowSplinesAcrossTheirKnots)
  {
    EXPECT_NEAR(first_cycle("a.geo", under_spline("Built-in", "Spline", 0.4)).area,
                area_under_catmull_rom(), 1e-13);
    for (const char *kernel : {"Built-in", "OpenCASCADE"})
      for (const char *kind : {"Spline", "BSpline", "Bezier"})
      {
        SCOPED_TRACE(std::string(kernel) + " " + kind);
        const Result coarse = first_cycle("a.geo", under_spline(kernel, kind, 1));
        const Result fine = first_cycle("a.geo", under_spline(kernel, kind, 0.07),
                                        {"Discretization/Element=crouzeix_raviart"});
        EXPECT_TRUE(coarse.guaranteed && fine.guaranteed);
        EXPECT_NEAR(coarse.area, fine.area, 1e-13);
        if (kind == std::string("Bezier"))
          EXPECT_NEAR(fine.area, 2195. / 2800, 1e-13);
        else
          EXPECT_NEAR(
            first_cycle("a.geo", under_spline(kernel, kind, 0.03),
                        {"Mesh/Curves=polygon", "Discretization/Element=crouzeix_raviart"})
              .area,
            fine.area, 5e-4);
      }
  }

  TEST(CurvesOfFiles, HaveCornersAtTripledControlPoints)
  {
    for (const std::string kernel : {"Built-in", "OpenCASCADE"})
      for (const double size : {1., 0.13})
        EXPECT_NEAR(area_of(square_under("SetFactory(\"" + kernel +
                                           "\"); Mesh.MeshSizeMax = " + exact_text(size) +
                                           ";\nPoint(1) = {0, 1, 0}; Point(2) = {0.3, 1.6, 0};\n"
                                           "Point(3) = {1, 1, 0}; BSpline(1) = {1, 2, 2, 2, 3};\n",
                                         3)),
                    1.3, 1e-13)
          << kernel << " " << size;
  }

  TEST(CurvesOfFiles, KeepNarrowFeatures)
  {
    // A spike of height 1e-3 on the unit square, between two even probes.
    const std::string points =
      "Point(1) = {0, 1, 0}; Point(2) = {0.4001, 1, 0}; Point(3) = {0.4006, 1.001, 0};\n"
      "Point(4) = {0.4011, 1, 0}; Point(5) = {1, 1, 0};\n";
    for (const std::string &top :
         {points + "Line(1) = {1:5};\n",
          "SetFactory(\"OpenCASCADE\");\n" + points +
            "Nurbs(1) = {1:5} Knots {0, 0, 0.4001, 0.4006, 0.4011, 1, 1} Order 1;\n"})
      EXPECT_NEAR(area_of(square_under(top, 5)), 1 + 5e-7, 1e-12) << top;

    // Cubic B-splines reproduce x, and the integral of each is the distance of its points.
    EXPECT_NEAR(
      area_of(square_under("For k In {0:1000}\nPoint(1 + k) = {k / 1000, 1 + (k == 405) / 1000, "
                           "0};\nEndFor\nBSpline(1) = {1:1001};\n",
                           1001)),
      1 + 1e-6, 1e-12);
  }

  TEST(CurvesOfFiles, KeepNarrowFeaturesWithoutTheirControlPoints)
  {
    // The x of each point is the mean of three knots, so the spline's parameter is x. The integral
    // of the middle B-spline is a quarter of its support.
    const std::string notched = square_under(
      "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 0.5;\n"
      "t[] = {0, 0, 0, 0, 0.373, 0.374, 0.375, 0.376, 0.377, 1, 1, 1, 1};\nFor k In {0:8}\n"
      "Point(k + 1) = {(t[k + 1] + t[k + 2] + t[k + 3]) / 3, 1 - (k == 4) / 100, 0};\nEndFor\n"
      "Nurbs(1) = {1:9} Knots {t[]} Order 3;\n",
      9);
    const double area = 1 - 0.01 * 0.004 / 4;
    for (const auto &[change, expected] :
         {std::pair("Translate{3, 2, 0}{Surface{1};}", area),
          {"Dilate{{5, 5, 0}, {2, 3, 1}}{Surface{1};}", 6 * area},
          {"Delete{Point{2:8};}", area},
          {"Rectangle(2) = {-1, -1, 0, 1.1, 3}; BooleanDifference(3) = {Surface{1}; Delete;}"
           "{Surface{2}; Delete;}; Rotate{{0, 0, 1}, {4, 0, 0}, 2}{Surface{3};}",
           area - 0.1}})
      EXPECT_NEAR(area_of(notched + change + "\n"), expected, 1e-12) << change;
  }

  TEST(CurvesOfFiles, KeepSlightBulges)
  {
    // The arc's rise is 1 / 8 R, and the area under it two thirds of that.
    EXPECT_NEAR(
      area_of(square_under("Point(1) = {0, 1, 0}; Point(2) = {1, 1, 0}; Point(3) = {0.5, -9999, "
                           "0}; Circle(1) = {1, 3, 2};\n",
                           2)),
      1 + 1 / 12e4, 1e-10);
    // Gmsh's points of these are off by more than the rise. The flux is the area.
    for (const std::string kernel : {"Built-in", "OpenCASCADE"})
      for (const double radius : {4e6, 1e7, 4e7, 1e8})
      {
        SCOPED_TRACE(kernel + " " + short_text(radius));
        const std::string top =
          "SetFactory(\"" + kernel +
          "\"); Point(1) = {0, 1, 0}; Point(2) = {1, 1, 0};\nPoint(3) = {0.5, " +
          exact_text(1 - radius) + ", 0}; Circle(1) = {1, 3, 2};\n";
        expect_goal(first_cycle("a.geo", square_under(top, 2) + "Mesh.MeshSizeMax = 0.3;\n",
                                {"Problem/Source=-1", "Goal/Quantity=flux", "Goal/Boundary=all"}),
                    1 + 1 / (12 * radius), 1e-5);
      }
    const std::string triangle =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0.5 -9e-12 0\n"
      "5 0.5 0.5 0\n6 0 0.5 0\n$EndNodes\n$Elements\n1\n1 9 2 0 1 1 2 3 4 5 6\n$EndElements\n";
    EXPECT_NEAR(first_cycle("a.msh", triangle).area, 0.5 + 6e-12, 1e-15);
  }

  TEST(CurvesOfFiles, StayWithCellsOfHigherOrder)
  {
    const std::string second_order = content_of("tests/meshes/second_order.msh");
    EXPECT_NEAR(first_cycle("a.msh", second_order).area, 2 + 0.4 / 3, 1e-14);
    const Result straight = first_cycle("a.msh", second_order, {"Mesh/Curves=polygon"});
    EXPECT_NEAR(straight.area, 2, 1e-14);
    EXPECT_THAT(joined(straight.warnings), HasSubstr("Only their corners"));
    // Its lower edge is y = -t (1 - t)^2 81 / 40, where t = x / 3.
    const std::string third_order =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n1 0 0 0\n2 3 0 0\n3 0 3 0\n4 1 -0.3 0\n5 2 "
      "-0.15 0\n6 2 1 0\n7 1 2 0\n8 0 2 0\n9 0 1 0\n$EndNodes\n$Elements\n1\n1 20 2 0 1 1 2 3 4 5 "
      "6 7 8 9\n$EndElements\n";
    EXPECT_NEAR(first_cycle("a.msh", third_order).area, 4.5 + 9 * 27. / 40 / 12, 1e-14);
    // In a script, the curves themselves count.
    EXPECT_NEAR(
      first_cycle("a.geo", content_of("tests/curved/disc.geo") + "Mesh.ElementOrder = 2;\n").area,
      pi, 1e-13);
  }

  TEST(CurvesOfFiles, AreNamedInTheVerdictIfTheyAreOnlySampled)
  {
    const Result sampled = first_cycle("a.msh", regular_polygon(12, 6));
    EXPECT_TRUE(sampled.guaranteed);
    EXPECT_THAT(sampled.verdict, testing::AllOf(HasSubstr("polygon"), HasSubstr("Mesh/Circles")));
    EXPECT_THAT(first_cycle("a.msh", regular_polygon(6, 6)).verdict,
                testing::Not(HasSubstr("polygon")));
    EXPECT_THAT(
      first_cycle(
        "a.geo",
        square_under("Point(1) = {0, 1, 0}; Point(2) = {0.2, 1.01, 0}; Point(3) = {0.5, 0.97, 0};\n"
                     "Point(4) = {0.7, 1.02, 0}; Point(5) = {1, 1, 0}; Line(1) = {1:5};\n",
                     5))
        .verdict,
      testing::Not(HasSubstr("polygon")));
    EXPECT_THAT(solve("heat_exchanger", {"Refinement/Maximum cycles=1"}).verdict,
                testing::Not(HasSubstr("polygon")));
    EXPECT_THAT(
      solve("", {"Mesh/Subdivisions=2, 8", "Mesh/Transformation=(1 + x) * cos(y), (1 + x) * sin(y)",
                 "Refinement/Maximum cycles=1"})
        .verdict,
      HasSubstr("polygon"));

    const Result dropped =
      first_cycle("a.geo", content_of("tests/curved/disc.geo") + "Transfinite Curve{1} = 14;\n",
                  {"Mesh/Curves=polygon"});
    EXPECT_NEAR(dropped.area, 6.5 * std::sin(2 * pi / 13), 1e-9);
    EXPECT_THAT(dropped.verdict,
                testing::AllOf(HasSubstr("polygon"), HasSubstr("Mesh/Curves = exact")));
  }

  TEST(CurvesOfFiles, ComeFromCirclesThatSnapTheVertices)
  {
    const Result result = first_cycle("a.msh", regular_polygon(12, 6),
                                      {"Mesh/Circles=all: 0, 0", "Goal/Quantity=integral"});
    EXPECT_NEAR(result.area, pi, 1e-14);
    expect_goal(result, pi / 8);
    EXPECT_THAT(result.verdict, testing::Not(HasSubstr("polygon")));
    EXPECT_EQ(result.table[0].at("dwr_arc"), 0);
    EXPECT_GT(result.table[0].at("dwr_absolute"), 0);

    // The same circle in a script of straight lines, by the curve's name and by the region's.
    const std::string inclusion =
      "For k In {1:8}\nPoint(k) = {Cos(k*Pi/4), Sin(k*Pi/4), 0};\nEndFor\nFor k In {1:8}\nLine(k) "
      "= "
      "{k, k % 8 + 1};\nEndFor\n"
      "Point(11) = {-2, -2, 0}; Point(12) = {2, -2, 0}; Point(13) = {2, 2, 0}; Point(14) = {-2, 2, "
      "0};\nFor k In {1:4}\nLine(10 + k) = {10 + k, 11 + k % 4};\nEndFor\n"
      "Curve Loop(1) = {1:8}; Curve Loop(2) = {11:14}; Plane Surface(1) = {1}; Plane Surface(2) = "
      "{2, 1};\nTransfinite Curve{1:8} = 2;\n"
      "Physical Surface(\"fibre\") = {1}; Physical Surface(\"matrix\") = {2}; Physical "
      "Curve(\"border\") = {1:8};\n";
    for (const std::string name : {"border", "fibre"})
      expect_goal(
        first_cycle("a.geo", inclusion,
                    {"Mesh/Circles=" + name + ": 0, 0", "Problem/Source=0", "Problem/Dirichlet=1",
                     "Goal/Quantity=integral", "Goal/Region=fibre"}),
        pi, 1e-10);
    EXPECT_THAT(first_cycle("a.geo", inclusion).verdict, HasSubstr("polygon"));
  }

  TEST(CurvesOfFiles, AreRefusedWithThePlaceAndTheRemedy)
  {
    const std::string cusp = "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; "
                             "Point(4) = {0, 1, 0};\nLine(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) "
                             "= {3, 4, 1}; Curve Loop(1) = {1:3}; Plane Surface(1) = {1};\n";
    EXPECT_THAT(refusal([&] { first_cycle("a.geo", cusp); }),
                testing::AllOf(HasSubstr("cusp"), HasSubstr("Mesh/Curves = polygon"),
                               testing::AnyOf(HasSubstr("(0, 0)"), HasSubstr("(1, 1)"))));
    EXPECT_TRUE(first_cycle("a.geo", cusp, {"Mesh/Curves=polygon"}).guaranteed);
    EXPECT_THAT(refusal([] {
                  area_of(square_under("Point(1) = {0, 1, 0}; Point(2) = {0.5, 1.5, 0};\n"
                                       "Point(3) = {1, 1, 0}; Bezier(1) = {1, 1, 2, 3};\n",
                                       3));
                }),
                testing::AllOf(HasSubstr("repeated control point"), HasSubstr("(0, 1)")));
    const std::string two_triangles =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n1 0 0 0\n2 2 0 0\n3 1 2 0\n4 1 -2 0\n"
      "5 1 0.1 0\n6 1.5 1 0\n7 0.5 1 0\n8 0.5 -1 0\n9 1.5 -1 0\n10 1 -0.1 "
      "0\n$EndNodes\n$Elements\n2\n"
      "1 9 2 0 1 1 2 3 5 6 7\n2 9 2 0 1 1 4 2 8 9 10\n$EndElements\n";
    EXPECT_THAT(refusal([&] { first_cycle("a.msh", two_triangles); }),
                HasSubstr("two different edges"));
    // Two squares side by side, whose circles overlap.
    EXPECT_THAT(
      refusal("", {"Mesh/X coordinates=0, 1, 1.1, 2.1", "Mesh/Exclude=abs(x - 1.05) < 0.05",
                   "Mesh/Boundaries=first: x < 1.05; second: x > 1.05",
                   "Mesh/Circles=first: 0.5, 0.5; second: 1.6, 0.5"}),
      HasSubstr("overlaps itself"));
  }

  TEST(CurvesOfFiles, OpenACutOfASingleEdge)
  {
    // Both sides of an insulating strip are boundary, and it stands across the flow.
    const std::string strip = content_of("tests/curved/strip_in_box.geo");
    const Settings flow = {"Problem/Source=0",
                           "Problem/Dirichlet=box: y",
                           "Problem/Neumann=strip: 0",
                           "Goal/Quantity=flux",
                           "Goal/Boundary=box",
                           "Goal/Weight=y",
                           "Refinement/Maximum cycles=30",
                           "Refinement/Relative tolerance=1e-3",
                           "Discretization/Element=crouzeix_raviart"};
    const Row single =
      first_cycle("a.geo", strip + "Transfinite Curve{5} = 2;\n", flow).table.back();
    const Row several = first_cycle("a.geo", strip, flow).table.back();
    EXPECT_LT(single.at("goal_upper"), 7.5); // without the strip it is 8
    EXPECT_LE(single.at("goal_lower"), several.at("goal_upper"));
    EXPECT_GE(single.at("goal_upper"), several.at("goal_lower"));
  }
} // namespace midside::test
