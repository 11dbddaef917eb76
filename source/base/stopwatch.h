#pragma once

#include <chrono>
#include <map>
#include <string>

namespace midside
{
  /** Books wall time to the stage that a run is in. */
  class Stopwatch
  {
  public:
    /** Ends the current stage. */
    void
    enter(const std::string &stage)
    {
      booked = seconds();
      stage_start = Clock::now();
      current = stage;
    }

    double
    total() const
    {
      return since(start);
    }

    std::map<std::string, double>
    seconds() const
    {
      std::map<std::string, double> result = booked;
      result[current] += since(stage_start);
      result["total"] = total();
      return result;
    }

  private:
    using Clock = std::chrono::steady_clock;

    static double
    since(const Clock::time_point time)
    {
      return std::chrono::duration<double>(Clock::now() - time).count();
    }

    Clock::time_point start = Clock::now();
    Clock::time_point stage_start = start;
    std::string current = "setup";
    std::map<std::string, double> booked = {{"mesh", 0},  {"setup", 0},    {"assemble", 0},
                                            {"solve", 0}, {"estimate", 0}, {"postprocess", 0},
                                            {"output", 0}};
  };
} // namespace midside
