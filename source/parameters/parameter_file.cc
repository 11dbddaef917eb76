#include "parameters/parameter_file.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>

namespace midside
{
  namespace
  {
    constexpr std::uintmax_t max_parameter_megabytes = 16;
    constexpr unsigned int max_includes = 100;

    std::string
    without_comment(const std::string &line)
    {
      std::size_t hash = line.find('#');
      while (hash != std::string::npos && hash > 0 && line[hash - 1] == '\\')
        hash = line.find('#', hash + 1);
      return trimmed(boost::algorithm::replace_all_copy(line.substr(0, hash), "\\#", "#"));
    }

    class PrmReader
    {
    public:
      PrmReader(const Keys &keys, Messages &warnings)
        : keys(keys)
        , warnings(warnings)
      {}

      void
      read(const Path &file, const std::string &subject)
      {
        const std::string text = read_text(file, subject, max_parameter_megabytes);
        const Path identity = std::filesystem::weakly_canonical(file);
        if (std::count(open_files.begin(), open_files.end(), identity) > 0)
          throw InputError(subject,
                           in_quotes(file) +
                             " includes itself, directly or through other files. Break this loop.");
        if (++n_files > max_includes)
          throw InputError(subject,
                           "more than " + std::to_string(max_includes) + " files are included.");
        if (trimmed(text).find_first_of("{[/") == 0) // JSON, perhaps after a comment
        {
          for (Assignment &assignment : json_assignments(text, file, keys))
            assignments.push_back(std::move(assignment));
          return;
        }
        open_files.push_back(identity);
        read_lines(lines_of(text), file);
        open_files.pop_back();
      }

      std::vector<Assignment> assignments;

    private:
      void
      read_lines(const std::vector<std::string> &lines, const Path &file)
      {
        const std::string outer_section = section;
        for (std::size_t i = 0; i < lines.size(); ++i)
        {
          const std::string place = place_in(file, i + 1);
          std::string line = without_comment(lines[i]);
          while (!line.empty() && line.back() == '\\' && i + 1 < lines.size())
            line.replace(line.size() - 1, 1, without_comment(lines[++i]));
          // As in deal.II, a backslash continues a comment too.
          while (i + 1 < lines.size() && boost::algorithm::ends_with(trimmed(lines[i]), "\\"))
            if (const std::string lost = without_comment(lines[++i]);
                canonical(lost.substr(0, 4)) == "set" || (!line.empty() && !lost.empty()))
              warnings.push_back(
                place_in(file, i + 1) + ": " + in_quotes(lost) +
                " has no effect, since the comment before it ends in a backslash.");
          if (!line.empty())
            read_statement(line, file, place);
        }
        if (section != outer_section)
          throw InputError(place_in(file, lines.size()), "the file ends inside the section " +
                                                           section +
                                                           ". Is it cut short? Else add 'end'.");
      }

      void
      read_statement(const std::string &line, const Path &file, const std::string &place)
      {
        const std::size_t blank = std::min(line.find_first_of(" \t"), line.size());
        const std::string word = canonical(line.substr(0, blank));
        const std::string rest = trimmed(line.substr(blank));
        if (word == "set")
        {
          const std::size_t sign = rest.find('=');
          if (sign == std::string::npos)
            throw InputError(place, in_quotes(line) + " has no '='. Write 'set Key = value'.");
          assignments.push_back({&keys.find(section, trimmed(rest.substr(0, sign)), place),
                                 trimmed(rest.substr(sign + 1)), file, place});
        }
        else if (word == "subsection")
        {
          if (!section.empty())
            throw InputError(place,
                             "the section " + section + " is still open. Close it with 'end'.");
          section = keys.find_section(rest, place);
        }
        else if (word == "end" && (rest.empty() || canonical(rest) == canonical(section)))
        {
          if (std::exchange(section, "").empty())
            throw InputError(place, "this 'end' closes no section. Remove it.");
        }
        else if (word == "include")
          read(resolved_path(rest, file.parent_path()), place);
        else
          throw InputError(place, in_quotes(line) +
                                    " is not understood. A line is 'subsection Name', 'set Key = "
                                    "value', 'end', 'include file' or a '#' comment.");
      }

      const Keys &keys;
      Messages &warnings;
      std::string section;
      std::vector<Path> open_files;
      unsigned int n_files = 0;
    };
  } // namespace

  std::vector<Assignment>
  read_assignments(const Path &file, const Keys &keys, Messages &warnings)
  {
    PrmReader reader(keys, warnings);
    reader.read(file, "parameter file");
    if (reader.assignments.empty())
      throw InputError(
        file.string(),
        "the file sets no key. 'midside --print-parameters' writes one to start from.");
    return std::move(reader.assignments);
  }
} // namespace midside
