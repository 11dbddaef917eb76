#include "base/text.h"
#include "driver/keys.h"
#include "driver/recorder.h"
#include "output/comparison.h"

namespace midside
{
  namespace
  {
    /** A number, which keeps folders apart and in order, and what is harmless of the value. */
    std::string
    folder_name(const std::size_t index, const std::string &value)
    {
      std::string name = value.substr(0, 40);
      std::replace_if(
        name.begin(), name.end(),
        [](const unsigned char c) {
          return c > 127 || (std::isalnum(c) == 0 && c != '.' && c != '-');
        },
        '_');
      return std::to_string(index + 1) + "-" + name;
    }
  } // namespace

  std::vector<Result>
  compare(const Parameters &parameters, const std::string &variation, const RunOptions &options)
  {
    const std::size_t sign = variation.find('=');
    const std::string list = sign == std::string::npos ? "" : decoded(variation.substr(sign + 1));
    Comparison comparison{trimmed(decoded(variation.substr(0, sign))),
                          split(list, list.find('|') != std::string::npos ? '|' : ','),
                          {}};
    if (comparison.values.size() < 2)
      throw InputError("--compare",
                       in_quotes(variation) +
                         " is not of the form 'Section/Key=a,b' with two or more values.");

    // All are checked before the first one runs, so that a typing error costs no time and no
    // results.
    const Path directory = parameters.output.directory;
    RunOptions quiet;
    quiet.communicator = options.communicator;
    std::vector<Parameters> variants(comparison.values.size(), parameters);
    for (std::size_t v = 0; v < variants.size(); ++v)
    {
      variants[v].set(comparison.key + "=" + comparison.values[v]);
      variants[v].output.directory = directory / folder_name(v, comparison.values[v]);
      check(variants[v], quiet);
    }

    Console console = console_for(options);
    for (std::size_t v = 0; v < variants.size(); ++v)
    {
      console.line(comparison.key + " = " + comparison.values[v]);
      RunOptions own = options;
      std::error_code ignored;
      own.resume =
        options.resume && on_any_rank(std::filesystem::exists(
                                        Path(variants[v].output.directory) / "checkpoint", ignored),
                                      options.communicator);
      comparison.results.push_back(run(variants[v], own));
      console.line("");
      if (options.write_files)
        on_root(options.communicator, [&] {
          write_file(directory / "comparison.csv", comparison.csv());
          write_file(directory / "comparison.html", comparison.html());
        });
      if (on_any_rank(options.should_stop && options.should_stop(), options.communicator))
        break;
    }
    if (const auto goals = comparison.goals(); !goals.empty())
    {
      console.aligned(goals, "<");
      console.line("");
    }
    console.aligned(comparison.last_rows(), "<");
    return comparison.results;
  }
} // namespace midside
