#pragma once

#include "maps/map_file.h"

#include <map>

namespace midside
{
  /** The words of an Eclipse deck, with its included files in place and its skipped parts out. */
  class EclipseWords
  {
  public:
    EclipseWords(const std::vector<std::string> &lines, const MapSource &source);

    /** In upper case; nothing at the end of the deck. */
    std::optional<std::string>
    keyword();

    /** The items up to the next slash, without quotes. The repeat counts stay. */
    std::vector<std::string>
    record();

    /** Calls @p visit for each item instead. */
    void
    for_record(const std::function<void(const std::string &)> &visit);

    /** Drops the rest of the present line, and then @p n_more that have content. */
    void
    skip_lines(unsigned int n_more);

    /** With the place of the last word. */
    [[noreturn]] void
    refuse(const std::string &cause) const;

  private:
    struct OpenFile
    {
      MapSource source;
      std::vector<std::string> lines;
      std::size_t next_line = 0;
    };

    std::optional<std::string>
    next();
    void
    include(const std::string &name);

    std::vector<OpenFile> files;
    /** What is left of the present line, in reverse. */
    std::vector<std::string> words;
    std::string last_keyword;
    unsigned int n_included = 0;
  };

  /** What the grid section of a deck leaves, after its edits. */
  struct EclipseGrid
  {
    /** nx, ny, nz; empty if neither the deck nor the parameters give all three. */
    std::vector<double> size;
    /** By keyword. A cell without a value has NaN. */
    std::map<std::string, std::vector<double>> arrays;
  };

  /** Refuses every keyword that could change the flow, and that is not applied. */
  EclipseGrid
  read_eclipse_grid(const std::vector<std::string> &lines, const MapSource &source);
} // namespace midside
