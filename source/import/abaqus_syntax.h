#pragma once

#include "import/raw_mesh.h"

#include <deque>
#include <string_view>

namespace midside
{
  /** A line of an Abaqus deck. */
  struct AbaqusLine
  {
    std::string_view text;
    const Path *file;
    std::size_t number;

    /** Between the commas, and without quotes. A comma at the end starts no field. */
    std::vector<std::string>
    fields() const;

    long
    integer(const std::string &field) const;

    /** The first @p n fields from @p first on. Those that are blank or missing are 0. */
    std::vector<double>
    reals(std::size_t first, std::size_t n) const;

    [[noreturn]] void
    refuse(const std::string &cause) const;
  };

  /** A keyword with its parameters and its lines of data. */
  struct AbaqusBlock
  {
    AbaqusLine start;
    /** In upper case and without blanks, as are the names of the parameters. */
    std::string keyword;
    std::map<std::string, std::string> parameters;
    std::vector<AbaqusLine> data;

    bool
    has(const std::string &parameter) const
    {
      return parameters.count(parameter) > 0;
    }

    /** Refuses a block that lacks it. */
    const std::string &
    value(const std::string &parameter) const;
  };

  /** The form in which Abaqus compares names: upper case, without blanks. */
  std::string
  abaqus_name(const std::string &text);

  /**
   * The blocks that make the mesh and name its parts, with the included files in place. Comments,
   * steps, materials and loads are left out. Any other keyword or parameter is refused.
   */
  class AbaqusDeck
  {
  public:
    AbaqusDeck(const std::string &text, const Path &file);
    AbaqusDeck(const AbaqusDeck &) = delete;

    std::vector<AbaqusBlock> blocks;

  private:
    void
    read_lines(std::string_view text, const Path &file);
    void
    begin(const AbaqusBlock &block);
    void
    include(const AbaqusBlock &block);

    /** What the lines point into. */
    std::deque<std::string> texts;
    std::deque<Path> files;
    std::vector<Path> open_files;
    bool is_in_step = false;
    bool keeps_data = false;
  };
} // namespace midside
