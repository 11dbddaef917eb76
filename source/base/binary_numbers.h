#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace midside
{
  /** How a binary file stores its numbers. */
  struct NumberType
  {
    /** 'f' for floating point, 'i' for signed and 'u' for unsigned integers. */
    char kind;
    std::size_t n_bytes;
    bool is_big_endian;
  };

  bool
  is_big_endian_machine();

  /** Whether numbers_in() takes it. */
  bool
  is_supported(const NumberType &type);

  /** An incomplete number at the end is left out. */
  std::vector<double>
  numbers_in(std::string_view bytes, const NumberType &type);

  std::string
  to_base64(const std::string &bytes);

  /** Padding may also stand inside. Throws a std::exception at a foreign character. */
  std::string
  from_base64(std::string_view text);
} // namespace midside
