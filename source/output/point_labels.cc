#include "output/point_labels.h"

#include "output/html.h"

#include <boost/format.hpp>

namespace midside
{
  namespace
  {
    /** Of a dot, where its name may stand. Lengths are CSS pixels, as in the style of `.point`. */
    struct NameSide
    {
      const char *classes;
      bool is_before;
      double down;

      Box
      box_of(const std::string &name, const Point &dot) const
      {
        constexpr double letter = 9;
        constexpr double widest = 192;
        constexpr double gap = 6;
        constexpr double half_line = 7;
        const double width = std::min(4 + letter * static_cast<double>(name.size()), widest);
        const double left = dot[0] + (is_before ? -gap - width : gap);
        return {{{left, left + width}, {dot[1] + down - half_line, dot[1] + down + half_line}}};
      }
    };

    /** In the order of preference. */
    constexpr std::array<NameSide, 6> name_sides = {{{"", false, 0},
                                                     {" before", true, 0},
                                                     {" above", false, -15},
                                                     {" below", false, 15},
                                                     {" before above", true, -15},
                                                     {" before below", true, 15}}};

    double
    shared_area(const Box &a, const Box &b)
    {
      return std::max(0., intersection(a[0], b[0]).width()) *
             std::max(0., intersection(a[1], b[1]).width());
    }
  } // namespace

  std::string
  html_of(const std::vector<Label> &labels, const double aspect_ratio)
  {
    constexpr double half_dot = 5;
    constexpr double column = 480; // a wide picture takes two
    const double width = column * (aspect_ratio > 2 ? 2 : std::min(aspect_ratio, 1.));
    const auto dot_of = [&](const Label &label) {
      return Point(label.place[0] * width, label.place[1] * width / aspect_ratio);
    };
    std::vector<Box> taken;
    for (const Label &label : labels)
    {
      const Point dot = dot_of(label);
      taken.push_back(
        {{{dot[0] - half_dot, dot[0] + half_dot}, {dot[1] - half_dot, dot[1] + half_dot}}});
    }

    std::string html;
    for (const Label &label : labels)
    {
      const auto harm = [&](const NameSide &side) {
        // A name may take a quarter of a narrow screen, and must not stick out of it.
        if (side.is_before ? label.place[0] < 0.25 : label.place[0] > 0.75)
          return infinity;
        const Box box = side.box_of(label.name, dot_of(label));
        double hidden = 0;
        for (const Box &other : taken)
          hidden += shared_area(box, other);
        // Above or below the picture, it may touch the title or the legend.
        const double middle = box[1].middle();
        return hidden + std::max({0., -middle, middle - width / aspect_ratio});
      };
      const NameSide &side =
        *std::min_element(name_sides.begin(), name_sides.end(),
                          [&](const NameSide &a, const NameSide &b) { return harm(a) < harm(b); });
      taken.push_back(side.box_of(label.name, dot_of(label)));
      html += tag("b", tag("span", escaped(label.name)),
                  str(boost::format(R"(class="point%s%s" style="left:%.2f%%;top:%.2f%%")") %
                      side.classes % (label.is_lowest ? " lowest" : "") % (100 * label.place[0]) %
                      (100 * label.place[1])));
    }
    return html;
  }
} // namespace midside
