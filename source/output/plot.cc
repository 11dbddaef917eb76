#include "output/plot.h"

#include "base/interval.h"
#include "base/text.h"
#include "output/html.h"

#include <boost/format.hpp>

namespace midside
{
  namespace
  {
    const Interval plot_across{66, 470};
    const Interval plot_up{280, 10};

    class Axis
    {
    public:
      Axis(const bool is_logarithmic, const Interval &pixels)
        : is_logarithmic(is_logarithmic)
        , pixels(pixels)
      {}

      bool
      can_show(const double value) const
      {
        return std::isfinite(scaled(value));
      }

      void
      include(const double value)
      {
        range.include(scaled(value));
      }

      void
      add_margins()
      {
        // Half the least range: a factor of two, or what the labels can still tell apart.
        constexpr double last_digit = 1e-10;
        const double least =
          is_logarithmic ? 0.3
                         : last_digit * range.magnitude() + std::numeric_limits<double>::min();
        const double margin = std::max(0.06 * range.width(), least - range.width() / 2);
        range = {range.low - margin, range.high + margin};
      }

      double
      pixel(const double value) const
      {
        return pixels.low + pixels.width() * (scaled(value) - range.low) / range.width();
      }

      /** Round values within the range, with their labels. */
      std::vector<std::pair<double, std::string>>
      ticks() const
      {
        const double step =
          is_logarithmic ? std::ceil(range.width() / 7) : round_step(range.width() / 2.5);
        const int n_digits =
          is_logarithmic ? 1
                         : static_cast<int>(std::ceil(std::log10(range.magnitude() / step))) + 1;
        std::vector<std::pair<double, std::string>> all;
        for (int k = 0; k < 12; ++k)
          for (const double factor :
               is_logarithmic &&range.width() < 2 ? std::vector{1., 2., 5.} : std::vector{1.})
          {
            const double place = (std::floor(range.low / step) + k) * step;
            const double value = is_logarithmic ? factor * std::pow(10, place) : place;
            if (scaled(value) >= range.low && scaled(value) <= range.high)
              all.emplace_back(value,
                               short_text(value, is_logarithmic ? 5 : std::max(n_digits, 3)));
          }
        return all;
      }

    private:
      double
      scaled(const double value) const
      {
        return is_logarithmic ? std::log10(value) : value;
      }

      bool is_logarithmic;
      Interval pixels;
      Interval range = Interval::empty();
    };

    struct Axes
    {
      Axis x;
      Axis y;

      std::vector<Point>
      visible(std::vector<Point> points) const
      {
        points.erase(
          std::remove_if(points.begin(), points.end(),
                         [&](const Point &p) { return !x.can_show(p[0]) || !y.can_show(p[1]); }),
          points.end());
        return points;
      }

      std::string
      path(const std::vector<Point> &points) const
      {
        std::string text;
        for (const Point &p : visible(points))
          text += str(boost::format("%.1f,%.1f ") % x.pixel(p[0]) % y.pixel(p[1]));
        return text;
      }

      std::string
      grid(const std::string &x_label) const
      {
        boost::format line(R"(<path d="M%.1f %.1fL%.1f %.1f" stroke="#e3e8ed"/>)");
        boost::format label(R"(<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>)");
        std::string svg;
        for (const auto &[value, text] : x.ticks())
          svg += str(line % x.pixel(value) % plot_up.low % x.pixel(value) % plot_up.high) +
                 str(label % x.pixel(value) % (plot_up.low + 18) % "middle" % text);
        for (const auto &[value, text] : y.ticks())
        {
          const bool is_long = text.size() > 7; // then it stands inside, above its line
          svg += str(line % plot_across.low % y.pixel(value) % plot_across.high % y.pixel(value)) +
                 str(label % (plot_across.low + (is_long ? 4 : -6)) %
                     (y.pixel(value) + (is_long ? -3 : 4)) % (is_long ? "start" : "end") % text);
        }
        return svg +
               str(label % ((plot_across.low + plot_across.high) / 2) % (plot_up.low + 36) %
                   "middle" % escaped(x_label)) +
               str(boost::format(
                     R"(<path d="M%1% %2%H%3%V%4%H%1%Z" fill="none" stroke="#9aa7b2"/>)") %
                   plot_across.low % plot_up.low % plot_across.high % plot_up.high);
      }

      std::string
      draw(const Plot::Curve &curve, const std::string &ink) const
      {
        std::string svg;
        if (!curve.other_edge.empty())
          svg = str(boost::format(R"(<polygon points="%s%s" fill="%s" fill-opacity=".22"/>)") %
                    path(curve.points) %
                    path({curve.other_edge.rbegin(), curve.other_edge.rend()}) % ink);
        for (const std::vector<Point> &points : {curve.points, curve.other_edge})
        {
          svg += str(
            boost::format(R"(<polyline points="%s" fill="none" stroke="%s" stroke-width="1.5"/>)") %
            path(points) % ink);
          for (const Point &p : visible(points))
            svg += str(boost::format(R"(<circle cx="%.1f" cy="%.1f" r="2.2" fill="%s"/>)") %
                       x.pixel(p[0]) % y.pixel(p[1]) % ink);
        }
        return svg + "\n";
      }

      std::string
      draw_broken(const Plot::Curve &curve, const std::string &ink) const
      {
        std::string data;
        bool is_joined = false;
        for (const Point &p : curve.points)
        {
          const std::string place = path({p});
          data += place.empty() ? "" : (is_joined ? "L" : "M") + place;
          is_joined = !place.empty();
        }
        return str(boost::format(R"(<path d="%s" fill="none" stroke="%s" stroke-width="2"/>)") %
                   data % ink);
      }
    };
  } // namespace

  std::string
  ink_of(const std::size_t index)
  {
    // Okabe and Ito's, which the colour-blind can tell apart.
    static const std::vector<std::string> colours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                     "#e69f00", "#56b4e9", "#000000", "#8c6d31",
                                                     "#7b3294", "#999999", "#b2182b", "#4d9221"};
    return colours[index % colours.size()];
  }

  double
  round_step(const double limit)
  {
    const double decade = std::pow(10, std::floor(std::log10(limit)));
    return decade * (limit / decade >= 5 ? 5 : std::clamp(std::floor(limit / decade), 1., 2.));
  }

  std::string
  Plot::figure(const std::string &title, const std::string &caption) const
  {
    Axes axes{{is_over_cells, plot_across}, {is_logarithmic, plot_up}};
    std::vector<const Curve *> shown;
    for (const Curve &curve : curves)
    {
      for (const std::vector<Point> &points : {curve.points, curve.other_edge})
        for (const Point &p : axes.visible(points))
        {
          axes.x.include(p[0]);
          axes.y.include(p[1]);
        }
      if (!axes.visible(curve.points).empty())
        shown.push_back(&curve);
    }
    if (shown.empty())
      return "";
    axes.x.add_margins();
    axes.y.add_margins();

    std::string svg = axes.grid(x_label);
    std::string legend;
    for (std::size_t i = 0; i < shown.size(); ++i)
    {
      svg +=
        is_over_cells ? axes.draw(*shown[i], ink_of(i)) : axes.draw_broken(*shown[i], ink_of(i));
      legend += legend_entry(shown[i]->name, ink_of(i), Swatch::line);
    }
    if (axes.visible(reference.points).size() > 1)
    {
      // The inner <svg> clips the line to the frame.
      const std::string frame =
        str(boost::format(R"(x="%1%" y="%2%" width="%3%" height="%4%" viewBox="%1% %2% %3% %4%")") %
            plot_across.low % plot_up.high % plot_across.width() % -plot_up.width());
      svg += tag("svg",
                 "<polyline points=\"" + axes.path(reference.points) +
                   R"(" fill="none" stroke="#52606d" stroke-dasharray="5 4"/>)",
                 frame);
      legend +=
        legend_entry(reference.name, "repeating-linear-gradient(90deg,#52606d 0 4px,#fff 4px 7px)",
                     Swatch::line);
    }
    return html_figure(title,
                       tag("svg", svg, R"(viewBox="0 0 490 322" role="img")") +
                         tag("div", legend, R"(class="legend")"),
                       caption);
  }
} // namespace midside
