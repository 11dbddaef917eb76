#pragma once

#include "base/caveat.h"
#include "quadrature/eigenvalues.h"
#include "quadrature/subcell.h"

#include <optional>

namespace midside
{
  class RuleCache;

  /**
   * The error bound to aim at, relative to the integral of |g|: on cells where the data hardly
   * vary, and where they vary by as much as their size. Between, it goes with the square of the
   * variation. It affects how sharp the results are, never whether they hold.
   */
  struct Accuracy
  {
    double where_smooth;
    double where_varying;
    /** Multiplies the errors of analytic panels in the stopping test, but not in the result. */
    double discount = 1;

    /** Where the data vary, their oscillation is in the bound anyway, and far larger than this. */
    static Accuracy
    for_energy_bounds()
    {
      return {1e-10, 1e-5};
    }

    /** A goal's interval multiplies these errors by the solution itself, which may be large. */
    static Accuracy
    for_goals()
    {
      return {1e-14, 1e-10};
    }

    /**
     * Where only the value counts, which for analytic data is better than its bound by many digits.
     */
    static Accuracy
    for_values()
    {
      return {1e-10, 1e-7, 1e-5};
    }
  };

  /**
   * Makes a quadrature rule for a formula g on a cell or an edge, and a number E with
   *
   *   | integral of g P - sum_i w_i g(x_i) P(x_i) | <= E max |P|
   *
   * for every polynomial P on the unit cell, such as a product of shape functions, of the given
   * degree: in all on a triangle, in each coordinate on a quadrilateral. The estimators add these
   * errors to their bounds, so a narrow source that falls between the points widens a bound.
   *
   * The rule's `error` holds one E for each integrand. The caller chooses which these are:
   * - Integrand::values: each component g of the formula, and g^2;
   * - Integrand::tensor: the entries of the diffusion tensor and of its inverse. The rule also
   *   bounds its eigenvalues;
   * - Integrand::trace: as values, for Dirichlet data and their slope along an edge. The rule also
   *   tells the sum of their jumps.
   *
   * On a distorted cell (a quadrilateral that is no parallelogram), gradients carry a factor of
   * 1 / det J. So P may there be N / det J^2, with a polynomial N of the given degree. The divisor
   * is treated as a part of g, and E includes the factor from max |N| to max |P|. For a constant g,
   * E is replaced: a product of two gradients errs by `error.relative` times their energy norms.
   *
   * On a curved cell, P may be a polynomial times a power of det J from -2 to 1, or a product of
   * two gradients or fluxes; on a curved edge, the speed takes the place of det J. The degree is
   * that of the polynomials on the unit cell, and all the rest counts as a part of g
   * (curved_subcell.h).
   *
   * Samples cannot show what lies between them, so E comes from interval and Taylor arithmetic on
   * the formula itself. The cell is divided into panels, the worst first, until the sum of their
   * errors is small (adaptation.h). Scale each direction of a panel to [-1, 1], and let m be its
   * measure. One of these applies:
   *
   * 1. g is analytic, and |g| <= M while one coordinate is real and the other lies in the ellipse
   *    with the foci -1 and 1 whose half-axes add up to rho. Then a polynomial q of degree k comes
   *    within 2 M rho^-k / (rho - 1) of g (Bernstein; see L. N. Trefethen, SIAM Rev. 50, 2008).
   *    Under a Gauss rule that is exact for q P det J, only (g - q) P errs. The weights are
   *    positive, so its integral and its sum are each below m max |g - q| max |P|. That adds
   *    4 M m rho^-k / (rho - 1) to E for each direction (tile.h).
   * 2. g has a jump, a kink or a thin layer along a level line of a function that is shown to be
   *    monotone along one axis of the panel. The panel is cut along that line (splitting.h), and
   *    each side is mapped to squares (R. I. Saye, SIAM J. Sci. Comput. 37, 2015; chart.h). Under a
   *    curved map, P is no polynomial. So 1 is applied to the product of g, P and the map's
   *    Jacobian, with the Bernstein-Walsh bound for how far P can exceed max |P| in the ellipse.
   * 3. Only the range of g is known. The rule is exact for the middle of that range times P, so
   *    the range's width times m is added to E.
   * 4. The range is infinite. The panel is halved towards the singularity, as far as floating-point
   *    numbers allow, and sheds a shell each time, to which 1 to 3 apply. If the integral of |g|
   *    over the innermost third of the shells is at most a quarter of that over the middle third,
   *    the last panel is taken to hold less than it (shells.h). That is observed, and not proven.
   *
   * Rounding is estimated, not enclosed, and added to E. But a formula that underflows, or varies
   * by a few roundings, counts as constant; and a jump of a tensor or a trace within rounding of a
   * cell's side is taken to lie on that side.
   *
   * If no E is found, a rule is still returned, so that the run can go on. The integrator then
   * records a Caveat, as it does in case 4. The run reads these before it calls a result
   * guaranteed, so no caller can forget to pass one on. A formula with a SampledFunction gets a
   * plain Gauss rule.
   */
  class Integrator
  {
  public:
    Integrator()
      : Integrator(Accuracy::for_energy_bounds())
    {}

    explicit Integrator(const Accuracy &accuracy);

    /**
     * One whose caveats nobody reads, for results that claim no guarantee. With @p n_points,
     * its rules are plain Gauss rules that do not adapt and have no bound.
     */
    Integrator
    unrecorded(std::optional<unsigned int> n_points,
               const std::optional<Accuracy> &other = {}) const;

    /** One that aims at another @p accuracy, and records its caveats with this one's. */
    Integrator
    with_accuracy(const Accuracy &other) const;

    /** @p degree is that of P. An InputError if a tensor is seen not to be positive definite. */
    QuadratureRule
    on_cell(const CellGeometry &cell,
            const Formula &formula,
            unsigned int degree,
            Integrand integrand = Integrand::values) const;
    QuadratureRule
    on_edge(const CellGeometry &cell,
            unsigned int edge,
            const Formula &formula,
            unsigned int degree,
            Integrand integrand = Integrand::values) const;

    /**
     * As on_cell(), for a P without det J in its divisor. A constant then needs few points on any
     * cell.
     */
    QuadratureRule
    for_moments(const CellGeometry &cell, const Formula &formula, unsigned int degree) const;

    /** For a part of a cell, the formula must not be constant. */
    QuadratureRule
    on_subcell(const Subcell &subcell,
               const Formula &formula,
               unsigned int degree,
               Integrand integrand) const;

    /** What could not be proven on this rank, since the last mesh began. */
    const Caveats &
    caveats() const
    {
      return *recorded;
    }

    /** Also for callers that check a hypothesis of their own. */
    void
    record(const Caveat &caveat) const
    {
      recorded->insert(caveat);
    }

    /**
     * Returns the caveats as they stand after some @p work, and then drops those that it has added.
     * So the work must make nothing that another result will rest on.
     */
    template <typename Callable>
    Caveats
    caveats_after(const Callable &work) const
    {
      Caveats before = *recorded;
      work();
      return std::exchange(*recorded, std::move(before));
    }

    /** Clears the caveats, and forgets the rules that the last mesh did not use. */
    void
    begin_mesh() const;

  private:
    /** For a formula that may vary. */
    QuadratureRule
    adapted(const Subcell &subcell,
            const Formula &formula,
            unsigned int degree,
            Integrand integrand) const;

    /** Records a rule's outcome. */
    void
    take_note(QuadratureRule &rule, const Formula &formula, Integrand integrand) const;

    Accuracy accuracy;
    /** Of plain Gauss rules, in place of adaptive ones. */
    std::optional<unsigned int> n_points;
    std::shared_ptr<Caveats> recorded;
    std::shared_ptr<RuleCache> cache;
  };

  enum class Constancy
  {
    /** The values may differ by their rounding, and at will within rounding of the sides. */
    to_rounding,
    exact
  };

  /** The formula's values on the subcell, if it has the same ones all over it. */
  std::optional<Values>
  constant_values(const Formula &formula,
                  const Subcell &subcell,
                  Constancy constancy = Constancy::to_rounding);

  /** Returns the @p rule; an InputError if the integral of its formula diverges. */
  const QuadratureRule &
  integrable(const QuadratureRule &rule, const Formula &formula);
} // namespace midside
