#pragma once

#include <deal.II/fe/fe.h>

#include <atomic>

namespace midside
{
  namespace internal
  {
    struct Element;

    bool
    register_elements();

    /** Makes FETools::get_fe_by_name() know the elements in any program that includes one. */
    inline const bool elements_are_registered = register_elements();
  } // namespace internal

  /**
   * The base of Midside's scalar, two-dimensional elements. In their descriptions, s and t are
   * coordinates on (-1, 1)^2 in one of three frames:
   * - mapped: the reference coordinates of the bilinear map. Such an element converges only on
   *   cells that tend to parallelograms.
   * - affine: that map linearised at the cell's centre. The element holds the linear functions on
   *   every convex cell.
   * - isotropic: the affine axes, with one length scale for s and t.
   *
   * FEValues, FEFaceValues and FESubfaceValues give values, gradients and Hessians. Use
   * `<midside/fe/tools.h>` for hanging edges, and for interpolation with the element's own
   * functionals; deal.II's VectorTools take point values at the edge midpoints or vertices.
   *
   * The shape functions depend on the mapped cell, so the reference cell has none, and MatrixFree
   * does not work. The matrices for deal.II's transfers are those of the unit cell;
   * `<midside/fe/transfer.h>` has better ones. The manual's deal-ii.md lists what works.
   */
  class FE_Nonconforming : public dealii::FiniteElement<2>
  {
  public:
    /** Such as `FE_RotatedQ1<2>(1)`, which dealii::FETools::get_fe_by_name() takes. */
    std::string
    get_name() const override;
    /** A new element of the same class. */
    std::unique_ptr<dealii::FiniteElement<2>>
    clone() const override;
    /** Shape functions need the real quadrature points. Throws for third derivatives. */
    dealii::UpdateFlags
    requires_update_flags(dealii::UpdateFlags flags) const override;
    /** All unknowns are 1 for the constant function 1. */
    std::pair<dealii::Table<2, bool>, std::vector<unsigned int>>
    get_constant_modes() const override;
    /** Takes each unknown as the value at its support point. */
    void
    convert_generalized_support_point_values_to_dof_values(
      const std::vector<dealii::Vector<double>> &support_point_values,
      std::vector<double> &nodal_values) const override;

    /** True for edge unknowns, so that deal.II's constraint builder asks the next function. */
    bool
    hp_constraints_are_implemented() const override;

    /** Throws for edge unknowns: fine edges that are tied to the coarse one do not converge. */
    void
    get_subface_interpolation_matrix(const dealii::FiniteElement<2> &source,
                                     unsigned int subface,
                                     dealii::FullMatrix<double> &matrix,
                                     unsigned int face_no) const override;

    /** In an hp::FECollection, elements share unknowns of one kind. Throws for two kinds. */
    std::vector<std::pair<unsigned int, unsigned int>>
    hp_vertex_dof_identities(const dealii::FiniteElement<2> &other) const override;
    /** Likewise. */
    std::vector<std::pair<unsigned int, unsigned int>>
    hp_line_dof_identities(const dealii::FiniteElement<2> &other) const override;
    /** Neither of these two dominates. FE_Nothing is allowed too. */
    dealii::FiniteElementDomination::Domination
    compare_for_domination(const dealii::FiniteElement<2> &other,
                           unsigned int codim = 0) const override;

    /// @cond INTERNAL
    /** For Midside's own use. */
    const internal::Element &
    internal_element() const
    {
      return element;
    }

  protected:
    FE_Nonconforming(std::string class_name, const internal::Element &element);
    /// @endcond

  private:
    using CellIterator = dealii::Triangulation<2>::cell_iterator;
    using MappingInternals = dealii::Mapping<2>::InternalDataBase;
    // The overrides must name these, internal as they are. deal.II's own elements spell them so.
    using MappingData = dealii::internal::FEValuesImplementation::MappingRelatedData<2, 2>;
    using ShapeData = dealii::internal::FEValuesImplementation::FiniteElementRelatedData<2, 2>;

    void
    make_transfer_matrices();

    void
    check_neighbours() const;

    /** False for FE_Nothing; throws for all others that do not. */
    bool
    shares_unknowns_with(const dealii::FiniteElement<2> &other) const;

    std::unique_ptr<InternalDataBase>
    get_data(dealii::UpdateFlags flags,
             const dealii::Mapping<2> &mapping,
             const dealii::Quadrature<2> &quadrature,
             ShapeData &output) const override;

    void
    fill_fe_values(const CellIterator &cell,
                   dealii::CellSimilarity::Similarity similarity,
                   const dealii::Quadrature<2> &quadrature,
                   const dealii::Mapping<2> &mapping,
                   const MappingInternals &mapping_internals,
                   const MappingData &mapping_data,
                   const InternalDataBase &internals,
                   ShapeData &output) const override;

    using dealii::FiniteElement<2>::fill_fe_face_values;
    void
    fill_fe_face_values(const CellIterator &cell,
                        unsigned int face_no,
                        const dealii::hp::QCollection<1> &quadrature,
                        const dealii::Mapping<2> &mapping,
                        const MappingInternals &mapping_internals,
                        const MappingData &mapping_data,
                        const InternalDataBase &internals,
                        ShapeData &output) const override;

    void
    fill_fe_subface_values(const CellIterator &cell,
                           unsigned int face_no,
                           unsigned int subface_no,
                           const dealii::Quadrature<1> &quadrature,
                           const dealii::Mapping<2> &mapping,
                           const MappingInternals &mapping_internals,
                           const MappingData &mapping_data,
                           const InternalDataBase &internals,
                           ShapeData &output) const override;

    /** Works from the mapped points alone, so one function serves cells, faces and subfaces. */
    void
    fill(const CellIterator &cell,
         const dealii::Mapping<2> &mapping,
         const MappingData &mapping_data,
         dealii::UpdateFlags flags,
         ShapeData &output) const;

    std::string class_name;
    const internal::Element &element;
    /** deal.II 9.4 drops what distribute_dofs() meets in its tasks, so FEValues throws it again. */
    std::shared_ptr<std::atomic<bool>> has_met_other_kind = std::make_shared<std::atomic<bool>>();
  };
} // namespace midside
