#include "base/files.h"

#include "base/text.h"

#include <midside/base/errors.h>

#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <fcntl.h>
#include <iconv.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

namespace midside
{
  namespace
  {
    std::optional<std::string>
    to_utf8(std::string bytes, const char *encoding)
    {
      std::string result(3 * bytes.size() + 4, '\0');
      char *in = bytes.data();
      char *out = result.data();
      std::size_t in_left = bytes.size();
      std::size_t out_left = result.size();
      iconv_t converter = iconv_open("UTF-8", encoding);
      iconv(converter, &in, &in_left, &out, &out_left);
      iconv_close(converter);
      if (in_left > 0)
        return std::nullopt;
      result.resize(result.size() - out_left);
      return result;
    }

    /** Without a mark, wide encodings show by the zero byte in their first, ASCII, character. */
    const char *
    likely_encoding(const std::string &bytes)
    {
      using boost::algorithm::starts_with;
      using namespace std::string_literals;
      if (starts_with(bytes, "\xFF\xFE\0\0"s) || starts_with(bytes, "\0\0\xFE\xFF"s))
        return "UTF-32";
      if (starts_with(bytes, "\xFF\xFE") || starts_with(bytes, "\xFE\xFF"))
        return "UTF-16";
      if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
        return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
      return "UTF-8";
    }

    [[noreturn]] void
    fail_to_write(const Path &path, const std::string &reason)
    {
      throw RunError("cannot write " + in_quotes(path) + ": " + reason);
    }

    bool
    reaches_disk(const Path &path)
    {
      const int descriptor = ::open(path.c_str(), O_WRONLY);
      const bool synced = descriptor >= 0 && ::fsync(descriptor) == 0;
      ::close(descriptor);
      return synced;
    }
  } // namespace

  Path
  resolved_path(const std::string &name, const Path &directory)
  {
    std::error_code ignored;
    const bool is_quoted =
      name.size() > 1 && name.front() == name.back() && (name[0] == '"' || name[0] == '\'');
    std::string plain = is_quoted ? name.substr(1, name.size() - 2) : name;
    if (!std::filesystem::exists(directory / plain, ignored))
      std::replace(plain.begin(), plain.end(), '\\', '/');
    const Path absolute = std::filesystem::absolute(directory / plain, ignored);
    const Path folder = std::filesystem::weakly_canonical(absolute.parent_path(), ignored);
    return folder.empty() ? absolute : folder / absolute.filename();
  }

  Path
  included_path(const std::string &name, const Path &main, const Path &naming)
  {
    std::error_code ignored;
    const Path beside_main = resolved_path(name, main.parent_path());
    return std::filesystem::exists(beside_main, ignored)
             ? beside_main
             : resolved_path(name, naming.parent_path());
  }

  std::string
  read_bytes(const Path &path, const std::string &subject, const std::uintmax_t max_megabytes)
  {
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (error)
      throw InputError(subject, "cannot read " + in_quotes(path) + ": " + error.message() + ".");
    if (size > max_megabytes << 20U)
      throw InputError(subject, in_quotes(path) + " is larger than the limit of " +
                                  std::to_string(max_megabytes) + " MB.");
    std::string bytes(size, '\0');
    std::ifstream file(path, std::ios::binary);
    if (!file.read(bytes.data(), static_cast<std::streamsize>(size)))
      throw InputError(subject,
                       "cannot read " + in_quotes(path) + ": " + std::strerror(errno) + ".");
    return bytes;
  }

  std::string
  decoded(const std::string &bytes)
  {
    std::string text;
    for (const char *encoding : {likely_encoding(bytes), "WINDOWS-1252", "ISO-8859-1"})
      if (auto converted = to_utf8(bytes, encoding))
      {
        text = std::move(*converted);
        break;
      }
    static const std::vector<std::pair<std::string, std::string>> plain_forms = {
      {"\r\n", "\n"},  {"\r", "\n"},    {"\uFEFF", ""},  {"\u200B", ""},
      {"\x1A", ""},    {"\u00A0", " "}, {"\u2009", " "}, {"\u202F", " "},
      {"\u2212", "-"}, {"\u2013", "-"}, {"\u2011", "-"}};
    for (const auto &[fancy, plain] : plain_forms)
      if (text.find(fancy) != std::string::npos)
        boost::algorithm::replace_all(text, fancy, plain);
    return text;
  }

  std::string
  read_text(const Path &path, const std::string &subject, const std::uintmax_t max_megabytes)
  {
    std::string text = decoded(read_bytes(path, subject, max_megabytes));
    if (text.find('\0') != std::string::npos)
      throw InputError(subject, in_quotes(path) + " is not a text file. Save it as plain text.");
    return text;
  }

  void
  write_file(const Path &path, const std::function<void(std::ostream &)> &write)
  {
    const Path draft = path.string() + ".part";
    std::ofstream file(draft, std::ios::binary);
    try
    {
      if (file)
        write(file);
    }
    catch (const std::exception &)
    {
      if (file) // else it is a writer's complaint about the stream, which we report ourselves
        throw;
    }
    file.close();
    std::error_code error;
    if (!file || !reaches_disk(draft))
      error.assign(errno != 0 ? errno : EIO, std::generic_category());
    else
      std::filesystem::rename(draft, path, error);
    if (error)
    {
      ::unlink(draft.c_str());
      fail_to_write(path, error.message());
    }
  }

  void
  write_file(const Path &path, const std::string &content)
  {
    write_file(path, [&](std::ostream &out) { out << content; });
  }

  void
  check_writable(const Path &directory)
  {
    std::error_code ignored;
    Path existing = std::filesystem::absolute(directory, ignored);
    while (!std::filesystem::exists(existing, ignored) && existing.has_relative_path())
      existing = existing.parent_path();
    if (!std::filesystem::is_directory(existing, ignored))
      fail_to_write(directory, in_quotes(existing) + " is not a directory");
    if (::access(existing.c_str(), W_OK | X_OK) != 0)
      fail_to_write(directory, std::strerror(errno));
  }

  void
  prepare_directory(const Path &directory)
  {
    std::error_code error;
    std::filesystem::create_directories(directory, error);
    if (error)
      fail_to_write(directory, error.message());
  }
} // namespace midside
