#pragma once

#include <boost/pending/disjoint_sets.hpp>

namespace midside
{
  /** Union-find over 0, ..., n - 1. */
  using DisjointSets = boost::disjoint_sets_with_storage<>;
} // namespace midside
