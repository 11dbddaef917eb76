#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

namespace midside
{
  using Path = std::filesystem::path;

  /**
   * The absolute path of a file that a text in @p directory names, perhaps in quotes or with
   * backslashes.
   */
  Path
  resolved_path(const std::string &name, const Path &directory);

  /** A file that a deck includes: beside the @p main file, or else beside the @p naming one. */
  Path
  included_path(const std::string &name, const Path &main, const Path &naming);

  /**
   * The bytes of a file; an InputError about @p subject if it is unreadable or beyond the limit.
   */
  std::string
  read_bytes(const Path &path, const std::string &subject, std::uintmax_t max_megabytes);

  /**
   * UTF-8 with "\n", plain blanks and plain minus signs, from UTF-8, UTF-16, UTF-32 or Windows-1252
   * (which holds Latin-1), with or without a byte-order mark.
   */
  std::string
  decoded(const std::string &bytes);

  /** The decoded text of a file; binary files are refused. */
  std::string
  read_text(const Path &path, const std::string &subject, std::uintmax_t max_megabytes);

  /** Replaces a file in one step: after a crash or a RunError it has its old or its new content. */
  void
  write_file(const Path &path, const std::function<void(std::ostream &)> &write);
  void
  write_file(const Path &path, const std::string &content);

  /** A RunError if the directory could not be created or written to. Changes nothing. */
  void
  check_writable(const Path &directory);

  /** Creates the directory; a RunError if files cannot be written there. */
  void
  prepare_directory(const Path &directory);
} // namespace midside
