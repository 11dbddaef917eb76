#pragma once

#include "discretization/space.h"
#include "problem/problem.h"

namespace midside
{
  /** The forms whose cell matrices Stiffness holds. */
  enum class Form
  {
    gradient, ///< (A grad u, grad v)
    curl      ///< (A^-1 curl u, curl v), with curl v = (v_y, -v_x)
  };

  /** The diffusion matrices of the owned cells. Similar cells with a constant A share theirs. */
  class Stiffness
  {
  public:
    /** Collective. An InputError if A is not positive definite. */
    Stiffness(const Space &space, const Problem &problem, bool with_curl);

    LocalMatrix
    matrix(Form form, unsigned int cell) const;

    /** The form of a function with itself, on one cell. */
    double
    energy(Form form, unsigned int cell, const LocalVector &unknowns) const;

    /** The matrix of the whole mesh. Updates the ghost and hanging entries of @p source. */
    void
    apply(Form form, Vector &source, Vector &result) const;

    /** The diagonal of that matrix, nearly so next to hanging nodes. */
    Vector
    diagonal(Form form) const;

    /** A lower bound for the eigenvalues of A on a cell. */
    double
    lowest_eigenvalue(const unsigned int cell) const
    {
      return lowest[cell];
    }

    /** Why integrals of A may be inexact on this rank. */
    Sentences caveats;

  private:
    struct Entry
    {
      std::size_t offset; ///< in the pool
      double factor;
    };

    const std::vector<Entry> &
    entries(const Form form) const
    {
      return by_form[static_cast<int>(form)];
    }

    std::size_t
    integrate(Form form, unsigned int cell, const Rule &rule);

    template <unsigned int n>
    void
    apply_cells(Form form, const Vector &source, Vector &result) const;

    const Space &space;
    std::vector<double> pool;
    std::array<std::vector<Entry>, 2> by_form;
    std::vector<double> lowest;
  };
} // namespace midside
