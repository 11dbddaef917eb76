#include "base/configuration.h"
#include "base/mpi_runtime.h"
#include "driver/checkpoint.h"
#include "driver/cycle_export.h"
#include "driver/recorder.h"
#include "mesh/marking.h"
#include "output/warnings.h"

#include <midside/driver/run.h>

namespace midside
{
  namespace
  {
    class AdaptiveLoop
    {
    public:
      AdaptiveLoop(Setup &setup, const RunOptions &options, Stopwatch &stopwatch)
        : setup(setup)
        , refinement(setup.parameters.refinement)
        , options(options)
        , stopwatch(stopwatch)
        , stopping(refinement)
        , recorder(setup, options, stopwatch)
        , checkpoints(setup, options.communicator)
      {}

      Result
      run()
      {
        if (options.resume && checkpoints.are_only_begun())
          recorder.warn({warning_of_unfinished_checkpoint()});
        else if (options.resume)
          resume();
        cycle = next_cycle();
        recorder.warn(setup.warnings_about(cycle->mesh));
        for (;; ++number)
        {
          const double start = stopwatch.total();
          enter("assemble");
          cycle->assemble();
          enter("solve");
          cycle->solve(guess());
          enter("estimate");
          Evaluation evaluation = setup.evaluate(*cycle, number);
          enter("postprocess");
          postprocess(*cycle, evaluation);
          recover(evaluation);
          if (!options.on_cycle) // which may ask for the enhanced solution
            cycle->release_matrices();
          enter("output");
          record(evaluation);
          if (options.on_cycle)
            show_to_caller(evaluation);

          std::optional<Stop> stop =
            is_catching_up() ? std::nullopt : stopping.after(evaluation.results, unconfirmed);
          if (!stop)
            stop = advance(evaluation, stopwatch.total() - start);
          if (stop)
          {
            stopwatch.enter("output");
            return recorder.finish(*stop, *cycle, evaluation);
          }
        }
      }

    private:
      void
      enter(const std::string &stage)
      {
        stopwatch.enter(stage);
        recorder.announce(number, setup.forest.triangulation().n_global_active_cells(), stage);
      }

      std::unique_ptr<Cycle>
      next_cycle()
      {
        stopwatch.enter("setup");
        return setup.make_cycle();
      }

      std::optional<Vector>
      guess()
      {
        if (number + 1 == recorder.result.table.size()) // the cycle of the checkpoint
          last_solution = std::exchange(stored_guess, std::nullopt);
        if (last_solution && !last_solution->fits(cycle->mesh.coarse))
          last_solution.reset();
        return last_solution ? std::optional(last_solution->on(cycle->space)) : std::nullopt;
      }

      void
      resume()
      {
        Resumption resumed = checkpoints.restore(setup.forest);
        number = resumed.cycle;
        unconfirmed = resumed.unconfirmed;
        stored_guess = std::move(resumed.guess);
        recorder.result.table = std::move(resumed.table);
        recorder.warn(resumed.warnings);
      }

      /** A resumed run may have to repeat cycles whose rows it has. */
      bool
      is_catching_up() const
      {
        return number + 1 < recorder.result.table.size();
      }

      void
      recover(Evaluation &evaluation)
      {
        const RecoveryErrors errors =
          setup.recovery.apply(cycle->solved().solution, evaluation.fields);
        for (CycleResults &results : evaluation.results)
          results.recovery_errors = errors;
      }

      void
      show_to_caller(const Evaluation &evaluation)
      {
        internal::CycleExport parts{*cycle, evaluation, recorder.result.table[number]};
        options.on_cycle(CycleView(parts));
        cycle->release_matrices();
      }

      void
      record(const Evaluation &evaluation)
      {
        const bool is_new = number >= recorder.result.table.size();
        recorder.record(*cycle, evaluation);
        if (is_new && options.write_files && setup.parameters.output.checkpoint)
          checkpoints.write(cycle->mesh, recorder.result.table, unconfirmed, last_solution);
      }

      /** Refines and moves on to the next cycle, unless a limit keeps the run at this one. */
      std::optional<Stop>
      advance(const Evaluation &evaluation, const double seconds_of_cycle)
      {
        if (on_any_rank(options.should_stop && options.should_stop(), options.communicator) &&
            !is_catching_up())
          return Stop{Status::limit_reached, Stop::Cause::signal};
        const Stop too_large = stopping.at_limit(Stop::Cause::unknowns,
                                                 static_cast<double>(refinement.maximum_unknowns));
        // Splitting every cell at least doubles the unknowns, which spares building a mesh in vain.
        if (setup.marking.strategy == Strategy::uniform &&
            2 * cycle->space.n_global() > refinement.maximum_unknowns && !is_catching_up())
          return too_large;
        enter("mesh");
        unconfirmed = stopping.to_confirm(evaluation.results);
        last_solution.emplace(cycle->space, cycle->solved().solution.unknowns);
        if (!refine(evaluation))
          return stopping.at_limit(Stop::Cause::depth);
        if (static_cast<double>(setup.forest.triangulation().n_global_active_cells()) >
            MemoryLimit::max_cells)
          return stopping.at_limit(Stop::Cause::indices);
        std::unique_ptr<Cycle> next = next_cycle();
        const double growth = static_cast<double>(next->space.n_global()) /
                              static_cast<double>(cycle->space.n_global());
        std::optional<Stop> stop =
          stopping.out_of_time(mpi::max(stopwatch.total(), options.communicator),
                               mpi::max(seconds_of_cycle, options.communicator), growth);
        if (next->space.n_global() > refinement.maximum_unknowns)
          stop = too_large;
        if (stop && !is_catching_up())
          return stop;
        cycle = std::move(next);
        return std::nullopt;
      }

      /** Returns whether anything could be refined. */
      bool
      refine(const Evaluation &evaluation)
      {
        if (setup.marking.strategy == Strategy::uniform)
        {
          setup.forest.refine_uniformly();
          return true;
        }
        const CycleResults &worst = *std::max_element(
          evaluation.results.begin(), evaluation.results.end(),
          [&](const auto &a, const auto &b) { return stopping.urgency(a) < stopping.urgency(b); });
        const ErrorMeasure leading = worst.leading().value();
        // A goal's error goes with the sum of the squared indicators, the energy error with its
        // root.
        const double reduction = stopping.target(worst) / leading.size;
        // Indicators cannot say where they are blind, so a confirmation splits every cell.
        std::vector<bool> marked =
          !unconfirmed.empty()
            ? std::vector<bool>(evaluation.indicators.size(), true)
            : mark(evaluation.indicators, setup.marking,
                   {leading.goal ? std::sqrt(reduction) : reduction, leading.order},
                   options.communicator);
        bool is_too_deep = false;
        for (unsigned int c = 0; c < marked.size(); ++c)
          if (marked[c] && !Forest::can_refine(cycle->mesh.iterator(c)))
          {
            marked[c] = false;
            is_too_deep = true;
          }
        if (on_any_rank(is_too_deep, options.communicator))
          recorder.warn({warning_of_depth()});
        if (!on_any_rank(std::count(marked.begin(), marked.end(), true) > 0, options.communicator))
          return false;
        setup.forest.refine(
          [&, c = 0](const CellIterator &) mutable -> bool { return marked[c++]; });
        return true;
      }

      Setup &setup;
      const RefinementParameters &refinement;
      const RunOptions &options;
      Stopwatch &stopwatch;
      const Stopping stopping;
      Recorder recorder;
      Checkpoints checkpoints;
      std::unique_ptr<Cycle> cycle;
      /**
       * Where the solve starts: the previous cycle's solution, and what a checkpoint has of that.
       */
      std::optional<CarriedFunction> last_solution;
      std::optional<CarriedFunction> stored_guess;
      unsigned int number = 0;
      /** What the previous cycle left for this one to confirm. */
      Unconfirmed unconfirmed;
    };
  } // namespace

  Result
  run(const Parameters &parameters, const RunOptions &options)
  {
    require_mpi();
    try
    {
      Stopwatch stopwatch;
      stopwatch.enter("mesh");
      Setup setup(parameters, options.communicator,
                  options.resume && Checkpoints::is_on_polygon(parameters, options.communicator));
      return AdaptiveLoop(setup, options, stopwatch).run();
    }
    catch (const InputError &error)
    {
      throw located(error, parameters);
    }
  }

  std::string
  version()
  {
    return MIDSIDE_VERSION;
  }
} // namespace midside
