// From the parameters to a RunDescription, for a run and for a caller's own solution alike.

#pragma once

#include "estimators/run_description.h"
#include "formula/parser.h"
#include "mesh/borrowed_mesh.h"

#include <midside/driver/parameters.h>

namespace midside
{
  /** What is asked, in formulas. */
  struct Question
  {
    Problem problem;
    std::vector<Goal> goals;
  };

  /**
   * The smallest mesh that shows all that describe_run(), check_components() and the estimators'
   * hypotheses look at. Collective.
   */
  const CoarseMesh &
  layout_for(const Question &question, BorrowedMesh &mesh);

  /** Takes only the names of the regions and boundaries from the mesh. Collective. */
  Question
  read_question(const Parameters &parameters,
                const Vocabulary &constants,
                const CoarseMesh &mesh,
                const Box &box,
                MPI_Comm communicator,
                Messages &warnings);

  /** Checks the hypotheses that the mesh of the start can show. Collective. */
  RunDescription
  describe_run(const Element &element,
               Question question,
               const CoarseMesh &mesh,
               MPI_Comm communicator,
               Messages &warnings);

  /**
   * In a domain of several components, something must fix the solution's level on each; else this
   * is an InputError about @p key.
   */
  void
  check_components(const CoarseMesh &mesh, const Operator &op, const std::string &key);
} // namespace midside
