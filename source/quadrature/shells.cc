#include "quadrature/shells.h"

namespace midside
{
  Shells
  Shells::with(const Sums &shell) const
  {
    Shells more;
    more.last = std::make_shared<Shell>(Shell{shell, size() + 1, last});
    return more;
  }

  Sums
  Shells::sum(const unsigned int first, const unsigned int n) const
  {
    Sums sums{};
    const Shell *shell = last.get();
    for (unsigned int i = 0; i < first + n; ++i, shell = shell->before.get())
      if (i >= first)
        add(sums, shell->integrals);
    return sums;
  }

  std::pair<Outcome, Sums>
  Shells::rest() const
  {
    // The first third of the shells still shows the smooth part of the data.
    const unsigned int group = size() / 3;
    if (group < 4)
      return {Outcome::unbounded, {}};
    const Sums inner = sum(0, group);
    const Sums outer = sum(group, group);
    const Sums innermost = sum(0, group / 2);
    if (!(inner[the_one] > 0)) // it has shed nothing that is bounded
      return {Outcome::unbounded, {}};

    // A fall to a half would do for powers. A quarter also refuses 1 / (x log(x)^2), whose rest is
    // larger.
    constexpr double fall = 0.25;
    Outcome outcome = Outcome::observed;
    for (unsigned int i = 0; i < the_one; ++i)
      if (i < max_components && inner[i] > 0.9 * outer[i] && innermost[i] > inner[i] / 4)
        outcome = Outcome::divergent;
      else if (!(inner[i] <= fall * outer[i] && innermost[i] <= inner[i] / 2))
        outcome = std::max(outcome, Outcome::unbounded);
    return {outcome, outcome == Outcome::observed ? inner : Sums{}};
  }
} // namespace midside
