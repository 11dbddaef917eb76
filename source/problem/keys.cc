#include "problem/keys.h"

namespace midside
{
  void
  declare(Keys &keys, ProblemParameters &p)
  {
    keys.section("Problem");
    keys.choice("Geometry", p.geometry, axial_symmetry.words(),
                "`axisymmetric` turns the mesh about the axis x = 0. In formulas, `r` is then x "
                "and `z` is y. Norms, integrals and fluxes are those of the whole body.");
    keys.text("Constants", p.constants, "Names for all formulas, as in `eps = 0.05, k = 2*pi`.");
    keys.text("Diffusion", p.diffusion,
              "A in -div(A grad u) + b . grad u + c u = f: a scalar, or `a11, a12, a22`. Piecewise "
              "by region.");
    keys.input_file("Diffusion file", p.diffusion_file,
                    "A as a map of cell values over the mesh's bounding box, top row first: a "
                    "table, an Eclipse deck, a `.npy` array or a PNG image.");
    keys.text("Diffusion shape", p.diffusion_shape,
              "`columns, rows` of the map, where the file does not show them.");
    keys.text("Phases", p.phases,
              "The value of A for each grey level or label of the map, as in `0: 0.03; 255: 1.2`. "
              "Also for a range, such as `0..127`, and for the `rest`.");
    keys.text("Convection", p.convection,
              "b, with two components. Piecewise by region; 0 where none is named.");
    keys.text("Reaction", p.reaction, "c. Piecewise by region; 0 where none is named.");
    keys.text(
      "Source", p.source,
      "f. Piecewise by region; 0 where none is named. `exact` derives it from the exact solution.");
    keys.text("Dirichlet", p.dirichlet,
              "u, piecewise by boundary. `exact` takes the exact solution. With no condition at "
              "all, the whole boundary takes the exact solution, or 0.");
    keys.text("Neumann", p.neumann,
              "n . A grad u with the outer normal n, piecewise by boundary; or `exact`.");
    keys.text("Robin", p.robin,
              "`alpha, g` in n . A grad u + alpha u = g, piecewise by boundary. g may be `exact`.");
    keys.text("Transfer", p.transfer,
              "`alpha, ambient` in n . A grad u = alpha (ambient - u): heat transfer to the "
              "surroundings. Piecewise by boundary.");
    keys.text("Exact solution", p.exact_solution,
              "Optional, for the true errors. Piecewise by region.");
    keys.text("Exact gradient", p.exact_gradient,
              "Optional: by default the exact solution is differentiated symbolically.");
    keys.text(
      "Singular points", p.singular_points,
      "`x, y; ...`. It has no effect: the singularities of a formula are found without it.");
  }
} // namespace midside
