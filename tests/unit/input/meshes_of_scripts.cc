// Where Gmsh's first mesh of a script does not hold the script's geometry.

#include "geometry_files.h"

namespace midside::test
{
  namespace
  {
    /** The unit circle as curve loop 1, which Gmsh meshes with eight edges. */
    const std::string coarse_circle =
      "Point(5) = {0, 0, 0};\nFor k In {1:4}\nPoint(k) = {Cos(k*Pi/2), Sin(k*Pi/2), 0, "
      "1};\nEndFor\n"
      "For k In {1:4}\nCircle(k) = {k, 5, k % 4 + 1};\nEndFor\nCurve Loop(1) = {1:4};\n";
  } // namespace

  TEST(MeshesOfScripts, AreMadeAgainWhereTheyWouldFoldCells)
  {
    for (const auto &[hole, area] :
         {std::pair("{0, 0, 0, 0.8, 0.02}", 0.016 * pi), {"{0.499, 0, 0, 0.5}", 0.25 * pi}})
      EXPECT_NEAR(
        area_of("SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 0.5; Disk(1) = {0, 0, 0, 1};\n"
                "Disk(2) = " +
                std::string(hole) +
                ";\nBooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}\n"),
        pi - area, 1e-12)
        << hole;
  }

  TEST(MeshesOfScripts, KeepWhatTheirChordsWouldLose)
  {
    const std::string square = "Point(1) = {0, 1, 0}; Point(2) = {1, 1, 0}; Line(1) = {1, 2};\n"
                               "Mesh.MeshSizeMax = 0.5; Mesh.MeshSizeMin = 0.5;\n";
    const std::string hole = "Delete{Surface{1};} Plane Surface(1) = {1, 11};\n";
    const std::string lens =
      square_under(square, 2) +
      "Point(11) = {0.45, 0.5, 0}; Point(12) = {0.55, 0.5, 0}; Point(13) = {0.5, 0.45, 0};\n"
      "Circle(11) = {11, 13, 12}; Line(12) = {12, 11}; Curve Loop(11) = {11, 12};\n" +
      hole;
    const std::string one_edge_each = "Mesh.MinimumCirclePoints = 3;\n";
    EXPECT_NEAR(area_of(lens + one_edge_each), 1 - 0.005 * (pi / 4 - 0.5), 1e-13);
    EXPECT_THAT(refusal([&] { area_of(lens + "Transfinite Curve{11, 12} = 2;\n"); }),
                HasSubstr("lost the hole"));
    // A cubic loop encloses 3 / 20 of the cross product of its two handles.
    const std::string loop =
      square_under(square, 2) +
      "Point(11) = {0.5, 0.5, 0}; Point(12) = {0.7, 0.5, 0}; Point(13) = {0.5, 0.7, 0};\n"
      "Bezier(11) = {11, 12, 13, 11}; Curve Loop(11) = {11};\n" +
      hole;
    EXPECT_NEAR(area_of(loop), 1 - 0.006, 1e-13);
    EXPECT_NEAR(area_of(loop + "Plane Surface(2) = {11};\n"), 1, 1e-13);

    // This hole lies between the circle and one of its eight chords.
    EXPECT_NEAR(area_of(coarse_circle +
                        "Point(11) = {0.89, 0.36, 0, 1}; Point(12) = {0.9, 0.36, 0, 1}; "
                        "Point(13) = {0.89, 0.37, 0, 1};\n"
                        "Line(11) = {11, 12}; Line(12) = {12, 13}; Line(13) = {13, 11};\n"
                        "Curve Loop(2) = {11:13}; Plane Surface(1) = {1, 2};\n"),
                pi - 5e-5, 1e-13);
    EXPECT_NEAR(area_of(coarse_circle +
                        "Line(5) = {1, 3}; Curve Loop(2) = {1, 2, -5}; Curve Loop(3) = {3, 4, 5};\n"
                        "Plane Surface(1) = {2}; Plane Surface(2) = {3};\n"
                        "Compound Curve{1, 2}; Compound Surface{1, 2};\n"),
                pi, 1e-13);
  }

  TEST(MeshesOfScripts, AreMadeAgainAtSharpTips)
  {
    const std::string box = "SetFactory(\"OpenCASCADE\"); Rectangle(1000) = {-2, -2, 0, 4, 4};\n";
    const std::string cut = "BooleanDifference{Surface{1000}; Delete;}{Surface{1}; Delete;}\n";
    EXPECT_NEAR(area_of(box + "Disk(1) = {0, 0, 0, 1, 0.001};\n" + cut), 16 - 0.001 * pi, 1e-11);
    // NACA 0012 as one closed spline, which nearly has the profile's area.
    EXPECT_NEAR(
      area_of(
        box +
        "For k In {0:119}\nx = (1 + Cos(k * Pi / 60)) / 2;\nPoint(11 + k) = {x, (k < 60 ? 0.6 "
        ": -0.6) * (0.2969 * Sqrt(x) - 0.126 * x - 0.3516 * x^2 + 0.2843 * x^3 - 0.1036 * "
        "x^4), 0};\nEndFor\n"
        "Spline(11) = {11:130, 11}; Curve Loop(11) = {11}; Plane Surface(1) = {11};\n" +
        cut),
      16 - 1.2 * (0.2969 * 2 / 3 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5), 1e-6);
  }

  TEST(MeshesOfScripts, KeepInnerCurvesBeyondAChord)
  {
    const std::string script =
      coarse_circle +
      "Plane Surface(1) = {1};\n"
      "Point(11) = {0.89, 0.36, 0, 1}; Point(12) = {0.9, 0.36, 0, 1}; Line(11) = {11, 12};\n"
      "Point(13) = {0, 0.1, 0, 1}; Point(14) = {0.2, 0.1, 0, 1}; Line(12) = {13, 14};\n"
      "Curve{11, 12} In Surface{1}; Physical Surface(1) = {1};\n"
      "Physical Curve(\"strips\") = {11, 12}; Physical Curve(\"rim\") = {1:4};\n";
    // What enters on both sides of the strips leaves through the rim.
    expect_goal(
      first_cycle("a.geo", script,
                  {"Problem/Source=0", "Problem/Neumann=strips: 1", "Problem/Dirichlet=rim: 0",
                   "Goal/Quantity=flux", "Goal/Boundary=rim"}),
      -2 * 0.21, 1e-9);
  }

  TEST(MeshesOfScripts, AreOfTheFinalGeometry)
  {
    const std::string disc = coarse_circle + "Plane Surface(1) = {1};\n";
    for (const auto &[rest, area] :
         {std::pair("Mesh 2; Dilate{{0, 0, 0}, 2}{Surface{1};}", 4 * pi),
          {"Mesh 1; Rotate{{0, 0, 1}, {0, 0, 0}, 0.1}{Surface{1};}", pi},
          {"Mesh 2; Translate{3, 0, 0}{Duplicata{Surface{1};}}", 2 * pi},
          {"Mesh 2; RefineMesh;", pi},
          {"Mesh.SubdivisionAlgorithm = 1; Mesh.SecondOrderLinear = 1;", pi}})
      EXPECT_NEAR(area_of(disc + rest + "\n"), area, 1e-13) << rest;
  }
} // namespace midside::test
