#pragma once

#include "base/files.h"
#include "parameters/keys.h"

namespace midside
{
  struct Assignment
  {
    const Key *key;
    std::string value;
    Path file;
    /** The file and the line, for messages. */
    std::string place;
  };

  /** What a .prm or JSON file and those that it includes say, in order. */
  std::vector<Assignment>
  read_assignments(const Path &file, const Keys &keys, Messages &warnings);

  /** The same for the text of one JSON file. */
  std::vector<Assignment>
  json_assignments(const std::string &text, const Path &file, const Keys &keys);

  inline std::string
  place_in(const Path &file, const std::size_t line)
  {
    return file.string() + ", line " + std::to_string(line);
  }
} // namespace midside
