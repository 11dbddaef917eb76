// The certified solve from C++, with no parameter file: the torsion of a square bar.

#include <midside/driver/run.h>

#include <deal.II/base/mpi.h>

#include <iostream>

int
main(int argc, char **argv)
{
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  midside::Parameters parameters;
  parameters.mesh.initial_refinement = 2;
  parameters.problem.source = "1";
  parameters.goal.quantity = "integral";
  parameters.refinement.relative_tolerance = 1e-4;

  midside::RunOptions options;
  options.write_files = false;
  const midside::Result result = midside::run(parameters, options);

  const midside::Row &last = result.table.back();
  std::cout << result.verdict << '\n'
            << last.at("goal_lower") << ' ' << last.at("goal_upper") << '\n';
  return result.guaranteed ? 0 : 1;
}
