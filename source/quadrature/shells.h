#pragma once

#include "quadrature/request.h"

namespace midside
{
  /**
   * What a panel around a singularity has shed, each time that it was divided.
   *
   * No enclosure bounds the last panel, which is as small as floating-point numbers allow. If the
   * integrals over groups of shells fall geometrically, the rest is below the last group. That the
   * fall goes on beyond the last shell is observed, not proven.
   */
  class Shells
  {
  public:
    /** From which a trend can be read. */
    static constexpr unsigned int fewest = 12;

    /** With one more: the integrals of the integrands' sizes over it, roughly. */
    Shells
    with(const PerIntegrand &shell) const;

    unsigned int
    size() const
    {
      return last ? last->count : 0;
    }

    /** A bound for the integrals over the rest, unless the outcome says that there is none. */
    std::pair<Outcome, PerIntegrand>
    rest() const;

  private:
    struct Shell
    {
      PerIntegrand integrals;
      unsigned int count;
      std::shared_ptr<const Shell> before;
    };

    /** Whether the integral of a component does not fall at all over the last shells. */
    bool
    diverges() const;

    /** The integrals over @p n shells, counted from the last. */
    std::vector<PerIntegrand>
    integrals(unsigned int first, unsigned int n) const;

    /** Their sum. */
    PerIntegrand
    sum(unsigned int first, unsigned int n) const;

    /** Their median, for one integrand. */
    double
    median(unsigned int first, unsigned int n, unsigned int integrand) const;

    std::shared_ptr<const Shell> last;
  };
} // namespace midside
