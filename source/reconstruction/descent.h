#pragma once

#include "spaces/numbering.h"

#include <optional>

namespace midside
{
  enum class Preconditioning
  {
    /** Needs no set-up, and suffices where only the neighbourhood of each cell is amiss. */
    jacobi,
    /** Takes about as many steps on any mesh. */
    multigrid
  };

  /** The corrections among which a Descent looks, with a symmetric form. All is collective. */
  class DescentSpace
  {
  public:
    explicit DescentSpace(MPI_Comm communicator)
      : communicator(communicator)
    {}

    virtual ~DescentSpace() = default;

    /** Of a linear form that is summed over the owned cells. The other functions take only such. */
    virtual void
    condense(Vector &form) const = 0;

    virtual double
    dot(const Vector &function, const Vector &form) const = 0;

    /** The form's matrix. Updates the ghost and hanging entries of @p source. */
    virtual void
    apply(Vector &source, Vector &result) const = 0;

    /** Maps a residual into the space, and returns the product of the two. */
    virtual double
    precondition(Preconditioning kind, const Vector &residual, Vector &result) const = 0;

    /** If constants have no energy, takes out of a form what rounding left on them. */
    virtual void
    make_consistent(Vector &residual) const = 0;

    MPI_Comm communicator;
  };

  /** How far to descend. */
  struct DescentRule
  {
    /** Empty: as far as is useful. */
    std::optional<unsigned int> n_steps;
    /** Whether the meshes may depend on the number of ranks. */
    bool may_depend_on_ranks;

    /**
     * Of a squared bound: a descent by multigrid ends once it could gain only this share. It is
     * tiny unless the descent @p may_stop_early without harm to the likeness of the meshes.
     */
    double
    negligible_share(bool may_stop_early) const;
  };

  /**
   * Conjugate gradients for form(x, .) = right-hand side. Every iterate lies in the space of
   * corrections, so stopping early costs sharpness and never validity. All is collective.
   */
  class Descent
  {
  public:
    /**
     * The right-hand side is summed over the owned cells. It goes on from an earlier iterate, or
     * from zero.
     */
    Descent(const DescentSpace &corrections,
            Vector right_hand_side,
            Preconditioning kind,
            Vector start = {});

    /**
     * Returns false, and does nothing, at the level of rounding. @p scratch may be shared between
     * descents.
     */
    bool
    step(Vector &scratch);

    /** By how much the iterate lowers form(x, x) - 2 (right-hand side)(x). */
    double
    gain() const
    {
      return gained;
    }

    /**
     * With multigrid, about what further steps could add to that. A long step shows that the
     * preconditioner underrates some error as much.
     */
    double
    prospect() const
    {
      return has_ended ? 0 : longest_step * product;
    }

    /** With its ghost and hanging entries set. */
    const Vector &
    iterate() const
    {
      return x;
    }

    /** Hands over the iterate. */
    Vector
    finish()
    {
      return std::move(x);
    }

  private:
    const DescentSpace &corrections;
    const Preconditioning kind;
    Vector x;
    Vector residual;
    Vector direction;
    double product = 0;
    double first_product = 0;
    double least_product = infinity;
    double gained = 0;
    double longest_step = 1;
    bool has_ended = false;
  };
} // namespace midside
