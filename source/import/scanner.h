#pragma once

#include "import/raw_mesh.h"

#include <string_view>

namespace midside
{
  /** Takes a mesh file apart by words and lines. Refuses it where it ends early, or is damaged. */
  class Scanner
  {
  public:
    /** The @p text must outlive it. A word that starts with @p comment ends its line. */
    Scanner(std::string_view text, Path file, char comment = '\n');

    /** Moves on to the next word, if there is one. */
    bool
    at_end();

    std::string_view
    word();

    /** The next word, which stays unread; empty at the end. */
    std::string_view
    peek();

    /** What is left of the present line. */
    std::string_view
    line();

    std::string_view
    bytes(std::size_t n);

    /** Also with Fortran's exponents. */
    double
    number();

    long
    integer();

    /** Of things that follow, so that it cannot exceed the size of the file. */
    std::size_t
    count();

    /** The next @p n numbers, with zeros for the other coordinates. */
    std::array<double, 3>
    coordinates(std::size_t n);

    std::vector<long>
    integers(std::size_t n);

    /** With the line of what was read last. */
    [[noreturn]] void
    refuse(const std::string &cause) const;

    const Path file;

  private:
    std::string_view text;
    char comment;
    std::size_t position = 0;
    std::size_t last_start = 0;
  };
} // namespace midside
