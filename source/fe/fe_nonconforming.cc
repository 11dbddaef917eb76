#include "base/deal_ii_versions.h"
#include "fe/cell_basis.h"
#include "fe/embedding.h"
#include "fe/functionals.h"
#include "fe/mapped_cell.h"

#include <midside/fe/fe_nonconforming.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_update_flags.h>
#include <deal.II/lac/vector.h>

namespace midside
{
  namespace
  {
    dealii::FiniteElementData<2>
    layout_of(const Element &element)
    {
      const std::vector<unsigned int> per_object =
        element.has_edge_unknowns()
          ? std::vector<unsigned int>{0, 1, element.n_unknowns() - element.n_corners}
          : std::vector<unsigned int>{1, 0, 0};
      return {per_object, reference_cell_with(element.n_corners), 1, element.degree(),
              dealii::FiniteElementData<2>::L2};
    }

    /**
     * By their coefficients in the modes of the @p straight cell, which hold the linear functions
     * beyond it too. Their functionals are those of the @p mapped one.
     */
    LocalMatrix
    shape_functions(const Element &element,
                    const CellGeometry &straight,
                    const CellGeometry &mapped)
    {
      const unsigned int n = element.n_unknowns();
      if (mapped.is_curved() && element.has_edge_unknowns())
      {
        const CellModes modes(element, straight);
        LocalMatrix functionals{}; // [mode][functional]
        for (unsigned int i = 0; i < n; ++i)
          for_points_of(element.functional(i), element, mapped, i, element.degree() + 1,
                        [&](const Point & /*unit*/, const Point &x, const double weight) {
                          const LocalVector values = modes.values(straight.unit_point(x));
                          for (unsigned int m = 0; m < n; ++m)
                            functionals[m][i] += weight * values[m];
                        });
        return inverted(functionals, n);
      }
      const OwnCellBasis basis(element, straight);
      LocalMatrix shapes{};
      for (unsigned int i = 0; i < n; ++i)
      {
        shapes[i][i] = 1;
        shapes[i] = basis.view().to_modes(shapes[i]);
      }
      return shapes;
    }

    std::vector<std::pair<unsigned int, unsigned int>>
    first_with_first(const bool are_identical)
    {
      if (are_identical)
        return {{0, 0}};
      return {};
    }
  } // namespace

  FE_Nonconforming::FE_Nonconforming(std::string class_name, const Element &element)
    : dealii::FiniteElement<2>(
        layout_of(element),
        std::vector<bool>(element.n_unknowns(), element.has_edge_unknowns()),
        std::vector<dealii::ComponentMask>(element.n_unknowns(), dealii::ComponentMask(1, true)))
    , class_name(std::move(class_name))
    , element(element)
  {
    for (unsigned int i = 0; i < element.n_unknowns(); ++i)
      unit_support_points.push_back(element.node(i));
    using OnEdge = dealii::Point<1>;
    for (auto &points : unit_face_support_points)
      points = element.has_edge_unknowns() ? std::vector{OnEdge(0.5)}
                                           : std::vector{OnEdge(0.), OnEdge(1.)};
    if (!element.has_edge_unknowns())
    {
      interface_constraints.reinit(1, 2);
      interface_constraints(0, 0) = interface_constraints(0, 1) = 0.5;
    }
    make_transfer_matrices();
  }

  void
  FE_Nonconforming::make_transfer_matrices()
  {
    using Cut = dealii::RefinementCase<2>;
    using Square = dealii::GeometryInfo<2>;
    const CellGeometry parent = CellGeometry::unit_cell(element.n_corners);
    for (const Cut cut : {Cut::cut_x, Cut::cut_y, Cut::cut_xy})
      for (unsigned int c = 0;
           c < Square::n_children(cut) && (cut == Cut::cut_xy || !parent.is_triangle()); ++c)
      {
        CellGeometry child = parent.quarter(c);
        for (unsigned int v = 0; v < 4 && cut != Cut::cut_xy; ++v)
          child.corners[v] = Square::child_to_cell_coordinates(parent.corners[v], c, cut);
        prolongation[cut - 1][c] = embedding(element, parent, child);
        restriction[cut - 1][c] = share_in_parent(element, child);
      }
  }

  std::string
  FE_Nonconforming::get_name() const
  {
    // FETools::get_fe_by_name() insists on a degree: this is the order of convergence.
    return class_name + "<2>(1)";
  }

  std::unique_ptr<dealii::FiniteElement<2>>
  FE_Nonconforming::clone() const
  {
    return element.make_fe();
  }

  dealii::UpdateFlags
  FE_Nonconforming::requires_update_flags(const dealii::UpdateFlags flags) const
  {
    check_neighbours();
    AssertThrow((flags & dealii::update_3rd_derivatives) == 0,
                dealii::ExcMessage(class_name + " has no third derivatives."));
    const dealii::UpdateFlags wanted =
      flags & (dealii::update_values | dealii::update_gradients | dealii::update_hessians);
    return wanted == dealii::update_default ? wanted : wanted | dealii::update_quadrature_points;
  }

  std::pair<dealii::Table<2, bool>, std::vector<unsigned int>>
  FE_Nonconforming::get_constant_modes() const
  {
    dealii::Table<2, bool> modes(1, n_dofs_per_cell());
    modes.fill(true);
    return {modes, {0}};
  }

  void
  FE_Nonconforming::convert_generalized_support_point_values_to_dof_values(
    const std::vector<dealii::Vector<double>> &support_point_values,
    std::vector<double> &nodal_values) const
  {
    for (unsigned int i = 0; i < n_dofs_per_cell(); ++i)
      nodal_values[i] = support_point_values[i][0];
  }

  bool
  FE_Nonconforming::hp_constraints_are_implemented() const
  {
    return element.has_edge_unknowns();
  }

  void
  FE_Nonconforming::get_subface_interpolation_matrix(const dealii::FiniteElement<2> & /*source*/,
                                                     const unsigned int subface,
                                                     dealii::FullMatrix<double> &matrix,
                                                     unsigned int /*face_no*/) const
  {
    AssertThrow(!element.has_edge_unknowns(),
                dealii::ExcMessage(class_name +
                                   " needs midside::make_hanging_constraints(): on a hanging "
                                   "edge, the coarse unknown follows the fine ones. Periodic "
                                   "faces must be refined alike."));
    matrix = 0;
    matrix(subface, subface) = 1;
    matrix(1 - subface, 0) = matrix(1 - subface, 1) = 0.5;
  }

  void
  FE_Nonconforming::check_neighbours() const
  {
    AssertThrow(!*has_met_other_kind,
                dealii::ExcMessage(class_name +
                                   " meets an element with another kind of unknowns in an "
                                   "hp::FECollection. Nothing would couple the two."));
  }

  bool
  FE_Nonconforming::shares_unknowns_with(const dealii::FiniteElement<2> &other) const
  {
    if (dynamic_cast<const dealii::FE_Nothing<2> *>(&other) != nullptr)
      return false;
    const auto *ours = dynamic_cast<const FE_Nonconforming *>(&other);
    if (ours == nullptr || ours->element.unknowns != element.unknowns)
      *has_met_other_kind = true;
    check_neighbours();
    return true;
  }

  std::vector<std::pair<unsigned int, unsigned int>>
  FE_Nonconforming::hp_vertex_dof_identities(const dealii::FiniteElement<2> &other) const
  {
    return first_with_first(shares_unknowns_with(other) && !element.has_edge_unknowns());
  }

  std::vector<std::pair<unsigned int, unsigned int>>
  FE_Nonconforming::hp_line_dof_identities(const dealii::FiniteElement<2> &other) const
  {
    return first_with_first(shares_unknowns_with(other) && element.has_edge_unknowns());
  }

  dealii::FiniteElementDomination::Domination
  FE_Nonconforming::compare_for_domination(const dealii::FiniteElement<2> &other,
                                           unsigned int /*codim*/) const
  {
    namespace domination = dealii::FiniteElementDomination;
    if (shares_unknowns_with(other))
      return domination::either_element_can_dominate;
    return dynamic_cast<const dealii::FE_Nothing<2> &>(other).is_dominating()
             ? domination::other_element_dominates
             : domination::no_requirements;
  }

  std::unique_ptr<dealii::FiniteElement<2>::InternalDataBase>
  FE_Nonconforming::get_data(const dealii::UpdateFlags flags,
                             const dealii::Mapping<2> & /*mapping*/,
                             const dealii::Quadrature<2> & /*quadrature*/,
                             ShapeData & /*output*/) const
  {
    auto data = std::make_unique<InternalDataBase>();
    data->update_each = requires_update_flags(flags);
    return data;
  }

  void
  FE_Nonconforming::fill_fe_values(const CellIterator &cell,
                                   dealii::CellSimilarity::Similarity /*similarity*/,
                                   const dealii::Quadrature<2> & /*quadrature*/,
                                   const dealii::Mapping<2> &mapping,
                                   const MappingInternals & /*mapping_internals*/,
                                   const MappingData &mapping_data,
                                   const InternalDataBase &internals,
                                   ShapeData &output) const
  {
    fill(cell, mapping, mapping_data, internals.update_each, output);
  }

  void
  FE_Nonconforming::fill_fe_face_values(const CellIterator &cell,
                                        unsigned int /*face_no*/,
                                        const dealii::hp::QCollection<1> & /*quadrature*/,
                                        const dealii::Mapping<2> &mapping,
                                        const MappingInternals & /*mapping_internals*/,
                                        const MappingData &mapping_data,
                                        const InternalDataBase &internals,
                                        ShapeData &output) const
  {
    fill(cell, mapping, mapping_data, internals.update_each, output);
  }

  void
  FE_Nonconforming::fill_fe_subface_values(const CellIterator &cell,
                                           unsigned int /*face_no*/,
                                           unsigned int /*subface_no*/,
                                           const dealii::Quadrature<1> & /*quadrature*/,
                                           const dealii::Mapping<2> &mapping,
                                           const MappingInternals & /*mapping_internals*/,
                                           const MappingData &mapping_data,
                                           const InternalDataBase &internals,
                                           ShapeData &output) const
  {
    fill(cell, mapping, mapping_data, internals.update_each, output);
  }

  void
  FE_Nonconforming::fill(const CellIterator &cell,
                         const dealii::Mapping<2> &mapping,
                         const MappingData &mapping_data,
                         const dealii::UpdateFlags flags,
                         ShapeData &output) const
  {
    if (flags == dealii::update_default)
      return;
    const CellGeometry mapped = mapped_cell(mapping, cell);
    const CellGeometry geometry = mapped.straight();
    const CellModes modes(element, geometry);
    const LocalMatrix shapes = shape_functions(element, geometry, mapped);
    for (unsigned int q = 0; q < mapping_data.quadrature_points.size(); ++q)
    {
      const Point unit = geometry.unit_point(mapping_data.quadrature_points[q]);
      for (unsigned int i = 0; i < n_dofs_per_cell(); ++i)
      {
        const Jet jet = modes.jet(shapes[i], unit);
        if ((flags & dealii::update_values) != 0)
          output.shape_values(i, q) = jet.value;
        if ((flags & dealii::update_gradients) != 0)
          output.shape_gradients(i, q) = jet.gradient;
        if ((flags & dealii::update_hessians) != 0)
          output.shape_hessians(i, q) = modes.hessian(shapes[i], unit);
      }
    }
  }
} // namespace midside
