#include "output/colour_map.h"

#include "base/collective.h"
#include "base/text.h"
#include "output/html.h"
#include "output/plot.h"

namespace midside
{
  namespace
  {
    /** The palette has these, and then the inks of mesh lines and of isolines. */
    constexpr unsigned int n_shades = 120;
    constexpr unsigned char mesh_ink = n_shades + 1;
    constexpr unsigned char isoline_ink = n_shades + 2;
  } // namespace

  // Stations of matplotlib's viridis, which is in the public domain.
  const Colours ColourMap::viridis = {
    {{68, 1, 84}}, {{59, 82, 139}}, {{33, 145, 140}}, {{94, 201, 98}}, {{253, 231, 37}}};
  const Colours ColourMap::blues = {{{20, 48, 96}}, {{116, 169, 214}}, {{240, 246, 252}}};
  const Colours ColourMap::embers = {{{255, 247, 226}}, {{253, 200, 120}}, {{226, 74, 40}}};

  ColourMap::ColourMap(const Canvas &canvas,
                       const std::function<double(unsigned int, const Point &)> &value,
                       const Colours &stations,
                       const Scale scale,
                       const double n_decades)
    : image{canvas.width, canvas.height, {}, shades_of(stations, n_shades)}
    , stations(stations)
    , scale(scale)
  {
    // Samples have few digits and a small range, so the values are scaled before they are
    // collected.
    std::vector<double> values;
    canvas.visit([&](const unsigned int cell, const Point &unit) {
      const double v = value(cell, unit);
      values.push_back(
        scale == Scale::linear ? v : std::log10(std::max(v, std::numeric_limits<double>::min())));
      range.include(std::isfinite(v) ? values.back() : std::numeric_limits<double>::quiet_NaN());
    });
    range = hull_over_ranks(range, canvas.mesh.communicator);
    if (scale == Scale::logarithmic)
      range.low = std::max(range.low, range.high - n_decades);
    shares = canvas.sample([&, next = values.begin()](unsigned int, const Point &) mutable {
      return is_constant() ? 0.8 : std::clamp((*next++ - range.low) / range.width(), 0., 1.);
    });
    image.palette.insert(image.palette.end(), {{{74, 110, 152}}, {{255, 255, 255}}});
    for (const float share : shares)
      image.pixels.push_back(
        share == Canvas::nothing
          ? Image::transparent
          : 1 + std::min(static_cast<unsigned int>(share * n_shades), n_shades - 1));
  }

  bool
  ColourMap::is_constant() const
  {
    constexpr double noise = 1e-9;
    return !(range.width() > noise * range.magnitude());
  }

  void
  ColourMap::draw_lines(const Canvas::Samples &mask)
  {
    for (std::size_t i = 0; i < mask.size(); ++i)
      if (mask[i] == 1)
        image.pixels[i] = mesh_ink;
  }

  double
  ColourMap::draw_isolines()
  {
    constexpr double fewest_lines = 8;
    if (is_constant())
      return 0;
    const double step = isoline_step = round_step(range.width() / fewest_lines);
    const auto band = [&](const std::size_t i) {
      // A value that the boundary has, and the solution passes by its error, gets no line.
      constexpr float margin = 0.005;
      return std::floor((range.low + range.width() * std::clamp(shares[i], margin, 1 - margin)) /
                        step);
    };
    const std::size_t width = image.width;
    for (std::size_t i = 0; i < shares.size(); ++i)
      for (const std::size_t next : {(i + 1) % width == 0 ? i : i + 1, i + width})
        if (next < shares.size() && std::min(shares[i], shares[next]) != Canvas::nothing &&
            band(i) != band(next))
          image.pixels[i] = isoline_ink;
    return step;
  }

  std::string
  ColourMap::ticks_html() const
  {
    if (isoline_step == 0)
      return "";
    constexpr double most_ticks = 10;
    constexpr double clear_of_ends = 0.04;
    const double step = isoline_step * std::ceil(range.width() / isoline_step / most_ticks);
    std::string ticks;
    for (unsigned int k = 0; k <= most_ticks; ++k)
    {
      const double value = (std::ceil(range.low / step) + k) * step;
      if (const double share = (value - range.low) / range.width();
          share > clear_of_ends && share < 1 - clear_of_ends)
        ticks += tag("span", short_text(value + 0., 10),
                     "style=\"left:" + short_text(100 * share, 4) + "%\"");
    }
    return tag("div", ticks, R"(class="ticks")");
  }

  std::string
  ColourMap::scale_html() const
  {
    std::string gradient = "linear-gradient(90deg";
    for (const Colour &station : stations)
      gradient += "," + css_colour(station);
    const auto end = [&](const double v) {
      if (scale == Scale::logarithmic)
        return tag("span", short_text(std::pow(10, v), 3));
      // Enough digits to tell the ends apart, and none of the noise around zero.
      const double shared = is_constant() ? 0 : std::log10(range.magnitude() / range.width());
      return tag("span", short_text(std::abs(v) < 1e-6 * range.width() ? 0 : v,
                                    3 + static_cast<int>(std::max(std::round(shared), 0.))));
    };
    return tag("div", end(range.low) + end(range.high), R"(class="ends")") +
           tag("div", "", R"(class="scale" style="background:)" + gradient + ")\"") + ticks_html();
  }
} // namespace midside
