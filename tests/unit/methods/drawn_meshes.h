// Random curved geometries and hanging nodes, for the property tests.

#pragma once

#include "mesh/forest.h"
#include "mesh/refinement_history.h"
#include "support.h"

namespace midside::test
{
  /** The region `other` of a curved case. On the axis it is a half disc. */
  struct RoundInclusion
  {
    explicit RoundInclusion(const unsigned int seed)
      : centre(seed % 5 < 2 ? 0 : 0.3, 0.55)
      , radius(0.15 + 0.01 * (seed % 9))
    {}

    Point centre;
    double radius;
  };

  /** The unit square with a bent bottom and right side, a hole, and the inclusion. */
  inline std::string
  draw_geometry(const unsigned int seed)
  {
    Random random(seed + 1);
    const auto [centre, radius] = RoundInclusion(seed);
    const bool is_halved = centre[0] == 0;
    std::string text =
      "SetFactory(\"" + random.pick({"Built-in", "OpenCASCADE"}) +
      "\");\n"
      "Mesh.MeshSizeMax = " +
      random.number(0.3, 0.7) +
      "; Mesh.MinimumCirclePoints = 8;\n"
      "c = " +
      exact_text(centre[0]) + "; R = " + exact_text(radius) + "; a = " + random.number(0.08, 0.14) +
      ";\n"
      "Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};\n"
      "Point(5) = {0.35, " +
      random.number(-0.15, 0.1) + ", 0}; Point(6) = {0.7, " + random.number(-0.15, 0.1) +
      ", 0};\n" + random.pick({"Spline", "BSpline", "Bezier"}) +
      "(1) = {1, 5, 6, 2};\n"
      "Point(7) = {" +
      random.pick({"-0.5", "-3", "4"}) +
      ", 0.5, 0}; Circle(2) = {2, 7, 3}; Line(3) = {3, 4};\n"
      "Point(10) = {0.77, 0.5, 0}; Point(11) = {0.77, 0.7, 0}; Point(12) = {0.77 - a, 0.5, 0};\n"
      "Point(13) = {0.77, 0.3, 0}; Point(14) = {0.77 + a, 0.5, 0};\n"
      "For k In {1:4}\nEllipse(10 + k) = {10 + k, 10, 11, 11 + k % 4};\nEndFor\n"
      "Point(20) = {c, 0.55, 0}; Point(21) = {c, 0.55 - R, 0}; Point(22) = {c + R, 0.55, 0}; "
      "Point(23) = {c, 0.55 + R, 0};\n"
      "Circle(21) = {21, 20, 22}; Circle(22) = {22, 20, 23}; Curve Loop(1) = {11:14};\n";
    text +=
      is_halved
        ? "Line(4) = {4, 23}; Line(5) = {21, 1}; Line(23) = {23, 21}; Curve Loop(2) = {21:23};\n"
          "Curve Loop(3) = {1:4, -22, -21, 5}; Plane Surface(1) = {3, 1};\n"
        : "Point(24) = {c - R, 0.55, 0}; Circle(23) = {23, 20, 24}; Circle(24) = {24, 20, 21}; "
          "Line(4) = {4, 1};\n"
          "Curve Loop(2) = {21:24}; Curve Loop(3) = {1:4}; Plane Surface(1) = {3, 1, 2};\n";
    return text + "Plane Surface(2) = {2}; Physical Surface(\"plate\") = {1}; Physical "
                  "Surface(\"other\") = {2};\n"
                  "Physical Curve(\"bottom\") = {1}; Physical Curve(\"right\") = {2}; Physical "
                  "Curve(\"top\") = {3};\n"
                  "Physical Curve(\"inner\") = {11:14};\n";
  }

  /** The same cells on any number of ranks. */
  inline void
  refine_at_random(Forest &forest, const unsigned int seed)
  {
    for (unsigned int pass = 0; pass < seed / 12 % (forest.coarse().bends.empty() ? 4 : 3); ++pass)
      forest.refine([&](const CellIterator &cell) {
        const CellAddress address = CellAddress::of(cell);
        return Random(seed + 1009 * address.coarse_cell + 7919 * address.path + pass).chance(0.3);
      });
  }

  /** From the environment. */
  inline unsigned int
  setting(const char *name, const unsigned int otherwise)
  {
    const char *wanted = std::getenv(name);
    return wanted != nullptr ? std::stoul(wanted) : otherwise;
  }
} // namespace midside::test
