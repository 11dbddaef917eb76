#pragma once

#include <string>
#include <vector>

namespace midside
{
  /** The knots of the splines in a text in OpenCASCADE's BREP format. */
  class BrepKnots
  {
  public:
    /** Throws std::runtime_error if the text is not in that format. */
    explicit BrepKnots(const std::string &text);

    /** Of all edges with this range of parameters. The text does not tell which one is meant. */
    std::vector<double>
    of_edges(double first, double last) const;

  private:
    struct Edge
    {
      double first;
      double last;
      std::vector<double> knots;
    };

    std::vector<Edge> edges;
  };
} // namespace midside
