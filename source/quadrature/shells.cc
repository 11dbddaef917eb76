#include "quadrature/shells.h"

namespace midside
{
  Shells
  Shells::with(const PerIntegrand &shell) const
  {
    Shells more;
    more.last = std::make_shared<Shell>(Shell{shell, size() + 1, last});
    return more;
  }

  std::vector<PerIntegrand>
  Shells::integrals(const unsigned int first, const unsigned int n) const
  {
    Assert(first + n <= size(), dealii::ExcInternalError());
    std::vector<PerIntegrand> found;
    const Shell *shell = last.get();
    for (unsigned int i = 0; i < first + n; ++i, shell = shell->before.get())
      if (i >= first)
        found.push_back(shell->integrals);
    return found;
  }

  PerIntegrand
  Shells::sum(const unsigned int first, const unsigned int n) const
  {
    PerIntegrand sums{};
    for (const PerIntegrand &shell : integrals(first, n))
      add(sums, shell);
    return sums;
  }

  double
  Shells::median(const unsigned int first, const unsigned int n, const unsigned int integrand) const
  {
    std::vector<PerIntegrand> shells = integrals(first, n);
    std::sort(shells.begin(), shells.end(), [&](const PerIntegrand &a, const PerIntegrand &b) {
      return a[integrand] < b[integrand];
    });
    return shells[n / 2][integrand];
  }

  std::pair<Outcome, PerIntegrand>
  Shells::rest() const
  {
    // The first third of the shells still shows the smooth part of the data.
    const unsigned int group = size() / 3;
    if (size() < fewest)
      return {Outcome::unbounded, {}};
    const PerIntegrand inner = sum(0, group);
    const PerIntegrand outer = sum(group, group);
    // A stronger singularity with a small factor shows in the last shells alone.
    const PerIntegrand last_third = sum(0, group / 3);
    const PerIntegrand third_before = sum(group / 3, group / 3);

    // A fall to a half would do for powers. A quarter also refuses 1 / (x log(x)^2), whose rest is
    // larger.
    constexpr double fall = 0.25;
    // A shell that passes close to the singularity is overrated, and can fake a fall of the sums.
    constexpr double fall_of_median = 0.5;
    for (unsigned int i = 0; i < index_of_one; ++i)
      if (!(inner[i] <= fall * outer[i] && last_third[i] <= third_before[i] &&
            median(0, group, i) <= fall_of_median * median(group, group, i)))
        return {diverges() ? Outcome::divergent : Outcome::unbounded, {}};
    return {Outcome::observed, inner};
  }

  bool
  Shells::diverges() const
  {
    constexpr unsigned int group = 8;
    constexpr double no_fall = 0.95; // the shells of 1 / x are equal, but known only roughly
    if (size() < 3 * group)
      return false;
    const std::array<PerIntegrand, 3> inwards = {
      {sum(2 * group, group), sum(group, group), sum(0, group)}};
    for (unsigned int c = 0; c < max_components; ++c)
      if (inwards[0][c] > 0 && inwards[1][c] > no_fall * inwards[0][c] &&
          inwards[2][c] > no_fall * inwards[1][c])
        return true;
    return false;
  }
} // namespace midside
