#include "output/picture.h"

#include "base/collective.h"
#include "base/text.h"
#include "output/colour_map.h"
#include "output/html.h"
#include "output/overlay.h"
#include "output/plot.h"

namespace midside
{
  namespace
  {
    using Scale = ColourMap::Scale;

    /** Light, so that the boundaries and the labels stand out. */
    const Colours material_colours = {{{196, 204, 212}}, {{240, 196, 110}}, {{122, 172, 222}},
                                      {{250, 232, 226}}, {{160, 208, 160}}, {{200, 170, 222}},
                                      {{200, 172, 140}}, {{160, 224, 222}}, {{238, 238, 150}},
                                      {{240, 164, 170}}};

    /** Draws the pictures of one window. All is collective. */
    class Painter
    {
    public:
      Painter(const Scene &scene, const Box &window)
        : scene(scene)
        , mesh(scene.solved.mesh)
        , canvas(mesh, window)
      {}

      std::string
      of_problem() const
      {
        std::string figures = materials();
        const std::vector<Formula> &a = scene.solved.problem.op.material;
        if (!std::all_of(a.begin(), a.end(), std::mem_fn(&Formula::is_constant)))
          figures += diffusion();
        figures += solution();
        return figures + flux();
      }

      std::string
      of_mesh() const
      {
        ColourMap sizes(
          canvas,
          [&](const unsigned int cell, const Point &) {
            return mesh.geometry(cell).straight().diameter();
          },
          ColourMap::blues, Scale::logarithmic);
        sizes.draw_lines(canvas.edges());
        std::string figures =
          figure("Mesh", sizes, Overlay(canvas),
                 "Shaded by the cells' diameter; edges are drawn where cells are large enough.");
        for (const Field &field : scene.fields)
          if (field.name == "indicator")
            figures += figure("Indicators", map_of(field, Scale::logarithmic), Overlay(canvas),
                              "Each cell's share of the estimate, on a logarithmic scale.");
        return figures;
      }

      bool
      is_wide() const
      {
        return canvas.width > 2 * canvas.height;
      }

    private:
      ColourMap
      map_of(const Field &field, const Scale scale) const
      {
        return {
          canvas,
          [&](const unsigned int cell, const Point &unit) { return field.value(cell, unit)[0]; },
          ColourMap::viridis, scale};
      }

      std::string
      figure(const std::string &title,
             const Image &image,
             const Overlay &overlay,
             const std::string &key,
             std::string caption) const
      {
        if (!is_root(mesh.communicator))
          return "";
        if (canvas.stretch != 1)
          caption += std::string(" The picture is stretched in ") +
                     (canvas.stretch > 1 ? "y" : "x") + " by a factor of " +
                     short_text(std::max(canvas.stretch, 1 / canvas.stretch), 3) + ".";
        return html_figure(title, overlay.over(image.html(title)) + key, caption);
      }

      std::string
      figure(const std::string &title,
             const ColourMap &map,
             const Overlay &overlay,
             const std::string &caption) const
      {
        return figure(title, map.image, overlay, map.scale_html(), caption);
      }

      Overlay
      with_points() const
      {
        Overlay overlay(canvas);
        for (const Goal &goal : scene.goals)
          if (goal.kind == Goal::Kind::point)
            overlay.add_point(goal.point, goal.name.empty() ? "goal" : goal.name);
        if (scene.line)
          overlay.add_line(scene.line->points.front(), scene.line->points.back());
        return overlay;
      }

      /** A part's line in the legend, with the goals for which @p covers holds. */
      std::string
      legend_text(const std::string &start, const std::function<bool(const Goal &)> &covers) const
      {
        std::vector<std::string> names;
        for (const Goal &goal : scene.goals)
          if (covers(goal))
            names.push_back(goal.name.empty() ? "goal" : goal.name);
        return start + (names.empty() ? "" : " (for " + joined(names) + ")");
      }

      std::string
      materials() const
      {
        const Problem::Wording &wording = scene.solved.problem.wording;
        const Names &regions = mesh.coarse.regions;
        std::vector<unsigned int> colours(regions.size());
        std::string legend;
        for (unsigned int r = 0, n_used = 0; r < regions.size(); ++r)
          if (regions.is_used(r))
          {
            colours[r] = n_used++ % material_colours.size();
            legend += legend_entry(
              legend_text(regions.names_of(r)[0] + ": diffusion " + wording.materials[r],
                          [&](const Goal &goal) { return !goal.region_weights[r].is_zero(); }),
              css_colour(material_colours[colours[r]]), Swatch::area);
          }
        Image image{canvas.width, canvas.height, {}, material_colours};
        for (const float colour : canvas.sample([&](const unsigned int cell, const Point &) {
               return 1 + colours[mesh.cells[cell].region];
             }))
          image.pixels.push_back(colour == Canvas::nothing ? Image::transparent
                                                           : static_cast<unsigned char>(colour));
        Overlay overlay = with_points();
        const std::string of_boundaries = add_boundaries(overlay);
        return figure("Materials and boundaries", image, overlay,
                      tag("div", legend, R"(class="legend")") +
                        tag("div", of_boundaries, R"(class="legend")"),
                      "x runs from " + short_text(canvas.window[0].low, 4) + " to " +
                        short_text(canvas.window[0].high, 4) + ", and y from " +
                        short_text(canvas.window[1].low, 4) + " to " +
                        short_text(canvas.window[1].high, 4) + ".");
      }

      /** Returns their legend. */
      std::string
      add_boundaries(Overlay &overlay) const
      {
        const std::vector<std::string> outlines = canvas.outlines();
        const Names &boundaries = mesh.coarse.boundaries;
        std::string legend;
        for (unsigned int b = 0, n_used = 0; b < boundaries.size(); ++b)
        {
          const std::string ink = ink_of(n_used);
          n_used += boundaries.is_used(b) ? 1 : 0;
          if (outlines[b].empty())
            continue;
          overlay.add_path(outlines[b], ink);
          const std::string condition =
            mesh.coarse.axis.count(b) > 0 ? "the axis" : scene.solved.problem.wording.conditions[b];
          legend += legend_entry(legend_text(joined({boundaries.names_of(b)[0], condition}, ": "),
                                             [&](const Goal &goal) {
                                               return !goal.boundary_weights[b].is_zero() ||
                                                      !goal.trace_weights[b].is_zero();
                                             }),
                                 ink, Swatch::line);
        }
        return legend;
      }

      std::string
      diffusion() const
      {
        const ColourMap map(
          canvas,
          [&](const unsigned int c, const Point &unit) {
            const Cell &cell = mesh.cells[c];
            const Values a = scene.solved.problem.op.material[cell.region].unchecked(
              {cell.geometry.map(unit), {}});
            return (a[0] + a[2]) / 2;
          },
          ColourMap::viridis, Scale::logarithmic, infinity);
        return figure("Diffusion", map, Overlay(canvas),
                      "The mean of A's eigenvalues, on a logarithmic scale.");
      }

      std::string
      solution() const
      {
        ColourMap map = map_of(scene.best.value, Scale::linear);
        const double step = map.draw_isolines();
        Overlay overlay = with_points();
        // Where warm air heats a surface, its coldest place is where mould would grow.
        for (const auto &[name, flux, lowest, highest] : scene.boundaries)
          if (scene.solved.problem.op.has_robin && flux > 0 && lowest.value < highest.value)
            overlay.add_point({lowest.x, lowest.y},
                              "lowest on " + name + ": " + short_text(lowest.value, 4), true);
        return figure("Solution", map, overlay,
                      std::string(scene.best.is_enhanced ? "The enhanced one. " : "") +
                        (step > 0 ? "Isolines are at the multiples of " + short_text(step) + "."
                                  : "It is constant."));
      }

      std::string
      flux() const
      {
        const ColourMap map(
          canvas,
          [&](const unsigned int cell, const Point &unit) {
            return scene.best.flux.value(cell, unit).norm();
          },
          ColourMap::embers, Scale::logarithmic);
        Overlay overlay(canvas);
        overlay.add_arrows(scene.best.flux);
        return figure("Flux", map, overlay,
                      "The size of A grad u, on a logarithmic scale. The arrows point the way that "
                      "heat flows, from high values to low ones.");
      }

      const Scene &scene;
      const Mesh &mesh;
      const Canvas canvas;
    };

    /** For a thin domain: the part of its length that has the most cells. Collective. */
    std::optional<Box>
    close_up_of(const Mesh &mesh, Box box)
    {
      constexpr double thin = 5;
      constexpr double shown = 1.5;     // the window's length over its width
      constexpr unsigned int steps = 6; // of its place, per length
      constexpr double most_places = 1e5;
      const unsigned int d = box[0].width() > box[1].width() ? 0 : 1;
      const double length = shown * box[1 - d].width();
      if (box[d].width() < thin * box[1 - d].width())
        return std::nullopt;
      const double n_places = std::min(std::ceil(steps * box[d].width() / length), most_places);
      const double step = box[d].width() / n_places;
      std::vector<double> counts(static_cast<std::size_t>(n_places) + steps);
      for (unsigned int c = 0; c < mesh.n_owned; ++c)
      {
        const auto place =
          static_cast<std::size_t>((mesh.geometry(c).centre()[d] - box[d].low) / step);
        for (std::size_t k = 0; k < steps; ++k) // most to a window that has the cell in its middle
          counts[std::min(place + k, counts.size() - 1)] +=
            1. + 0.1 * static_cast<double>(std::min(k, steps - 1 - k));
      }
      mpi::sum(counts, mesh.communicator, counts);
      const double end =
        static_cast<double>(std::max_element(counts.begin(), counts.end()) - counts.begin() + 1);
      const double high = std::clamp(box[d].low + end * step, box[d].low + length, box[d].high);
      box[d] = {high - length, high};
      return box;
    }
  } // namespace

  Pictures
  draw_pictures(const Scene &scene)
  {
    const Box box = Canvas::box_of(scene.solved.mesh);
    Pictures pictures;
    if (const std::optional<Box> window = close_up_of(scene.solved.mesh, box))
      pictures.close_up = Painter(scene, *window).of_problem();
    const Painter painter(scene, box);
    pictures.of_problem = painter.of_problem();
    pictures.of_mesh = painter.of_mesh();
    pictures.is_wide = painter.is_wide();
    return pictures;
  }
} // namespace midside
