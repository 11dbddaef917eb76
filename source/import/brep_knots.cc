#include "import/brep_knots.h"

#include <cmath>
#include <limits>
#include <set>
#include <sstream>

namespace midside
{
  namespace
  {
    struct Spline
    {
      bool is_periodic = false;
      /** None for other curves. */
      std::vector<double> knots;

      /** An edge of a periodic spline may run on into further periods. */
      std::vector<double>
      knots_between(const double first, const double last) const
      {
        std::vector<double> inner;
        for (double knot : knots)
        {
          if (const double period = knots.back() - knots.front(); is_periodic)
            knot -= period * std::floor((knot - first) / period);
          if (first < knot && knot < last)
            inner.push_back(knot);
        }
        return inner;
      }
    };

    template <typename Value>
    Value
    read(std::istream &in)
    {
      Value value{};
      in >> value;
      return value;
    }

    void
    skip(std::istream &in, const std::size_t n_words)
    {
      for (std::size_t i = 0; i < n_words; ++i)
        read<std::string>(in);
    }

    /** One record of the section "Curves". */
    Spline
    read_curve(std::istream &in)
    {
      constexpr int bezier = 6;
      constexpr int b_spline = 7;
      constexpr int trimmed = 8;
      constexpr int offset = 9;
      int kind = read<int>(in);
      for (; kind == trimmed || kind == offset; kind = read<int>(in)) // of the record that follows
        skip(in, kind == trimmed ? 2 : 4);
      Spline spline;
      if (kind == b_spline)
      {
        const std::size_t words_per_pole = read<bool>(in) ? 4 : 3; // rational ones have a weight
        spline.is_periodic = read<bool>(in);
        skip(in, 1); // the degree
        const auto n_poles = read<std::size_t>(in);
        spline.knots.resize(read<std::size_t>(in));
        skip(in, n_poles * words_per_pole);
        for (double &knot : spline.knots)
        {
          in >> knot;
          skip(in, 1); // its multiplicity
        }
      }
      else if (kind == bezier)
      {
        const std::size_t words_per_pole = read<bool>(in) ? 4 : 3;
        skip(in, (read<std::size_t>(in) + 1) * words_per_pole);
      }
      else // a line or a conic
        in.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
      return spline;
    }
  } // namespace

  BrepKnots::BrepKnots(const std::string &text)
  {
    std::istringstream in(text);
    in.imbue(std::locale::classic());
    in.exceptions(std::ios::failbit);
    while (read<std::string>(in) != "Curves")
      ;
    std::vector<Spline> curves(read<std::size_t>(in));
    for (Spline &curve : curves)
      curve = read_curve(in);

    for (std::size_t at = text.find("\nEd"); at != std::string::npos;
         at = text.find("\nEd", at + 1))
    {
      // An edge lists its curves up to a line "0". The one in space is of kind 1.
      const std::size_t in_space = text.find("\n1  ", at);
      if (in_space >= text.find("\n0\n", at))
        continue;
      in.seekg(static_cast<std::streamoff>(in_space));
      skip(in, 1);
      const Spline &curve = curves.at(read<std::size_t>(in) - 1);
      skip(in, 1); // its location, which leaves the parameters as they are
      const auto first = read<double>(in);
      const auto last = read<double>(in);
      if (!curve.knots.empty())
        edges.push_back({first, last, curve.knots_between(first, last)});
    }
  }

  std::vector<double>
  BrepKnots::of_edges(const double first, const double last) const
  {
    const double tolerance = 1e-13 * (std::abs(first) + std::abs(last)); // the text has 15 digits
    std::set<double> knots;
    for (const Edge &edge : edges)
      if (std::abs(edge.first - first) <= tolerance && std::abs(edge.last - last) <= tolerance)
        knots.insert(edge.knots.begin(), edge.knots.end());
    return {knots.begin(), knots.end()};
  }
} // namespace midside
