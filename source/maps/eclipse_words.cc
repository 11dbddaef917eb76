#include "base/text.h"
#include "maps/eclipse_deck.h"

#include <boost/algorithm/string/case_conv.hpp>

namespace midside
{
  namespace
  {
    /** Without the comment, and what follows a slash. That is a word of its own. */
    std::vector<std::string>
    words_of_deck(const std::string &line, const bool has_file_name)
    {
      std::vector<std::string> words;
      for (std::size_t at = line.find_first_not_of(" \t");
           at != std::string::npos && line.compare(at, 2, "--") != 0;
           at = line.find_first_not_of(" \t", at))
      {
        const bool is_quoted = line[at] == '\'' || line[at] == '"';
        if (line[at] == '/' && !has_file_name)
        {
          words.emplace_back("/");
          break;
        }
        std::size_t end = is_quoted ? line.find(line[at], at + 1)
                                    : line.find_first_of(has_file_name ? " \t" : " \t/", at);
        end = std::min(end, line.size());
        if (!is_quoted)
          end = at + std::min(std::string_view(line).substr(at, end - at).find("--"), end - at);
        const std::size_t start = at + (is_quoted ? 1 : 0);
        words.push_back(line.substr(start, end - start));
        at = end + (is_quoted ? 1 : 0);
        if (has_file_name && !is_quoted && words.back().back() == '/')
        {
          words.back().pop_back();
          words.emplace_back("/");
        }
        if (has_file_name || words == std::vector<std::string>{"INCLUDE"})
        {
          const std::vector<std::string> rest =
            words_of_deck(line.substr(std::min(at, line.size())), !has_file_name);
          words.insert(words.end(), rest.begin(), rest.end());
          break;
        }
      }
      return words;
    }
  } // namespace

  EclipseWords::EclipseWords(const std::vector<std::string> &lines, const MapSource &source)
    : files{{source, lines}}
  {}

  std::optional<std::string>
  EclipseWords::next()
  {
    for (bool is_skipping = false; words.empty();)
    {
      OpenFile &file = files.back();
      if (file.next_line == file.lines.size() && is_skipping)
        refuse("the file ends before ENDSKIP. Is it truncated?");
      if (file.next_line == file.lines.size())
        return std::nullopt;
      words = words_of_deck(file.lines[file.next_line++], last_keyword == "INCLUDE");
      const std::string first = words.empty() ? "" : boost::algorithm::to_upper_copy(words[0]);
      if (!is_skipping && (first == "SKIP100" || first == "SKIP300"))
        refuse(first + " skips for only one of the simulators. Write SKIP, or remove it.");
      is_skipping = is_skipping || first == "SKIP";
      if (is_skipping || first == "ENDSKIP")
        words.clear();
      is_skipping = is_skipping && first != "ENDSKIP";
      std::reverse(words.begin(), words.end());
    }
    std::string word = std::move(words.back());
    words.pop_back();
    return word;
  }

  std::optional<std::string>
  EclipseWords::keyword()
  {
    for (;;)
    {
      last_keyword.clear();
      const std::optional<std::string> word = next();
      last_keyword = boost::algorithm::to_upper_copy(word.value_or("ENDINC"));
      if (last_keyword == "ENDINC" && files.size() == 1)
        return std::nullopt;
      if (last_keyword == "ENDINC")
        files.pop_back();
      else if (last_keyword == "INCLUDE")
        include(next().value_or(""));
      else
        return last_keyword;
    }
  }

  void
  EclipseWords::include(const std::string &name)
  {
    constexpr unsigned int most_files = 1000;
    constexpr unsigned int most_levels = 20;
    last_keyword = "the name of an included file";
    if (name.empty() || !record().empty())
      refuse("INCLUDE needs one file name and a '/'.");
    if (++n_included > most_files || files.size() > most_levels)
      refuse("the files include each other in a loop, or are more than " +
             std::to_string(most_files) + ".");
    MapSource source = files[0].source;
    source.file = included_path(name, source.file, files.back().source.file);
    files.push_back({source, lines_of(read_text(source.file, map_file_key, max_map_megabytes))});
  }

  void
  EclipseWords::for_record(const std::function<void(const std::string &)> &visit)
  {
    for (std::optional<std::string> word = next(); word != "/"; word = next())
    {
      if (!word)
        refuse("the file ends before the '/' that closes " + last_keyword + ". Is it truncated?");
      visit(*word);
    }
  }

  std::vector<std::string>
  EclipseWords::record()
  {
    std::vector<std::string> items;
    for_record([&](const std::string &item) { items.push_back(item); });
    return items;
  }

  void
  EclipseWords::skip_lines(const unsigned int n_more)
  {
    words.clear();
    for (unsigned int n = 0; n < n_more && next(); ++n)
      words.clear();
  }

  void
  EclipseWords::refuse(const std::string &cause) const
  {
    files.back().source.refuse(std::max<std::size_t>(files.back().next_line, 1) - 1, cause);
  }
} // namespace midside
