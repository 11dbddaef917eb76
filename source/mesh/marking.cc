#include "mesh/marking.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace midside
{
  namespace
  {
    constexpr double tie = 1e-4;

    /** Answers questions about the indicators of all ranks without gathering them. */
    class Distribution
    {
    public:
      Distribution(std::vector<double> indicators, MPI_Comm communicator)
        : falling(std::move(indicators))
        , communicator(communicator)
      {
        std::sort(falling.begin(), falling.end(), std::greater<>());
        for (const double indicator : falling)
          sums.push_back(sums.back() + square(indicator));
      }

      double
      largest() const
      {
        return mpi::max(falling.empty() ? 0 : falling[0], communicator);
      }

      double
      root_mean_square() const
      {
        return std::sqrt(squares_from(0) /
                         mpi::sum(static_cast<double>(falling.size()), communicator));
      }

      /** The largest threshold from which on the indicators hold the given share of all squares. */
      double
      threshold_for(const double share) const
      {
        const double wanted = share * squares_from(0) * (1 - 1e-12);
        double low = 0;
        double high = largest();
        // Halving in the logarithm, down to a hundredth of a tie.
        for (double trial = high; low < high * (1 - tie / 100) && trial > 0;
             trial = low > 0 ? std::sqrt(low) * std::sqrt(high) : high / 1024)
          (squares_from(trial) >= wanted ? low : high) = trial;
        const auto first_below =
          std::upper_bound(falling.begin(), falling.end(), low, std::greater<>());
        return mpi::min(first_below == falling.begin() ? infinity : *(first_below - 1),
                        communicator);
      }

    private:
      double
      squares_from(const double threshold) const
      {
        return mpi::sum(
          sums[std::upper_bound(falling.begin(), falling.end(), threshold, std::greater<>()) -
               falling.begin()],
          communicator);
      }

      std::vector<double> falling;
      std::vector<double> sums = {0};
      MPI_Comm communicator;
    };

    /**
     * Splitting a cell leaves about a quarter of its squared indicator. So far from the tolerance,
     * every cell is marked that is above its even share of it, but none that is small among its
     * peers; near the tolerance, just enough cells to meet it.
     */
    double
    automatic_threshold(const Distribution &distribution, const double reduction)
    {
      const double needed_share = (1 - square(0.97 * reduction)) / 0.75;
      const double useful = distribution.root_mean_square() / 2;
      return needed_share < 1 ? std::max(distribution.threshold_for(needed_share), useful) : useful;
    }
  } // namespace

  std::vector<bool>
  mark(const std::vector<double> &indicators,
       const RefinementParameters &parameters,
       const double reduction,
       MPI_Comm communicator)
  {
    const Distribution distribution(indicators, communicator);
    double threshold = 0;
    if (parameters.strategy == "bulk")
      threshold = distribution.threshold_for(parameters.fraction);
    else if (parameters.strategy == "maximum")
      threshold = parameters.fraction * distribution.largest();
    else if (parameters.strategy == "automatic")
      threshold = automatic_threshold(distribution, reduction);

    std::vector<bool> marked(indicators.size());
    for (std::size_t c = 0; c < indicators.size(); ++c)
      marked[c] = indicators[c] >= threshold * (1 - tie);
    return marked;
  }
} // namespace midside
