#pragma once

#include <ostream>
#include <string>
#include <vector>

namespace midside
{
  /**
   * Cells that share no points, in VTK's XML format. deal.II's writer rounds all numbers to single
   * precision, which collapses small cells far from the origin.
   */
  struct VtuPiece
  {
    struct Array
    {
      std::string name;
      unsigned int n_components;
      /** Point by point. */
      std::vector<double> values{};
    };

    /** 3 or 4. Each cell has its points in the order of a walk around it. */
    unsigned int n_corners;
    Array points{"Points", 3};
    std::vector<Array> fields{};

    void
    write(std::ostream &out) const;

    /** The .pvtu file that joins the @p files of pieces with these fields. */
    void
    write_list(const std::vector<std::string> &files, std::ostream &out) const;
  };
} // namespace midside
