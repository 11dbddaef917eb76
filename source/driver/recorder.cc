#include "driver/recorder.h"

#include "base/text.h"
#include "output/goal_table.h"
#include "output/list_verdict.h"
#include "output/records.h"
#include "output/report.h"
#include "output/row.h"
#include "output/vtu.h"
#include "output/warnings.h"

#include <sys/resource.h>

namespace midside
{
  Console
  console_for(const RunOptions &options)
  {
    return is_root(options.communicator)
             ? Console(options.out, options.warnings, options.is_terminal)
             : Console(nullptr, nullptr, false);
  }

  Recorder::Recorder(const Setup &setup, const RunOptions &options, const Stopwatch &stopwatch)
    : setup(setup)
    , parameters(setup.parameters)
    , options(options)
    , stopwatch(stopwatch)
    , directory(parameters.output.directory)
    , console(console_for(options))
  {
    result.n_ranks = mpi::n_mpi_processes(options.communicator);
    warn(setup.warnings);
    if (options.write_files) // now, not after a first solve that may take hours
      on_root(options.communicator, [&] { check_writable(directory); });
  }

  void
  Recorder::warn(const Messages &messages)
  {
    for (const std::string &message : messages)
      if (std::count(result.warnings.begin(), result.warnings.end(), message) == 0)
      {
        result.warnings.push_back(message);
        console.warning(message);
      }
  }

  void
  Recorder::announce(const unsigned int cycle,
                     const std::uint64_t n_cells,
                     const std::string &stage)
  {
    if (n_cells >= (options.is_terminal ? 10000U : 40000U))
      console.stage("cycle " + std::to_string(cycle) + ", " + std::to_string(n_cells) +
                    " cells: " + stage + " (at " + short_text(stopwatch.total(), 3) + " s)");
  }

  void
  Recorder::measure()
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    result.peak_memory_mb =
      mpi::sum(static_cast<double>(usage.ru_maxrss) / 1024, options.communicator);
    result.seconds = stopwatch.seconds();
  }

  void
  Recorder::write_summary()
  {
    measure();
    if (options.write_files)
      on_root(options.communicator,
              [&] { write_file(directory / "summary.json", summary_of(result)); });
  }

  void
  Recorder::write_vtu(const Cycle &cycle, const Evaluation &evaluation) const
  {
    const unsigned int number = evaluation.results[0].cycle;
    write_fields(directory, number, cycle.mesh, evaluation.fields);
    on_root(options.communicator, [&] {
      write_series(directory, setup.field_output == FieldOutput::all ? 0 : number, number);
    });
  }

  std::optional<Line>
  Recorder::write_line(const Mesh &mesh, const Field &solution)
  {
    std::optional<Line> line = setup.line;
    if (!line || !options.write_files)
      return std::nullopt;
    line->values = read_points(mesh, solution, line->points);
    if (!line->has_values())
      warn({warning_of_missed_line()});
    on_root(options.communicator, [&] { write_file(directory / "line.csv", line->csv()); });
    return line;
  }

  void
  Recorder::record(const Cycle &cycle, const Evaluation &evaluation)
  {
    const CycleResults &results = evaluation.results[0];
    if (results.peclet_number > 1 && !std::exchange(has_warned_of_convection, true))
      warn({warning_of_convection(results)});
    warn(warnings_of_contradictions(results, !parameters.discretization.quadrature_points));
    if (results.cycle >= result.table.size())
      result.table.push_back(row_of(evaluation.results));
    result.area = cycle.mesh.area;
    result.guaranteed = is_guaranteed(evaluation.results);
    result.verdict = verdict_of(evaluation.results);
    result.assumptions = assumptions_of(evaluation.results);
    result.goals = goal_results(evaluation.results);
    console.show(result.table);
    if (!options.write_files)
      return;

    on_root(options.communicator, [&] {
      if (!std::exchange(has_begun, true))
      {
        prepare_directory(directory);
        write_file(directory / "parameters.prm", print_parameters(setup.unambiguous_parameters()));
        // A resumed run that writes all cycles goes on with the series.
        remove_fields(directory, setup.field_output == FieldOutput::all ? results.cycle : 0);
      }
      write_file(directory / "convergence.csv", as_csv(result.table));
    });
    write_summary();
    if (setup.field_output == FieldOutput::all)
      write_vtu(cycle, evaluation);
  }

  Result
  Recorder::finish(const Stop &stop, const Cycle &cycle, const Evaluation &evaluation)
  {
    result.status = stop.status;
    result.stop = sentence_of(stop);
    write_summary(); // the essentials first, should the disk fill up or the job be killed
    if (options.write_files && setup.field_output == FieldOutput::last)
      write_vtu(cycle, evaluation);
    const SolvedMesh solved = cycle.solved();
    const BestFields best(solved, evaluation.fields);
    result.boundaries = read_boundaries(solved, best);
    const std::optional<Line> line = write_line(cycle.mesh, best.value);
    if (options.write_files && parameters.output.report)
    {
      const Pictures pictures = draw_pictures(
        {solved, evaluation.fields, best, setup.description.goals, result.boundaries, line});
      measure();
      on_root(options.communicator, [&] {
        write_file(directory / "report.html",
                   report_of(parameters.output.title, result, pictures, line,
                             print_parameters(setup.unambiguous_parameters())));
      });
    }
    write_summary();
    console.conclude(result);
    return result;
  }
} // namespace midside
