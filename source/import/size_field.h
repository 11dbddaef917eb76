#pragma once

#include "base/types.h"

#include <deal.II/numerics/rtree.h>

namespace midside
{
  /** A place where a mesh needs smaller cells, and their size. */
  using SizeRequest = std::pair<Point, double>;

  /** The sizes that meet such requests, and grow with the distance from them. */
  class SizeField
  {
  public:
    void
    add(const std::vector<SizeRequest> &more)
    {
      requests.insert(more.begin(), more.end());
    }

    /** There must be a request. */
    double
    operator()(const Point &x) const
    {
      constexpr unsigned int n_nearest = 8;
      constexpr double grading = 0.3;
      std::vector<SizeRequest> nearby;
      requests.query(boost::geometry::index::nearest(x, n_nearest), std::back_inserter(nearby));
      double least = infinity;
      for (const auto &[place, size] : nearby)
        least = std::min(least, size + grading * place.distance(x));
      return least;
    }

  private:
    dealii::RTree<SizeRequest> requests;
  };
} // namespace midside
