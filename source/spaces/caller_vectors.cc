#include "spaces/caller_vectors.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>

namespace midside
{
  namespace
  {
    std::vector<dealii::types::global_dof_index>
    indices_on(const Mesh &mesh, const unsigned int c, const dealii::DoFHandler<2> &dof_handler)
    {
      std::vector<dealii::types::global_dof_index> indices(dof_handler.get_fe().n_dofs_per_cell());
      dealii::DoFHandler<2>::active_cell_iterator(
        &dof_handler.get_triangulation(), mesh.cells[c].level, mesh.cells[c].index, &dof_handler)
        ->get_dof_indices(indices);
      return indices;
    }
  } // namespace

  const Element &
  element_in(const dealii::DoFHandler<2> &dof_handler)
  {
    if (dof_handler.get_fe_collection().size() != 1)
      throw InputError("DoFHandler", dof_handler.get_fe_collection().size() == 0
                                       ? "it has no element. Call distribute_dofs() first."
                                       : "it has several elements, and hp is not supported.");
    std::vector<const Element *> known = internal::elements();
    known.insert(known.end(), {&internal::linear_element(3), &internal::quadratic_element(3),
                               &internal::quadratic_element(4)});
    const std::string name = dof_handler.get_fe().get_name();
    for (const Element *element : known)
      if (element->make_fe()->get_name() == name &&
          element->n_corners == dof_handler.begin()->n_vertices())
        return *element;
    throw InputError("DoFHandler",
                     name + " is not supported on these cells. Take one of Midside's elements, or "
                            "FE_Q or FE_SimplexP of the degree 1 or 2.");
  }

  Vector
  imported_function(const Space &space,
                    const dealii::DoFHandler<2> &dof_handler,
                    const dealii::types::global_dof_index size,
                    const std::function<double(dealii::types::global_dof_index)> &entry)
  {
    Vector function = space.zero_vector();
    collectively(space.communicator, [&] {
      if (dof_handler.n_dofs() != space.n_global())
        throw InputError("DoFHandler",
                         "the mesh has changed since distribute_dofs(). Call that again.");
      if (size != dof_handler.n_dofs())
        throw InputError("Solution", "it has " + std::to_string(size) + " entries, but there are " +
                                       std::to_string(dof_handler.n_dofs()) + " unknowns.");
      for (unsigned int c = 0; c < space.mesh.n_owned; ++c)
      {
        const auto indices = indices_on(space.mesh, c, dof_handler);
        for (unsigned int i = 0; i < indices.size(); ++i)
          if (dof_handler.locally_owned_dofs().is_element(indices[i]) &&
              !std::isfinite(function[space.indices(c)[i]] = entry(indices[i])))
            throw InputError("Solution", "its entry " + std::to_string(indices[i]) +
                                           " is not finite (NaN or infinity).");
      }
    });
    space.sum_over_ranks(function); // only each entry's owner has set it
    return function;
  }

  ExportedFunction::ExportedFunction(const Mesh &mesh, const dealii::FiniteElement<2> &fe)
    : mesh(mesh)
    , dof_handler(mesh.triangulation)
  {
    dof_handler.distribute_dofs(fe);
    vector.reinit(dof_handler.locally_owned_dofs(),
                  dealii::DoFTools::extract_locally_relevant_dofs(dof_handler), mesh.communicator);
  }

  void
  ExportedFunction::assign(const std::function<std::vector<double>(unsigned int)> &on_cell)
  {
    for (unsigned int c = 0; c < mesh.n_owned; ++c)
    {
      const auto indices = indices_on(mesh, c, dof_handler);
      const std::vector<double> values = on_cell(c);
      for (unsigned int i = 0; i < indices.size(); ++i)
        if (vector.in_local_range(indices[i]))
          vector(indices[i]) = values[i];
    }
    vector.update_ghost_values();
  }

  dealii::Vector<float>
  exported_indicators(const Mesh &mesh, const std::vector<double> &indicators)
  {
    dealii::Vector<float> by_index(mesh.triangulation.n_active_cells());
    for (unsigned int c = 0; c < indicators.size(); ++c)
      by_index[mesh.iterator(c)->active_cell_index()] = static_cast<float>(indicators[c]);
    if (dynamic_cast<const dealii::parallel::shared::Triangulation<2> *>(&mesh.triangulation) !=
        nullptr)
      mpi::sum(by_index, mesh.communicator, by_index);
    return by_index;
  }
} // namespace midside
