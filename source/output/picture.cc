#include "output/picture.h"

#include "base/collective.h"
#include "base/text.h"
#include "geometry/hull.h"
#include "output/html.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <png.h>

namespace midside
{
  namespace
  {
    constexpr double picture_size = 720;
    constexpr double max_aspect_ratio = 5;
    /** The palette has the transparent background, the mesh's lines, and the shades. */
    constexpr unsigned int n_shades = 120;

    using Colour = std::array<double, 3>;
    using Colours = std::vector<Colour>;

    /** Stations of matplotlib's viridis, which is in the public domain. */
    const Colours viridis = {
      {{68, 1, 84}}, {{59, 82, 139}}, {{33, 145, 140}}, {{94, 201, 98}}, {{253, 231, 37}}};
    const Colours blues = {{{20, 48, 96}}, {{116, 169, 214}}, {{240, 246, 252}}};

    std::string
    base64(std::string bytes)
    {
      namespace iterators = boost::archive::iterators;
      using Encoder = iterators::base64_from_binary<iterators::transform_width<const char *, 6, 8>>;
      return std::string(Encoder(bytes.data()), Encoder(bytes.data() + bytes.size()))
        .append((3 - bytes.size() % 3) % 3, '=');
    }

    std::vector<png_byte>
    palette_of(const Colours &stations)
    {
      std::vector<png_byte> palette = {0, 0, 0, 0, 74, 110, 152, 255};
      for (unsigned int shade = 0; shade < n_shades; ++shade)
      {
        const double place = (shade + 0.5) / n_shades * static_cast<double>(stations.size() - 1);
        const auto below = static_cast<std::size_t>(place);
        for (unsigned int k = 0; k < 3; ++k)
          palette.push_back(static_cast<png_byte>(stations[below][k] +
                                                  (place - std::floor(place)) *
                                                    (stations[below + 1][k] - stations[below][k])));
        palette.push_back(255);
      }
      return palette;
    }

    /**
     * Which owned cell each pixel shows. Every rank paints its own cells, and the first collects.
     */
    class Canvas
    {
    public:
      explicit Canvas(const Mesh &mesh)
        : mesh(mesh)
      {
        Box box = {{Interval::empty(), Interval::empty()}};
        for (const Cell &cell : mesh.cells)
        {
          const auto [x, y] = box_around(cell.geometry);
          box = {{hull(box[0], x), hull(box[1], y)}};
        }
        for (Interval &side : box)
          side = hull_over_ranks(side, mesh.communicator);
        const double aspect_ratio = box[0].width() / box[1].width();
        const double shown = std::clamp(aspect_ratio, 0.5, max_aspect_ratio);
        stretch = aspect_ratio / shown;
        width = static_cast<int>(picture_size * std::sqrt(shown));
        height = static_cast<int>(picture_size / std::sqrt(shown));
        origin = {box[0].low, box[1].high};
        pixel = {box[0].width() / width, -box[1].width() / height};
        for (unsigned int c = 0; c < mesh.n_owned; ++c)
          cover(c);
      }

      /**
       * With @p with_lines, the edges of cells that are large enough to show them are drawn too.
       */
      Picture
      paint(const std::string &title,
            const std::string &caption,
            const std::function<double(unsigned int, const Point &)> &value,
            const Colours &colours,
            const bool is_logarithmic,
            const bool with_lines = false) const
      {
        std::vector<double> values;
        Interval range = Interval::empty();
        const auto scaled = [&](const double v) {
          return is_logarithmic ? std::log10(std::max(v, std::numeric_limits<double>::min())) : v;
        };
        for (const Spot &spot : spots)
          values.push_back(scaled(value(spot.cell, spot.unit)));
        for (const double v : values)
          range.include(v);
        range = hull_over_ranks(range, mesh.communicator);
        if (is_logarithmic)
          range.low = std::max(range.low, range.high - 4);

        std::vector<png_byte> shades(static_cast<std::size_t>(width) * height);
        for (std::size_t i = 0; i < spots.size(); ++i)
        {
          constexpr double noise = 1e-9; // a field that varies by less gets one colour
          const double share = range.width() > noise * range.magnitude()
                                 ? (values[i] - range.low) / range.width()
                                 : 0.8;
          shades[spots[i].pixel] =
            with_lines && spots[i].is_on_edge
              ? 1
              : 2 + static_cast<png_byte>(std::clamp(share * n_shades, 0., n_shades - 1.));
        }
        MPI_Allreduce(MPI_IN_PLACE, shades.data(), width * height, MPI_UNSIGNED_CHAR, MPI_MAX,
                      mesh.communicator);
        if (!is_root(mesh.communicator))
          return {};
        const auto end = [&](const double v) {
          return tag("span", short_text(is_logarithmic ? std::pow(10, v) : v, 3));
        };
        return {title,
                caption + (stretch != 1 ? " The picture is stretched by a factor of " +
                                            short_text(std::max(stretch, 1 / stretch), 3) + "."
                                        : ""),
                "<img alt=\"" + title + "\" src=\"data:image/png;base64," +
                  base64(as_png(shades, colours)) + "\">" + scale_of(colours) +
                  tag("div", end(range.low) + end(range.high), R"(class="ends")"),
                width > 2 * height};
      }

    private:
      struct Spot
      {
        int pixel;
        unsigned int cell;
        Point unit;
        bool is_on_edge;
      };

      void
      cover(const unsigned int c)
      {
        // In pixels, with y up to keep the orientation.
        const CellGeometry cell =
          mesh.geometry(c).scaled(origin + pixel / 2, Point(1 / pixel[0], -1 / pixel[1]));
        const auto [across, up] = box_around(cell);
        const Interval down{-up.high, -up.low};
        constexpr double slack = 1e-6; // a pixel on an edge belongs to both cells
        constexpr double half_line = 0.505;
        const bool shows_edges = cell.area() > 4 * cell.diameter();
        for (int j = std::max(0, static_cast<int>(std::ceil(down.low - slack)));
             j <= down.high + slack && j < height; ++j)
          for (int i = std::max(0, static_cast<int>(std::ceil(across.low - slack)));
               i <= across.high + slack && i < width; ++i)
            if (const double distance = cell.signed_distance(Point(i, -j)); distance <= slack)
              spots.push_back({j * width + i, c, cell.unit_point(Point(i, -j)),
                               shows_edges && distance > -half_line});
      }

      std::string
      as_png(const std::vector<png_byte> &shades, const Colours &colours) const
      {
        png_image image{};
        image.version = PNG_IMAGE_VERSION;
        image.width = width;
        image.height = height;
        image.format = PNG_FORMAT_RGBA_COLORMAP;
        image.colormap_entries = n_shades + 2;
        png_alloc_size_t size = 2 * shades.size() + 4096;
        std::string bytes(size, '\0');
        const bool is_written =
          png_image_write_to_memory(&image, bytes.data(), &size, 0, shades.data(), 0,
                                    palette_of(colours).data()) != 0;
        return bytes.substr(0, is_written ? size : 0);
      }

      static std::string
      scale_of(const Colours &colours)
      {
        std::string gradient = "linear-gradient(90deg";
        for (const auto &[red, green, blue] : colours)
          gradient +=
            ",rgb(" + joined({exact_text(red), exact_text(green), exact_text(blue)}) + ")";
        return tag("div", "", R"(class="scale" style="background:)" + gradient + ")\"");
      }

      const Mesh &mesh;
      int width;
      int height;
      double stretch;
      Point origin;
      Point pixel;
      std::vector<Spot> spots;
    };
  } // namespace

  std::vector<Picture>
  draw_pictures(const Mesh &mesh, const Fields &fields)
  {
    const Canvas canvas(mesh);
    std::vector<Picture> pictures = {canvas.paint(
      "Mesh", "Shaded by the cells' diameter; edges are drawn where cells are large enough.",
      [&](const unsigned int cell, const Point &) {
        return mesh.geometry(cell).straight().diameter();
      },
      blues, true, true)};
    for (const Field &field : fields)
    {
      const auto value = [&](const unsigned int cell, const Point &unit) {
        return field.value(cell, unit)[0];
      };
      if (field.name == "solution")
        pictures.push_back(canvas.paint("Solution", "On the last mesh.", value, viridis, false));
      if (field.name == "enhanced_solution")
        pictures.push_back(canvas.paint(
          "Enhanced solution", "Continuous, and quadratic on each cell.", value, viridis, false));
      if (field.name == "indicator")
        pictures.push_back(
          canvas.paint("Indicators", "Each cell's share of the estimate, on a logarithmic scale.",
                       value, viridis, true));
    }
    return pictures;
  }
} // namespace midside
