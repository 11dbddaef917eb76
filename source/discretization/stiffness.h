#pragma once

#include "problem/problem.h"
#include "spaces/space.h"

namespace midside
{
  /** The forms whose cell matrices Stiffness holds. */
  enum class Form
  {
    gradient, ///< (A grad u, grad v)
    curl      ///< (A^-1 curl u, curl v), with curl v = (v_y, -v_x)
  };

  /**
   * Times the largest lengths of two fields v and w on a cell, these bound the errors of a rule.
   */
  struct FormErrors
  {
    FormErrors() = default;
    explicit FormErrors(const QuadratureError &error);

    double of_tensor = 0;  ///< (A v, w)
    double of_inverse = 0; ///< (A^-1 v, w)
    double of_one = 0;     ///< (v, w)

    /** Of (A^-1 (sigma - A g), tau - A h), from the largest lengths of (sigma, g) and (tau, h). */
    double
    of_misfits(const Point &first, const Point &second) const
    {
      return of_inverse * first[0] * second[0] + of_tensor * first[1] * second[1] +
             of_one * (first[0] * second[1] + first[1] * second[0]);
    }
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

    /**
     * That, raised by its rounding and by the rule's relative error. On a stretched cell, the terms
     * for a function that varies along it cancel by the square of the aspect ratio.
     */
    double
    energy_bound(Form form, unsigned int cell, const LocalVector &unknowns) const;

    /**
     * Estimates the energy norm, on one cell, of the rounding in the @p unknowns. It goes with
     * their size, which may dwarf their differences.
     */
    double
    noise(Form form, unsigned int cell, const LocalVector &unknowns) const;

    /** Bounds the energy norm on one cell of any function whose unknowns lie in [-1, 1]. */
    double
    largest_energy_norm(unsigned int cell) const;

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

    /** Of the rule behind a cell's matrices. */
    FormErrors
    errors(const unsigned int cell) const
    {
      return form_errors.empty() ? FormErrors() : form_errors[cell];
    }

    /** Its CellRounding::of_fields(). */
    double
    rounding(const unsigned int cell) const
    {
      return roundings[cell];
    }

  private:
    struct Entry
    {
      std::size_t offset; ///< in the pool
      double factor;
    };

    const std::vector<Entry> &
    entries(const Form form) const
    {
      Assert(by_form[static_cast<int>(form)].size() == lowest.size(),
             dealii::ExcMessage("This form was not asked for."));
      return by_form[static_cast<int>(form)];
    }

    /** The sum of the energies of the terms in unknowns - @p constant, each on its own. */
    double
    diagonal_energy(Form form,
                    unsigned int cell,
                    const LocalVector &unknowns,
                    double constant) const;

    void
    note_errors(unsigned int cell, const QuadratureRule &rule);
    std::size_t
    integrate(Form form, unsigned int cell, const QuadratureRule &rule);

    template <unsigned int n>
    void
    apply_cells(Form form, const Vector &source, Vector &result) const;

    const Space &space;
    std::vector<double> pool;
    std::array<std::vector<Entry>, 2> by_form;
    std::vector<double> lowest;
    /** Empty if all are zero. */
    std::vector<FormErrors> form_errors;
    std::vector<double> roundings;
    /** The largest relative error of a matrix on this rank, beside those and the form_errors. */
    double relative_error = 0;
  };
} // namespace midside
