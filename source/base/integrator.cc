#include "base/integrator.h"

#include "base/gauss.h"

#include <algorithm>

namespace midside
{
  namespace
  {
    constexpr double aimed_accuracy = 1e-9;
    /** What still counts as resolved once the pieces are used up, or cannot be halved. */
    constexpr double accepted_accuracy = 1e-6;
    constexpr std::size_t max_pieces = 8000;
    /** An infinite enclosure says nothing, so such pieces are at least looked at closely. */
    constexpr unsigned int min_depth_if_unbounded = 8;

    /** For each component g, one number about the integral of g and one about that of g^2 or g /
     * det. */
    using Sums = std::array<double, std::size_t{2} * max_components>;

    void
    add(Sums &sums, const Sums &more)
    {
      std::transform(sums.begin(), sums.end(), more.begin(), sums.begin(), std::plus<>());
    }

    /** Kept finite for a tensor that is not positive definite, which the caller reports. */
    double
    inverse_determinant(const Values &a)
    {
      const double determinant = a[0] * a[2] - square(a[1]);
      return determinant > 0 ? 1 / determinant : 0;
    }

    struct Part
    {
      Piece piece;
      std::vector<Sample> samples;
      Sums size{};
      Sums error{};
      Switches cuts = 0;
      unsigned int cut_direction = 0;
      bool rough = false;
      bool must_halve = false;
    };

    class Adaptation
    {
    public:
      Adaptation(const CellGeometry &cell,
                 const Formula &formula,
                 const unsigned int degree,
                 const Integrand integrand,
                 const std::vector<Point> &singular_points)
        : cell(cell)
        , formula(formula)
        , degree(degree)
        , integrand(integrand)
        , singular_points(singular_points)
        , distorted(cell.distortion() > 1e-12)
      {}

      Rule
      run(const Piece &whole, const Enclosure &enclosure)
      {
        parts.push_back(examine(whole, enclosure));
        if (!has_settled(parts[0]) || parts[0].must_halve)
          while (halve_worst())
          {}
        const auto [error, size] = totals();
        rule.is_composite = parts.size() > 1 || parts[0].cuts != 0;
        rule.resolved = excess(error, size) <= accepted_accuracy;
        rule.samples = std::move(parts[0].samples);
        for (std::size_t p = 1; p < parts.size(); ++p)
          rule.samples.insert(rule.samples.end(), parts[p].samples.begin(), parts[p].samples.end());
        return std::move(rule);
      }

    private:
      /** Stands for the polynomials, of both parities, that the formula will be multiplied with. */
      double
      test_factor(const Sample &sample, const bool on_edge) const
      {
        const auto profile = [&](const double t) {
          double highest = 1;
          for (unsigned int k = 1; k < degree; ++k)
            highest *= 2 * t - 1;
          return 2 + highest * (2 * t - 0.5);
        };
        if (on_edge)
          return profile(sample.along) / 2;
        const double factor =
          profile(sample.unit[0]) * (cell.is_triangle() ? 2 : profile(sample.unit[1])) / 4;
        // Each of two gradients brings one 1 / det J, and the sample's weight takes one back.
        return distorted ? factor * square(cell.area() / determinant(cell.jacobian(sample.unit)))
                         : factor;
      }

      /** Replaces the part's samples and sizes, and returns the integrals that have to settle. */
      Sums
      integrate(Part &part, const unsigned int n)
      {
        part.samples.clear();
        if (part.cuts != 0)
          part.piece.sample_cut(formula, part.cuts, part.cut_direction, n, part.samples,
                                rule.jumps);
        else
          part.piece.sample(formula, n, part.samples);
        Sums integrals{};
        part.size = {};
        for (const Sample &sample : part.samples)
        {
          const double factor = test_factor(sample, part.piece.is_edge());
          for (std::size_t c = 0; c < formula.n_components(); ++c)
          {
            const double weighted = sample.weight * sample.data[c];
            integrals[2 * c] += weighted * factor;
            part.size[2 * c] += std::abs(weighted);
            const double second =
              weighted * (integrand == Integrand::tensor ? factor * inverse_determinant(sample.data)
                                                         : sample.data[c]);
            integrals[2 * c + 1] += second;
            part.size[2 * c + 1] += std::abs(second);
          }
        }
        return integrals;
      }

      Part
      examine(const Piece &piece, const Enclosure &enclosure)
      {
        Part part{piece, {}};
        part.rough =
          enclosure.rough || std::any_of(singular_points.begin(), singular_points.end(),
                                         [&](const Point &x) { return piece.touches(x); });
        if (enclosure.undecided != 0)
        {
          const std::optional<unsigned int> direction =
            piece.crossing_direction(formula, enclosure.undecided);
          part.cuts = enclosure.undecided & piece.flips(formula);
          part.cut_direction = direction.value_or(0);
          part.rough = part.rough || !direction;
        }

        // Even orders have no point on the midlines, where users' singularities tend to lie.
        const unsigned int first = std::max(4U, 2 * (degree / 4 + 1));
        Sums previous = integrate(part, first);
        if (part.rough)
          distrust(part, enclosure);
        for (unsigned int n = first + 2; n <= first + 6 && !part.rough; n += 2)
        {
          const Sums current = integrate(part, n);
          for (std::size_t i = 0; i < current.size(); ++i)
            part.error[i] = std::abs(current[i] - previous[i]);
          if (has_settled(part))
            break;
          previous = current;
        }
        return part;
      }

      /** Raises the error of a rough part to all that the enclosure allows. */
      void
      distrust(Part &part, const Enclosure &enclosure) const
      {
        for (std::size_t c = 0; c < formula.n_components(); ++c)
        {
          const Interval &range = enclosure.range[c];
          const double spread = range.width() * part.piece.measure();
          const bool bounded = std::isfinite(spread * range.magnitude());
          part.error[2 * c] += bounded ? spread : part.size[2 * c];
          if (integrand == Integrand::values)
            part.error[2 * c + 1] +=
              bounded ? 2 * spread * range.magnitude() : part.size[2 * c + 1];
          part.must_halve =
            part.must_halve || (!bounded && part.piece.depth() < min_depth_if_unbounded);
        }
      }

      /** A small part needs to be accurate only against the whole. */
      bool
      has_settled(const Part &part)
      {
        Sums size = part.size;
        for (std::size_t i = 0; i < size.size(); ++i)
          size[i] = std::max(size[i], known_size[i] / 1000);
        if (excess(part.error, size) > aimed_accuracy && !std::exchange(knows_noise, true))
          measure_noise(part.piece);
        return excess(part.error, size) <= aimed_accuracy;
      }

      /** No rule can be more accurate than the formula's own values. */
      void
      measure_noise(const Piece &whole)
      {
        for (const GaussPoint &b : gauss(2))
          for (const GaussPoint &a : gauss(2))
          {
            const Values values = formula.unchecked(whole.site({a.t, b.t}));
            const Values change = formula.noise(whole.site({a.t, b.t}));
            for (std::size_t c = 0; c < formula.n_components(); ++c)
              if (change[c] > 0)
              {
                const double slope = integrand == Integrand::tensor
                                       ? inverse_determinant(values)
                                       : 2 * std::abs(values[c]) + change[c];
                noise[2 * c] += 2 * change[c] * whole.measure();
                noise[2 * c + 1] += 2 * change[c] * slope * whole.measure();
              }
          }
      }

      /** The largest relative error, where errors within the noise count as accurate. */
      double
      excess(const Sums &error, const Sums &size) const
      {
        double largest = 0;
        for (std::size_t i = 0; i < error.size(); ++i)
          largest = std::max(largest, error[i] / (size[i] + (noise[i] + 1e-280) / aimed_accuracy));
        return largest;
      }

      std::pair<Sums, Sums>
      totals() const
      {
        Sums error{};
        Sums size{};
        for (const Part &part : parts)
        {
          add(error, part.error);
          add(size, part.size);
        }
        return {error, size};
      }

      /** A feature along a side, such as a boundary layer, needs halving in one direction only. */
      std::vector<Piece>
      subdivide(const Part &part) const
      {
        std::array<bool, 2> wanted{};
        if (part.rough && !part.piece.is_edge())
          for (const unsigned int d : {0, 1})
          {
            const Enclosure on_line = part.piece.enclose_line(formula, d);
            wanted[d] = on_line.rough || on_line.undecided != 0;
          }
        std::vector<Piece> pieces = {part.piece};
        for (const unsigned int d : {0, 1})
          if ((wanted[d] || !wanted[1 - d]) && part.piece.can_halve(d))
            for (const Piece &piece : std::exchange(pieces, {}))
              for (const Piece &half : piece.halves(d))
                pieces.push_back(half);
        return pieces;
      }

      /** Returns whether anything was halved. */
      bool
      halve_worst()
      {
        const auto [error, size] = totals();
        knows_noise = true; // that of a small piece beside a singularity would excuse anything
        known_size = size;
        double threshold = infinity;
        if (excess(error, size) > aimed_accuracy)
        {
          threshold = 0;
          for (const Part &part : parts)
            threshold = std::max(threshold, excess(part.error, size) / 8);
        }
        const std::size_t n_before = parts.size();
        for (std::size_t p = 0; p < n_before && parts.size() < max_pieces; ++p)
          if (parts[p].must_halve || excess(parts[p].error, size) >= threshold)
          {
            const std::vector<Piece> pieces = subdivide(parts[p]);
            for (std::size_t i = 1; i < pieces.size(); ++i)
              parts.push_back(examine(pieces[i], pieces[i].enclose(formula)));
            if (pieces.size() > 1)
              parts[p] = examine(pieces[0], pieces[0].enclose(formula));
          }
        return parts.size() > n_before;
      }

      const CellGeometry &cell;
      const Formula &formula;
      const unsigned int degree;
      const Integrand integrand;
      const std::vector<Point> &singular_points;
      const bool distorted;
      std::vector<Part> parts;
      Sums known_size{};
      Sums noise{};
      bool knows_noise = false;
      Rule rule;
    };

    std::optional<Values>
    single_values(const Enclosure &enclosure)
    {
      const auto &range = enclosure.range;
      if (range[0].width() + range[1].width() + range[2].width() != 0)
        return std::nullopt;
      return Values{{range[0].low, range[1].low, range[2].low}};
    }

    /** The further Gauss points that 1 / det J needs: its pole lies 1 / distortion half-widths
     * away. */
    double
    extra_points(const CellGeometry &cell)
    {
      const double distortion = cell.distortion();
      if (distortion < 1e-12)
        return 0;
      return std::ceil(std::log(100 / aimed_accuracy) /
                       (2 * std::acosh(1 / std::min(distortion, 0.999))));
    }

    Rule
    constant_rule(const CellGeometry &cell, const Values &values, const unsigned int n)
    {
      Rule rule;
      rule.constant = true;
      rule.samples.reserve(std::size_t{n} * n);
      for_gauss_points(cell, n, [&](const Point &unit, const double weight) {
        rule.samples.push_back({unit, cell.map(unit), 0, weight, values});
      });
      return rule;
    }
  } // namespace

  std::optional<Values>
  constant_values(const Formula &formula, const Piece &piece)
  {
    return formula.is_constant() ? formula.unchecked({}) : single_values(piece.enclose(formula));
  }

  Integrator::Integrator(std::vector<Point> singular_points,
                         const std::optional<unsigned int> n_points)
    : singular_points(std::move(singular_points))
    , n_points(n_points)
  {}

  Rule
  Integrator::on_cell(const CellGeometry &cell,
                      const Formula &formula,
                      const unsigned int degree,
                      const Integrand integrand) const
  {
    // The density of a cell adds one to the degree.
    const unsigned int n_exact = (degree + 1) / 2 + 1;
    if (!n_points && formula.is_constant())
      if (const double extra = extra_points(cell); extra <= 12)
        return constant_rule(cell, formula.unchecked({}),
                             n_exact + static_cast<unsigned int>(extra));
    return on_piece(cell, Piece(cell), formula, degree, integrand);
  }

  Rule
  Integrator::on_edge(const CellGeometry &cell,
                      const unsigned int edge,
                      const Formula &formula,
                      const unsigned int degree) const
  {
    return on_piece(cell, Piece(cell, edge), formula, degree, Integrand::values);
  }

  Rule
  Integrator::on_piece(const CellGeometry &cell,
                       const Piece &piece,
                       const Formula &formula,
                       const unsigned int degree,
                       const Integrand integrand) const
  {
    Rule rule;
    if (n_points)
    {
      piece.sample(formula, *n_points, rule.samples);
      return rule;
    }
    const Enclosure enclosure = piece.enclose(formula);
    const bool constant = single_values(enclosure).has_value();
    if (constant && (piece.is_edge() || extra_points(cell) == 0))
      piece.sample(formula, (degree + 1) / 2 + 1, rule.samples);
    else
      rule = Adaptation(cell, formula, degree, integrand, singular_points).run(piece, enclosure);
    rule.constant = constant;
    return rule;
  }
} // namespace midside
