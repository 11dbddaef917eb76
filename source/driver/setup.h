#pragma once

#include "driver/evaluation.h"
#include "mesh/forest.h"
#include "mesh/marking.h"
#include "output/keys.h"
#include "output/line.h"
#include "postprocess/recovery.h"

#include <midside/base/errors.h>
#include <midside/driver/parameters.h>

namespace midside
{
  /** The parts that a set of parameters selects. Making it checks all that can be checked early. */
  struct Setup
  {
    /** With @p is_on_polygon, the mesh is that of a checkpoint that has no Mesh/Curves. */
    Setup(const Parameters &given, MPI_Comm communicator, bool is_on_polygon = false);
    Setup(const Setup &) = delete;

    /** What the start mesh gives cause to warn of. Collective. */
    Messages
    warnings_about(const Mesh &mesh) const;

    /** The default of Goal/Region means the whole domain, also where a region is called "all". */
    Parameters
    unambiguous_parameters() const;

    /** Runs the estimators on a solved cycle of the forest's present mesh. Collective. */
    Evaluation
    evaluate(Cycle &cycle, unsigned int number) const;

    /** On the forest's present mesh. Collective. */
    std::unique_ptr<Cycle>
    make_cycle() const;

    /** Such a mesh follows no curves, and is cut along none. */
    const bool is_on_polygon;
    const Parameters parameters;
    const SolverSettings solver;
    const Marking marking;
    const FieldOutput field_output;
    const ReconstructionSettings reconstruction;
    Messages warnings;
    const Vocabulary constants;
    const std::optional<Line> line;
    const Element &element;
    Forest forest;
    const RunDescription description;
    const std::vector<Plan> plans;
    Recovery recovery;
  };

  /** The error with the file and line in which its key was set, if that is known. */
  InputError
  located(const InputError &error, const Parameters &parameters);
} // namespace midside
