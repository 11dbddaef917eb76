#include "mesh/keys.h"

#include "parameters/options.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    const Options<Diagonals> diagonal_options = {{"rising", Diagonals::rising},
                                                 {"falling", Diagonals::falling},
                                                 {"radial", Diagonals::radial},
                                                 {"crossed", Diagonals::crossed}};
    const Options<Curves> curve_options = {{"exact", Curves::exact}, {"polygon", Curves::polygon}};
    const Options<Strategy> strategies = {{"bulk", Strategy::bulk},
                                          {"maximum", Strategy::maximum},
                                          {"uniform", Strategy::uniform},
                                          {"automatic", Strategy::automatic}};
  } // namespace

  void
  declare(Keys &keys, MeshParameters &p)
  {
    keys.section("Mesh");
    keys.input_file("File", p.file,
                    "A mesh file: Gmsh (.msh, .geo), Abaqus, UNV, VTK, VTU, UCD, Medit, Nastran or "
                    "FreeFEM. Empty: the grid that the next keys describe.");
    keys.text("X coordinates", p.x_coordinates, "The grid lines in x, in rising order.");
    keys.text("Y coordinates", p.y_coordinates, "The grid lines in y, in rising order.");
    keys.text(
      "Subdivisions", p.subdivisions,
      "Into how many cells each interval is split, in x and in y. `automatic` grades them, so "
      "that neighbours differ by about a factor of two at most.");
    keys.text("Exclude", p.exclude, "Drops the grid cells whose centre satisfies this condition.");
    keys.text("Regions", p.regions,
              "`name: condition; ...` on the centres of the start mesh's cells. The first match "
              "wins; other cells keep their region, on a grid `domain`.");
    keys.text("Boundaries", p.boundaries,
              "`name: condition; ...` on the midpoints of the start mesh's boundary edges. The "
              "first match wins; other edges keep their boundary, on a grid `left`, `right`, "
              "`bottom`, `top` or `inner`.");
    keys.text(
      "Circles", p.circles,
      "`name: centre x, centre y; ...`: these edges are arcs. A name is that of a boundary, of an "
      "inner curve, or of a region, whose border with other regions is then meant.");
    keys.choice("Curves", p.curves, curve_options.words(),
                "Whether cells follow the curves of a `.geo` file, the edges of second-order cells "
                "and the `Circles`. With `polygon` all edges are straight.");
    keys.choice("Diagonals", p.diagonals, diagonal_options.words(),
                "How a triangle element splits quadrilaterals. `radial` takes the diagonal through "
                "the corner nearest to (0, 0).");
    keys.number("Initial refinement", p.initial_refinement, {0, 25},
                "Uniform refinements that make the start mesh.");
    keys.text("Transformation", p.transformation,
              "`new x, new y`: moves the vertices of the start mesh. Under uniform refinement it "
              "is applied afresh to each cycle's mesh, as is the distortion.");
    keys.number("Distortion", p.distortion, {0, 0.5},
                "Shifts each inner vertex in a random direction, by this share of its shortest "
                "edge. Vertices between regions stay.");
    keys.number("Seed", p.seed, {0, no_index}, "Of the distortion.");
  }

  void
  declare(Keys &keys, RefinementParameters &p)
  {
    keys.section("Refinement");
    keys.choice("Strategy", p.strategy, strategies.words(),
                "`bulk` marks the fewest cells that hold `Fraction` of the summed squared "
                "indicators; `maximum` those with at least `Fraction` times the largest indicator. "
                "`automatic` starts as `bulk`, and takes the last factor of ten to the tolerance "
                "in a few large steps, which is faster.");
    keys.number("Fraction", p.fraction, {0, 1}, "See `Strategy`.");
    keys.number(
      "Tolerance", p.tolerance, {0, infinity},
      "Stops once the first estimator is this small. For `dwr`, `dwr_patch` and `dwr_q2` that is "
      "the sum of the absolute local terms, confirmed on a finer mesh. 0: no such stop.");
    keys.number("Relative tolerance", p.relative_tolerance, {0, infinity},
                "The same, relative to the solution's energy norm or the goal's value. With both "
                "tolerances, meeting either is enough.");
    keys.number("Maximum cycles", p.maximum_cycles, {1, 100000},
                "The number of solves. Automatic: 100 with a tolerance, else 6.");
    keys.number("Maximum unknowns", p.maximum_unknowns, {1, 1e14},
                "No refined mesh with more unknowns is solved.");
    keys.number(
      "Maximum seconds", p.maximum_seconds, {0, infinity},
      "A limit on the wall time: no cycle starts that is expected to end beyond it. 0: none.");
  }

  Diagonals
  diagonals_of(const MeshParameters &parameters)
  {
    return diagonal_options.meaning_of(parameters.diagonals);
  }

  Curves
  curves_of(const MeshParameters &parameters)
  {
    return curve_options.meaning_of(parameters.curves);
  }

  Marking
  marking_of(const RefinementParameters &parameters)
  {
    const Strategy strategy = strategies.meaning_of(parameters.strategy);
    if ((strategy == Strategy::bulk || strategy == Strategy::automatic) && parameters.fraction == 0)
      throw InputError("Refinement/Fraction", "with this strategy, it must be above 0.");
    return {strategy, parameters.fraction};
  }
} // namespace midside
