#pragma once

#include "base/files.h"
#include "base/scratch_directory.h"
#include "base/text.h"
#include "fe/element.h"

#include <midside/driver/run.h>

// deal.II has a macro, and GoogleMock a function, of this name.
#pragma push_macro("Assert")
#undef Assert
#include <gmock/gmock.h>
#pragma pop_macro("Assert")

#include <random>

namespace midside::test
{
  using Settings = std::vector<std::string>;
  using testing::HasSubstr;

  inline Settings
  operator+(Settings settings, const Settings &more)
  {
    settings.insert(settings.end(), more.begin(), more.end());
    return settings;
  }

  /**
   * A shipped parameter file, or the defaults for "", with changes of the form "Section/Key=value".
   */
  Parameters
  example(const std::string &file, const Settings &settings = {});

  /** Runs it without output. */
  Result
  solve(const std::string &file,
        const Settings &settings = {},
        MPI_Comm communicator = MPI_COMM_WORLD);

  /** The text of the InputError that @p action throws; empty if it throws none. */
  std::string
  refusal(const std::function<void()> &action);
  std::string
  refusal(const std::string &file, const Settings &settings);

  /**
   * Compares the first rows of a column with the values, to a tolerance that is relative by
   * default.
   */
  void
  expect_column(const Result &result,
                const std::string &column,
                const std::vector<double> &values,
                double relative,
                double absolute = 0);

  void
  expect_guarantee(const Result &result);

  /** On every mesh; and on the last, within the given relative width. */
  void
  expect_goal(const Result &result, double truth, double width = infinity);

  /** The true error of u_h, in the norm of the bounds. */
  double
  bounded_error(const Row &row);

  /**
   * For a problem with an exact solution: `enhanced` has the order 2, and an integral's interval
   * the order 4, on squares, on distorted quadrilaterals and on distorted triangles.
   */
  void
  expect_orders(Settings settings);

  /** lower <= true error <= upper, guaranteed, on every cycle. */
  void
  expect_bracket(const Result &result);

  double
  bounds_ratio(const Row &row);

  /** In h, between the last two rows. */
  double
  last_order(const Result &result, const std::string &column);

  std::vector<std::string>
  element_names();

  inline std::string
  name_of_test(const testing::TestParamInfo<std::string> &info)
  {
    return info.param;
  }

  /** Input files that a test writes, and that go away with the object. */
  class ScratchFiles
  {
  public:
    /** Creates the folders in @p name too, and returns the file's path. */
    std::string
    write(const std::string &name, const std::string &content) const;

  private:
    ScratchDirectory directory;
  };

  /** Draws the same numbers on every platform. */
  class Random
  {
  public:
    explicit Random(const unsigned int seed)
      : engine(seed)
    {}

    double
    real(const double low, const double high)
    {
      return low + (high - low) * std::ldexp(static_cast<double>(engine()), -32);
    }

    unsigned int
    below(const std::size_t n)
    {
      return engine() % n;
    }

    bool
    chance(const double probability)
    {
      return real(0, 1) < probability;
    }

    std::string
    number(const double low, const double high)
    {
      return "(" + short_text(real(low, high), 4) + ")";
    }

    std::string
    pick(const std::vector<std::string> &choices)
    {
      return choices[below(choices.size())];
    }

  private:
    std::mt19937 engine;
  };

  std::string
  content_of(const std::string &path_in_project);
} // namespace midside::test
