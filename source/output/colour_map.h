#pragma once

#include "output/canvas.h"
#include "output/image.h"

namespace midside
{
  /** A scalar field on a Canvas, in colour. */
  class ColourMap
  {
  public:
    enum class Scale
    {
      linear,
      logarithmic
    };

    static const Colours viridis;
    static const Colours blues;
    static const Colours embers;

    /** A logarithmic scale spans @p n_decades at most. Collective. */
    ColourMap(const Canvas &canvas,
              const std::function<double(unsigned int cell, const Point &unit)> &value,
              const Colours &stations,
              Scale scale,
              double n_decades = 4);

    Image image;

    /** Where the @p mask is 1. */
    void
    draw_lines(const Canvas::Samples &mask);

    /** At round values of a linear scale. Returns their distance; 0 if the field is constant. */
    double
    draw_isolines();

    /** The bar of colours, with the values at its ends and those of the isolines. */
    std::string
    scale_html() const;

  private:
    bool
    is_constant() const;
    std::string
    ticks_html() const;

    const Colours &stations;
    const Scale scale;
    /** Of the values, or of their logarithms. */
    Interval range = Interval::empty();
    /** The place in that range, from 0 to 1. */
    Canvas::Samples shares;
    double isoline_step = 0;
  };
} // namespace midside
