#pragma once

#include "discretization/cell_diffusion.h"
#include "reconstruction/projected.h"
#include "spaces/space.h"

namespace midside
{
  /** A point of a rule on the unit cell, or on one of its edges. */
  struct SitePlace
  {
    Point unit;
    /** Per unit measure. */
    double weight;
    /** Of the site's OrthonormalBasis. */
    LocalVector modes;
  };

  /** A rule for one component of a formula, with its errors as in QuadratureError. */
  struct SiteRule
  {
    /** Most rules have the same. */
    std::shared_ptr<const std::vector<SitePlace>> places;
    std::vector<double> values;
    double of_value = 0;
    double of_square = 0;
    double of_one = 0;
  };

  /**
   * A cell with a reaction or a convection term, or a boundary edge with a Robin or an outflow
   * term. Both are treated alike: read alpha0, g and -sigma . n for c0, f and div sigma.
   */
  struct Site
  {
    /**
     * By what the term may take of the residual f - c0 u + div sigma: nothing, its linear part, or
     * all of it. Poincare's or the trace inequality bounds the rest. The wrong kind costs only
     * sharpness (M. Ainsworth and I. Babuska, SIAM J. Numer. Anal. 36, 1999).
     */
    enum class Kind
    {
      closed,
      weak,
      strong
    };

    unsigned int cell;
    /** no_index for the cell itself. */
    unsigned int edge;
    const OrthonormalBasis *basis;
    /** Holds c0. */
    Interval coefficient{};
    /** The measure per unit measure: det J, or the speed along the edge. */
    Interval density{};
    double measure = 0;
    /** The norm of v less a constant is at most this times the cell's energy norm of v. */
    double constant = 0;
    /** Relative, of an integral. */
    double rounding = 0;
    Kind kind = Kind::closed;
    /** Whether the density is constant, up to that rounding. */
    bool is_affine = false;
    /** For c0, if that varies or the site is curved. */
    std::unique_ptr<SiteRule> rule{};

    bool
    is_edge() const
    {
      return edge != no_index;
    }

    bool
    is_open() const
    {
      return kind != Kind::closed;
    }

    /** The term's energy over that of diffusion, for a function without a mean. */
    double
    strength() const
    {
      return coefficient.low * square(constant);
    }

    /** The same for the largest c0 on the site. */
    double
    largest_strength() const
    {
      return coefficient.high * square(constant);
    }

    /** Of an open site: holds 1 / (c0 density). */
    Interval
    resistance() const
    {
      return {1 / (coefficient.high * density.high), 1 / (coefficient.low * density.low)};
    }
  };

  /** The sites of a mesh's owned cells. A pure diffusion problem has none. */
  class Sites
  {
  public:
    /** For functions of this @p degree, and for quadratic ones. Collective. */
    Sites(const Space &quadratic,
          const Problem &problem,
          const CellDiffusion &diffusion,
          unsigned int degree);

    const Space &space;
    const Mesh &mesh;
    const Problem &problem;
    const CellDiffusion &diffusion;
    /** Those of one cell stand together. */
    std::vector<Site> all;

    dealii::ArrayView<const Site>
    of_cell(const unsigned int cell) const
    {
      return all.empty() ? dealii::ArrayView<const Site>()
                         : dealii::ArrayView<const Site>(all.data() + starts[cell],
                                                         starts[cell + 1] - starts[cell]);
    }

    /** Calls visit(cell) for each cell that has a site. */
    template <typename Visitor>
    void
    for_cells(const Visitor &visit) const
    {
      for (std::size_t i = 0; i < all.size(); i = starts[all[i].cell + 1])
        visit(all[i].cell);
    }

    /** Null if the cell, or its @p edge, is no site. */
    const Site *
    find(unsigned int cell, unsigned int edge = no_index) const;

    Site::Kind
    kind_of(const unsigned int cell, const unsigned int edge = no_index) const
    {
      const Site *site = find(cell, edge);
      return site == nullptr ? Site::Kind::closed : site->kind;
    }

    std::size_t
    index_of(const Site &site) const
    {
      return &site - all.data();
    }

    /** Whether any flux may leave through it: if it is Dirichlet or strong. */
    bool
    is_outlet(const BoundaryEdge &edge) const;

    /** As Site::constant, for any owned cell or edge off the axis. */
    double
    constant_of(unsigned int cell, unsigned int edge = no_index) const;

    /** At least |b| and |div b| / 2 on the cell, with the weight. */
    std::pair<double, double>
    convection_on(unsigned int cell) const;

    /**
     * What the terms of lower order may add to the cell's energy norm of a function that lies in
     * [-1, 1]. Convection counts with the residual that it causes.
     */
    double
    largest_norm(unsigned int cell) const;

    /** A function of any space on the mesh. */
    CellValues
    values(const Space &of, unsigned int cell, const Vector &function) const;

    /** The site's measure per unit measure, at a point of the unit cell. */
    double
    density_at(const Site &site, const Point &unit) const
    {
      if (site.is_affine)
        return site.density.low;
      const CellGeometry &cell = mesh.geometry(site.cell);
      return site.is_edge() ? (cell.jacobian(unit) *
                               (cell.unit_on_edge(site.edge, 1) - cell.unit_on_edge(site.edge, 0)))
                                .norm()
                            : determinant(cell.jacobian(unit));
    }

    /**
     * Exact for the square of a polynomial of this @p degree times a straight site's density. It
     * lasts until the next call.
     */
    const SiteRule &
    rule_for_constant(const Site &site, double value, unsigned int degree) const;

    SiteRule
    rule_from(const Site &site, const QuadratureRule &rule, unsigned int component = 0) const;

    /** Of the Integrator, on the site. */
    QuadratureRule
    rule_for(const Site &site,
             const Integrator &integrator,
             const Formula &formula,
             unsigned int degree) const;

  private:
    void
    add(unsigned int cell,
        unsigned int edge,
        const Formula &coefficient,
        bool has_skew_term,
        unsigned int degree);

    std::vector<unsigned int> starts;
    /** By the edge and the number of points: those that were last used. */
    mutable std::map<std::pair<unsigned int, std::size_t>,
                     std::shared_ptr<const std::vector<SitePlace>>>
      places;
    /** By the edge and the degree. */
    mutable std::map<std::pair<unsigned int, unsigned int>, SiteRule> for_constants;
  };
} // namespace midside
