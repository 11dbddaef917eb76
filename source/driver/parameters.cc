#include "base/files.h"
#include "base/text.h"
#include "discretization/keys.h"
#include "driver/estimator_list.h"
#include "driver/keys.h"
#include "mesh/keys.h"
#include "output/keys.h"
#include "output/records.h"
#include "parameters/parameter_file.h"
#include "problem/keys.h"

#include <midside/base/errors.h>

#include <boost/algorithm/string/replace.hpp>

#include <iomanip>

namespace midside
{
  namespace
  {
    /** Input files are made absolute, so that parameters.prm repeats the run from anywhere. */
    void
    assign(const Key &key,
           const std::string &value,
           const std::string &place,
           const Path &directory,
           Parameters &parameters)
    {
      try
      {
        key.set(key.is_input_file && !value.empty() ? resolved_path(value, directory).string()
                                                    : value);
      }
      catch (const InputError &error)
      {
        throw InputError(place + ": " + error.subject(), error.cause());
      }
      parameters.origins[key.path()] = place;
    }

    std::string
    as_prm(const Keys &keys)
    {
      std::ostringstream text;
      std::string section;
      for (const Key &key : keys.all())
      {
        if (key.section != section)
          text << (section.empty() ? "" : "end\n\n") << "subsection " << key.section << "\n";
        section = key.section;
        std::string value = boost::algorithm::replace_all_copy(key.get(), "#", "\\#");
        std::replace(value.begin(), value.end(), '\n', ' ');
        text << "  set " << std::left << std::setw(18) << key.name << " ="
             << (value.empty() ? "" : " ") << value << "\n";
      }
      return text.str() + "end\n";
    }

    std::string
    as_markdown(const Keys &keys)
    {
      std::string text = "# Parameters\n\nThis page is the output of `midside --print-parameters "
                         "markdown`. [Input](input.md) describes the files and formulas.\n";
      std::string section;
      for (const Key &key : keys.all())
      {
        if (std::exchange(section, key.section) != key.section)
          text += "\n## " + section + "\n\n| Key | Default | Meaning |\n|---|---|---|\n";
        text += "| `" + key.name + "` | " + (key.get().empty() ? "" : "`" + key.get() + "`") +
                " | " + key.description + (key.takes.empty() ? "" : " Takes " + key.takes + ".") +
                " |\n";
      }
      return text;
    }
  } // namespace

  Keys
  keys_of(Parameters &parameters)
  {
    Keys keys;
    declare(keys, parameters.mesh);
    declare(keys, parameters.problem);
    declare(keys, parameters.discretization);
    declare(keys, parameters.estimation);
    declare(keys, parameters.goal);
    declare(keys, parameters.refinement);
    declare(keys, parameters.solver);
    declare(keys, parameters.output);
    return keys;
  }

  void
  Parameters::set(const std::string &assignment)
  {
    const std::string text = decoded(assignment);
    const std::size_t sign = text.find('=');
    const std::size_t slash = text.find('/');
    if (sign == std::string::npos || slash > sign)
      throw InputError("--set", in_quotes(text) + " is not of the form 'Section/Key=value'.");
    const Keys keys = keys_of(*this);
    assign(keys.find(trimmed(text.substr(0, slash)),
                     trimmed(text.substr(slash + 1, sign - slash - 1)), "--set"),
           trimmed(text.substr(sign + 1)), "--set", ".", *this);
  }

  Parameters
  read_parameters(const std::string &file)
  {
    Parameters parameters;
    const Keys keys = keys_of(parameters);
    std::map<std::string, Path> last_file;
    for (const Assignment &assignment : read_assignments(file, keys, parameters.warnings))
    {
      const Key &key = *assignment.key;
      // Overriding what an included file has set is what including is for.
      if (std::exchange(last_file[key.path()], assignment.file) == assignment.file)
        parameters.warnings.push_back(key.path() + " is set twice: " + assignment.place +
                                      " overrides " + parameters.origins[key.path()] + ".");
      assign(key, assignment.value, assignment.place, assignment.file.parent_path(), parameters);
    }
    return parameters;
  }

  std::string
  print_parameters(const Parameters &parameters, const std::string &format)
  {
    Parameters copy = parameters;
    const Keys keys = keys_of(copy);
    if (format == "prm")
      return as_prm(keys);
    if (format == "markdown")
      return as_markdown(keys);
    if (format != "json")
      throw InputError("--print-parameters", in_quotes(format) + " is no format. " +
                                               suggestion(format, {"prm", "json", "markdown"}));
    Json json;
    for (const Key &key : keys.all())
      json[key.section][key.name] = key.get();
    return json_text(json);
  }
} // namespace midside
