#include "support.h"

namespace midside::test
{
  namespace
  {
    /** Each by its corners. Cells share the nodes that are equal, if they are in the same piece. */
    using Polygons = std::vector<std::vector<Point>>;

    std::string
    gmsh_text(const std::vector<Polygons> &pieces, const int n_digits)
    {
      std::vector<std::string> nodes;
      std::vector<std::string> cells;
      for (const Polygons &piece : pieces)
      {
        std::map<std::string, std::string> numbers;
        for (const std::vector<Point> &corners : piece)
        {
          std::string cell =
            std::to_string(cells.size() + 1) + (corners.size() == 3 ? " 2" : " 3") + " 2 0 1";
          for (const Point &x : corners)
          {
            const std::string place = short_text(x[0], n_digits) + " " + short_text(x[1], n_digits);
            if (numbers.emplace(place, std::to_string(nodes.size() + 1)).second)
              nodes.push_back(numbers[place] + " " + place + " 0");
            cell += " " + numbers[place];
          }
          cells.push_back(cell);
        }
      }
      return joined({"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes", std::to_string(nodes.size()),
                     joined(nodes, "\n"), "$EndNodes\n$Elements", std::to_string(cells.size()),
                     joined(cells, "\n"), "$EndElements\n"},
                    "\n");
    }

    std::string
    refusal_by_check(const Settings &settings)
    {
      return refusal([&] {
        std::ostringstream text;
        RunOptions options;
        options.out = options.warnings = &text;
        check(example("", settings), options);
      });
    }

    std::string
    refusal_of_pieces(const std::vector<Polygons> &pieces, const int n_digits = 17)
    {
      const ScratchFiles scratch;
      return refusal_by_check({"Mesh/File=" + scratch.write("a.msh", gmsh_text(pieces, n_digits))});
    }

    /** Makes grids of squares, and then stretches, turns and shifts them. */
    struct Placement
    {
      Point origin;
      double angle = 0;
      double stretch = 1;

      Polygons
      grid(const double x, const double y, const double size, const unsigned int n) const
      {
        const Point along(std::cos(angle), std::sin(angle));
        const auto at = [&](const unsigned int i, const unsigned int j) -> Point {
          return origin + (x + size * i / n) * along +
                 (y + size * j / n) / stretch * rotate_clockwise(along);
        };
        Polygons cells;
        for (unsigned int i = 0; i < n; ++i)
          for (unsigned int j = 0; j < n; ++j)
            cells.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
        return cells;
      }
    };

    std::vector<Placement>
    placements()
    {
      return {{}, {{}, 0.7}, {{}, 0.7, 1e6}, {{5e5, 5.4e6}, 0.7}, {{5e5, 5.4e6}, 0.7, 1e3}};
    }
  } // namespace

  TEST(Overlaps, OfSurfacesAreRefusedWithTheRemedy)
  {
    const std::string file = "tests/meshes/overlapping_inclusion.geo";
    EXPECT_THAT(refusal_by_check({"Mesh/File=" MIDSIDE_ROOT "/" + file}),
                testing::AllOf(HasSubstr("overlaps the cell"), HasSubstr("plate"),
                               HasSubstr("core"), HasSubstr("BooleanFragments")));
    const ScratchFiles scratch;
    const std::string mended = content_of(file).substr(0, content_of(file).find("Physical")) +
                               "BooleanFragments{Surface{1, 2}; Delete;}{}\n";
    EXPECT_NEAR(
      solve("", {"Mesh/File=" + scratch.write("a.geo", mended), "Refinement/Maximum cycles=1"})
        .area,
      1, 1e-12);
  }

  TEST(Overlaps, AreFoundAtAnyPlaceAndStretch)
  {
    for (const Placement &p : placements())
      for (const Polygons &second : {p.grid(0, 0, 1, 5),          // meshed twice
                                     p.grid(0.45, 0.45, 0.01, 1), // within an inner cell
                                     p.grid(0.4, 0.4, 0.2, 1),    // an inner cell once more
                                     p.grid(0.99, 0.3, 1, 3)})    // along a strip
        EXPECT_THAT(refusal_of_pieces({p.grid(0, 0, 1, 5), second}), HasSubstr("overlaps"));
  }

  TEST(Overlaps, NeedNoCornerInsideAnotherCell)
  {
    EXPECT_THAT(refusal_of_pieces({{{{0, 2}, {5, 2}, {5, 3}, {0, 3}}, //
                                    {{2, 0}, {3, 0}, {3, 6}, {2, 6}}}}),
                testing::AllOf(HasSubstr("the cell 1 around (2.5, 2.5)"),
                               HasSubstr("overlaps the cell 2 around (2.5, 3)")));
  }

  TEST(Overlaps, IncludeAFanThatWindsTwice)
  {
    const auto rim = [](const unsigned int i) {
      return Point(std::cos(4 * pi * (i % 7) / 7), std::sin(4 * pi * (i % 7) / 7));
    };
    Polygons fan;
    for (unsigned int i = 0; i < 7; ++i)
      fan.push_back({{}, rim(i), rim(i + 1)});
    EXPECT_THAT(refusal_of_pieces({fan}), HasSubstr("overlaps"));
  }

  TEST(Overlaps, DoNotIncludeCracksOrRounding)
  {
    for (const unsigned int n : {5, 7}) // coincident nodes, and hanging ones
    {
      for (const Placement &p : placements())
        EXPECT_EQ(refusal_of_pieces({p.grid(0, 0, 1, 5), p.grid(1, 0, 1, n), p.grid(0, 1, 1, n)}),
                  "");
      for (const auto &[origin, n_digits] : {std::pair(Point(), 6), {Point(5e5, 5.4e6), 11}})
      {
        const Placement p{origin, 0.7};
        EXPECT_EQ(refusal_of_pieces({p.grid(0, 0, 1, 5), p.grid(1, 0, 1, n)}, n_digits), "");
      }
    }
  }

  TEST(Overlaps, ArePossibleOnATransformedGrid)
  {
    for (const std::string element : {"rotated_q1", "crouzeix_raviart"})
      for (const std::string map :
           {"x * cos(y), x * sin(y)", "5e5 + x * sin(y), 5.4e6 + x * cos(y)"})
      {
        const auto annulus = [&](const std::string &angle) {
          return refusal_by_check({"Mesh/X coordinates=1, 2", "Mesh/Y coordinates=0, " + angle,
                                   "Mesh/Subdivisions=3, 24", "Mesh/Transformation=" + map,
                                   "Discretization/Element=" + element});
        };
        EXPECT_EQ(annulus("2*pi"), "");
        for (const char *angle : {"2.01*pi", "4*pi"})
          EXPECT_THAT(annulus(angle),
                      testing::AllOf(HasSubstr("Mesh/Transformation"), HasSubstr("overlaps")));
      }
  }
} // namespace midside::test
