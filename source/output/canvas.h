#pragma once

#include "base/field.h"
#include "mesh/mesh.h"

namespace midside
{
  /**
   * A window on the mesh, in pixels. Every rank samples its own cells, and the first collects, so
   * nothing here grows with the number of cells. What returns samples is collective.
   */
  class Canvas
  {
  public:
    /** By pixel, row by row from the top; `nothing` outside the mesh. Only the first rank has any.
     */
    using Samples = std::vector<float>;
    static constexpr float nothing = -std::numeric_limits<float>::infinity();

    /** The least box that holds the mesh. */
    static Box
    box_of(const Mesh &mesh);

    /** A very thin @p window is stretched. */
    Canvas(const Mesh &mesh, const Box &window);

    const Mesh &mesh;
    const Box window;
    int width;
    int height;
    /** Of y against x. */
    double stretch;

    /** From the top left corner. */
    Point
    pixel_of(const Point &x) const;

    /** The places of this rank's pixels, in the order in which sample() asks for them. */
    void
    visit(const std::function<void(unsigned int cell, const Point &unit)> &visitor) const;

    Samples
    sample(const std::function<double(unsigned int cell, const Point &unit)> &value) const;

    /** 1 on the edges of the cells that are large enough to show them, else 0. */
    Samples
    edges() const;

    /** The field at the pixels of a lattice with that @p spacing, as x, y and its two components.
     */
    std::vector<std::array<double, 4>>
    lattice(const Field &field, int spacing) const;

    /** For each boundary, its edges as the data of an SVG path. */
    std::vector<std::string>
    outlines() const;

  private:
    struct Spot
    {
      int pixel;
      unsigned int cell;
      Point unit;
      bool is_on_edge;
    };

    void
    cover(unsigned int cell);
    Samples
    collect(const std::function<double(const Spot &)> &value) const;

    Point origin;
    Point pixel;
    /** The pixels that show an owned cell. */
    std::vector<Spot> spots;
  };
} // namespace midside
