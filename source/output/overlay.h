#pragma once

#include "output/canvas.h"
#include "output/point_labels.h"

namespace midside
{
  /** Lines and labels over a picture of a Canvas. They keep their size when it is scaled. */
  class Overlay
  {
  public:
    explicit Overlay(const Canvas &canvas)
      : canvas(canvas)
    {}

    /** A dot with its name, if it lies in the window; a square for a boundary's lowest value. */
    void
    add_point(const Point &x, const std::string &name, bool is_lowest = false);

    /** Dashed. */
    void
    add_line(const Point &start, const Point &end);

    /** From Canvas::outlines(). */
    void
    add_path(const std::string &path, const std::string &ink);

    /** Of one length, against the direction of the @p field. Collective. */
    void
    add_arrows(const Field &field);

    /** The HTML of an @p image with all this on top. */
    std::string
    over(const std::string &image) const;

  private:
    const Canvas &canvas;
    std::string underneath;
    std::string svg;
    std::vector<Label> labels;
  };
} // namespace midside
