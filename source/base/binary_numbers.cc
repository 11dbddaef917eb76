#include "base/binary_numbers.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <cstring>

namespace midside
{
  namespace
  {
    template <typename Number>
    double
    stored_number(const char *bytes)
    {
      Number number{};
      std::memcpy(&number, bytes, sizeof(Number));
      return static_cast<double>(number);
    }

    using NumberReader = double (*)(const char *);

    NumberReader
    reader_of(const NumberType &type)
    {
      const bool is_signed = type.kind == 'i';
      if (type.kind == 'f' && type.n_bytes == 4)
        return stored_number<float>;
      if (type.kind == 'f' && type.n_bytes == 8)
        return stored_number<double>;
      switch (is_signed || type.kind == 'u' ? type.n_bytes : 0)
      {
        case 1:
          return is_signed ? stored_number<std::int8_t> : stored_number<std::uint8_t>;
        case 2:
          return is_signed ? stored_number<std::int16_t> : stored_number<std::uint16_t>;
        case 4:
          return is_signed ? stored_number<std::int32_t> : stored_number<std::uint32_t>;
        case 8:
          return is_signed ? stored_number<std::int64_t> : stored_number<std::uint64_t>;
        default:
          return nullptr;
      }
    }
  } // namespace

  bool
  is_big_endian_machine()
  {
    return boost::endian::order::native == boost::endian::order::big;
  }

  bool
  is_supported(const NumberType &type)
  {
    return reader_of(type) != nullptr;
  }

  std::vector<double>
  numbers_in(const std::string_view bytes, const NumberType &type)
  {
    const NumberReader read = reader_of(type);
    std::vector<double> numbers(read == nullptr ? 0 : bytes.size() / type.n_bytes);
    for (std::size_t i = 0; i < numbers.size(); ++i)
    {
      std::string one(bytes.substr(i * type.n_bytes, type.n_bytes));
      if (type.is_big_endian != is_big_endian_machine())
        std::reverse(one.begin(), one.end());
      numbers[i] = read(one.data());
    }
    return numbers;
  }

  std::string
  to_base64(const std::string &bytes)
  {
    namespace iterators = boost::archive::iterators;
    using Encoder = iterators::base64_from_binary<iterators::transform_width<const char *, 6, 8>>;
    return std::string(Encoder(bytes.data()), Encoder(bytes.data() + bytes.size()))
      .append((3 - bytes.size() % 3) % 3, '=');
  }

  std::string
  from_base64(const std::string_view text)
  {
    namespace iterators = boost::archive::iterators;
    using Decoder = iterators::transform_width<iterators::binary_from_base64<const char *>, 8, 6>;
    std::string bytes;
    std::string group;
    for (const char letter : text)
    {
      if (std::isspace(static_cast<unsigned char>(letter)) == 0)
        group += letter;
      if (group.size() < 4)
        continue;
      const std::size_t n_letters = std::min<std::size_t>(group.find('='), 4);
      std::copy_n(Decoder(group.data()), n_letters * 3 / 4, std::back_inserter(bytes));
      group.clear();
    }
    return bytes;
  }
} // namespace midside
