#pragma once

#include "problem/problem.h"
#include "spaces/space.h"

namespace midside
{
  /** The integrals of the rule's formula times each mode. */
  LocalVector
  moments(const CellModes &modes, const QuadratureRule &rule);

  /** False only if the source is zero on the cell. */
  bool
  has_source(const RightHandSides &data, const Cell &cell);

  /** Integrator::for_moments() of the source, or the data's own rule. */
  QuadratureRule
  source_rule(const RightHandSides &data,
              const Cell &cell,
              const Integrator &integrator,
              unsigned int degree);

  /** Adds a constant to the source whose values the @p rule has. */
  void
  add_shift(QuadratureRule &rule, const Operator &op, double shift);

  /** The mesh's area, or the volume of the body that it turns into. Collective. */
  double
  volume_of(const Mesh &mesh, const Operator &op);

  /**
   * What to add to each mode's values in integrals over a boundary edge; mostly nothing.
   *
   * With midpoint unknowns, a constant flux acts on a function's midpoint value and not on its
   * mean. Boundary terms must do the same, or they fail the patch test and halve the order.
   */
  LocalVector
  trace_correction(const Space &space, unsigned int cell, unsigned int edge);

  /**
   * (f + shift, v) + (g, v) on an owned cell and those of its edges that have a load, for its
   * shape functions v.
   */
  LocalVector
  cell_load(const Space &space,
            const Operator &op,
            const RightHandSides &data,
            const Integrator &integrator,
            unsigned int cell,
            double shift);

  /**
   * Without a Dirichlet boundary the data must balance. Returns the constant to add to f so that
   * they do under this integrator; 0 for any other operator. Collective.
   */
  double
  balancing_shift(const Mesh &mesh,
                  const Operator &op,
                  const RightHandSides &data,
                  const Integrator &integrator);

  /**
   * An InputError with the size of the mismatch, if that shift is more than an error of quadrature.
   */
  void
  check_compatibility(const Mesh &mesh, const Problem &problem, const RightHandSides &data);
} // namespace midside
