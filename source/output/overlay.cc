#include "output/overlay.h"

#include "output/html.h"

#include <boost/format.hpp>

namespace midside
{
  void
  Overlay::add_point(const Point &x, const std::string &name, const bool is_lowest)
  {
    const Point pixel = canvas.pixel_of(x);
    const Point place(pixel[0] / canvas.width, pixel[1] / canvas.height);
    constexpr double reach = 0.5001; // from the middle
    if (std::max(std::abs(place[0] - 0.5), std::abs(place[1] - 0.5)) <= reach)
      labels.push_back({place, name, is_lowest});
  }

  void
  Overlay::add_line(const Point &start, const Point &end)
  {
    const Point from = canvas.pixel_of(start);
    const Point to = canvas.pixel_of(end);
    svg +=
      str(boost::format(R"(<path d="M%.1f %.1fL%.1f %.1f" stroke="#1c2733" stroke-width="1.5" )"
                        R"(stroke-dasharray="6 4"/>)") %
          from[0] % from[1] % to[0] % to[1]);
  }

  void
  Overlay::add_path(const std::string &path, const std::string &ink)
  {
    // The wide stroke shows only outside the domain, so that it hides no thin layer.
    boost::format stroke(R"(<path d="%s" stroke="%s" stroke-width="%d" stroke-linecap="round"/>)");
    underneath += str(stroke % path % ink % 7);
    svg += str(stroke % path % ink % 1);
  }

  void
  Overlay::add_arrows(const Field &field)
  {
    constexpr int spacing = 36;
    constexpr double half_length = 11;
    constexpr double barb = 3.5;
    constexpr double noise = 1e-9;
    const std::vector<std::array<double, 4>> samples = canvas.lattice(field, spacing);
    double largest = 0;
    for (const auto &[x, y, across, up] : samples)
      largest = std::max(largest, std::hypot(across, up));
    boost::format arrow("M%.1f %.1fL%.1f %.1fM%.1f %.1fL%.1f %.1fL%.1f %.1f");
    std::string path;
    for (const auto &[x, y, across, up] : samples)
    {
      if (!(std::hypot(across, up) > noise * largest))
        continue;
      Vector2 along = Point(-across / largest, up / largest * canvas.stretch); // pixels run down
      along /= along.norm();
      const Point tip = Point(x, y) + half_length * along;
      const Vector2 side = barb * rotate_clockwise(along);
      for (const Point &corner : {tip - 2 * half_length * along, tip, tip - 2 * barb * along + side,
                                  tip, tip - 2 * barb * along - side})
        arrow % corner[0] % corner[1];
      path += str(arrow);
    }
    svg += "<path d=\"" + path + R"(" stroke="#1c2733"/>)";
  }

  std::string
  Overlay::over(const std::string &image) const
  {
    const std::string frame =
      str(boost::format(R"(viewBox="0 0 %d %d" fill="none")") % canvas.width % canvas.height);
    const auto layer = [&](const std::string &content) {
      return content.empty() ? "" : tag("svg", content, frame);
    };
    // A tall picture is kept from filling more than a screen.
    constexpr double largest_height = 30;
    const double aspect_ratio = 1. * canvas.width / canvas.height;
    const std::string style = str(boost::format(R"(class="picture" style="max-width:%.1frem")") %
                                  (largest_height * aspect_ratio));
    return tag("div", layer(underneath) + image + layer(svg) + html_of(labels, aspect_ratio),
               style);
  }
} // namespace midside
