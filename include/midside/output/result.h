#pragma once

#include <midside/base/table.h>

#include <map>

namespace midside
{
  /** How a run ended. */
  enum class Status
  {
    running,       ///< only in the files of a run that goes on, or was killed
    tolerance_met, ///< the first estimator reached a tolerance
    finished,      ///< there was no tolerance to meet
    limit_reached  ///< a limit or a request to stop came first
  };

  /** A goal on the last mesh. */
  struct GoalResult
  {
    /** As in Goal/List; else "goal". */
    std::string name;
    /** As an entry of that list, such as "flux(top)". */
    std::string description;
    /** The best one: the interval's centre, else the corrected value, else that of the solution. */
    double value = 0;
    /** The interval's radius, else the estimate of the error. Empty without an estimator for it. */
    std::optional<double> margin;
    /** The interval's lower end, if there is one. */
    std::optional<double> lower;
    /** Its upper end. */
    std::optional<double> upper;
    /** True only if the interval is proven for this input. */
    bool guaranteed = false;
    /** All this in one sentence. */
    std::string verdict;
  };

  /** A named boundary on the last mesh. Nothing here is guaranteed. */
  struct BoundaryResult
  {
    /** A value of the solution, with its place. */
    struct Extreme
    {
      double value = 0; ///< of the solution
      double x = 0;     ///< of its place
      double y = 0;     ///< of its place
    };

    std::string name; ///< of the boundary
    double flux = 0;  ///< the integral of n . A grad u, with the outer normal n
    Extreme lowest;   ///< on the boundary
    Extreme highest;  ///< on the boundary
  };

  /** What a run found: the content of summary.json and convergence.csv. */
  struct Result
  {
    /** How the run ended. */
    Status status = Status::running;
    /** Why the run ended. */
    std::string stop;
    /** The result in one sentence. */
    std::string verdict;
    /** True only if the first estimator's last result is a proven bound, for each goal. */
    bool guaranteed = false;
    /** What the result rests on, or why it is no guarantee. */
    std::vector<std::string> assumptions;
    /** All that the run warned of. */
    std::vector<std::string> warnings;
    /** The results of each cycle. */
    Table table;

    /** Of the domain, as it is meshed. */
    double area = 0;
    /** How many MPI ranks shared the run. */
    unsigned int n_ranks = 1;
    /** Summed over the ranks. */
    double peak_memory_mb = 0;
    /** Wall time by stage, and "total". */
    std::map<std::string, double> seconds;

    /** In the order of Goal/List. */
    std::vector<GoalResult> goals{};
    /** Once the run has ended. */
    std::vector<BoundaryResult> boundaries{};
  };
} // namespace midside
