// All that differs between the versions of deal.II. doc/clusters.md says which ones were built.
#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/reference_cell.h>
#include <deal.II/lac/affine_constraints.h>

#include <vector>

// Before 9.8, a deal.II with Trilinos always has Epetra.
#if DEAL_II_VERSION_GTE(9, 8, 0) && !defined(DEAL_II_TRILINOS_WITH_EPETRA)
#error "Midside needs a deal.II whose Trilinos has Epetra, ML and Amesos. Trilinos 16 has them."
#endif

namespace midside
{
  template <typename TriangulationType>
  MPI_Comm
  communicator_of(const TriangulationType &triangulation)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return triangulation.get_mpi_communicator();
#else
    return triangulation.get_communicator();
#endif
  }

  inline void
  reinit_constraints(dealii::AffineConstraints<double> &constraints,
                     [[maybe_unused]] const dealii::IndexSet &owned,
                     const dealii::IndexSet &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
#endif
  }

  /** For a dealii::SolutionTransfer, which from 9.7 on keeps the old vector's values itself. */
  template <typename Transfer, typename VectorType>
  void
  finish_serial_transfer(Transfer &transfer,
                         [[maybe_unused]] const VectorType &before,
                         VectorType &after)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    transfer.interpolate(after);
#else
    transfer.interpolate(before, after);
#endif
  }

  /** Whether deal.II's elements abort at one that they do not know in an hp::FECollection. */
#if defined(DEBUG) || DEAL_II_VERSION_GTE(9, 5, 0)
  constexpr bool aborts_at_unknown_elements = true;
#else
  constexpr bool aborts_at_unknown_elements = false;
#endif

  /** A ReferenceCell, which from 9.8 on is a ReferenceCell<2>. */
  inline auto
  reference_cell_with(const unsigned int n_corners)
  {
    return n_corners == 3 ? dealii::ReferenceCells::Triangle
                          : dealii::ReferenceCells::Quadrilateral;
  }

  inline const dealii::Mapping<2> &
  linear_mapping(const unsigned int n_corners)
  {
    return reference_cell_with(n_corners).get_default_linear_mapping<2>();
  }

  inline dealii::Quadrature<2>
  reference_gauss_rule(const unsigned int n_corners, const unsigned int n_points_1d)
  {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    return reference_cell_with(n_corners).get_gauss_type_quadrature(n_points_1d);
#else
    return reference_cell_with(n_corners).get_gauss_type_quadrature<2>(n_points_1d);
#endif
  }
} // namespace midside
