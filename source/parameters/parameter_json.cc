// Parameter files in JSON: {"Section": {"Key": value}}.

#include "base/text.h"
#include "parameters/parameter_file.h"

#include <midside/base/errors.h>

#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>

#include <sstream>

namespace midside
{
  namespace
  {
    /** Listens to the parser, since a finished tree knows neither lines nor repeated keys. */
    class JsonListener : public nlohmann::json_sax<nlohmann::json>
    {
    public:
      JsonListener(const std::string &text, const Path &file, const Keys &keys)
        : stream(text)
        , text(text)
        , file(file)
        , keys(keys)
      {}

      bool
      null() override
      {
        if (depth == 2 || (depth == 3 && attribute == "value"))
          throw InputError(place(),
                           current.key->path() +
                             " is null. Give it a value, or leave it out for its default.");
        return scalar("");
      }

      bool
      boolean(const bool value) override
      {
        return scalar(value ? "true" : "false");
      }

      bool
      number_integer(const number_integer_t value) override
      {
        return scalar(std::to_string(value));
      }

      bool
      number_unsigned(const number_unsigned_t value) override
      {
        return scalar(std::to_string(value));
      }

      bool
      number_float(number_float_t /*value*/, const string_t &spelling) override
      {
        return scalar(spelling);
      }

      bool
      string(string_t &value) override
      {
        return scalar(trimmed(decoded(value)));
      }

      bool
      binary(binary_t & /*value*/) override
      {
        return false;
      }

      bool
      start_object(std::size_t /*size*/) override
      {
        if (in_array || ++depth > 3)
          fail();
        return true;
      }

      bool
      end_object() override
      {
        --depth;
        return true;
      }

      bool
      start_array(std::size_t /*size*/) override
      {
        if (depth != 2 || std::exchange(in_array, true))
          fail();
        items.clear();
        return true;
      }

      bool
      end_array() override
      {
        in_array = false;
        return scalar(joined(items));
      }

      bool
      key(string_t &name) override
      {
        const std::string plain =
          boost::algorithm::replace_all_copy(decoded(name), "_20", " "); // deal.II's blank
        if (depth == 1)
          section = keys.find_section(plain, place());
        else if (depth == 2)
          current = {&keys.find(section, plain, place()), "", file, place()};
        else if (std::count(attributes.begin(), attributes.end(), name) > 0)
          attribute = name;
        else
          fail();
        return true;
      }

      bool
      parse_error(std::size_t /*position*/,
                  const std::string & /*token*/,
                  const nlohmann::json::exception &error) override
      {
        const std::string message = error.what();
        const std::size_t start = message.find(" - ");
        throw InputError(
          place(), "this is not valid JSON: " +
                     in_quotes(start == std::string::npos ? message : message.substr(start + 3)) +
                     ".");
      }

      std::istringstream stream;
      std::vector<Assignment> assignments;

    private:
      bool
      scalar(const std::string &value)
      {
        if (depth < 2)
          fail();
        if (in_array)
          items.push_back(value);
        else if (depth == 2 || attribute == "value")
        {
          current.value = value;
          assignments.push_back(current);
        }
        return true;
      }

      std::string
      place() const
      {
        const auto position = std::max<std::streamoff>(
          stream.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in) - std::streamoff(1), 0);
        return place_in(file, 1 + std::count(text.begin(), text.begin() + position, '\n'));
      }

      [[noreturn]] void
      fail() const
      {
        throw InputError(
          place(),
          R"(parameters in JSON have the form {"Section": {"Key": value}}, where a value is a text, a number or a list of them.)");
      }

      const std::string &text;
      const Path &file;
      const Keys &keys;
      unsigned int depth = 0;
      bool in_array = false;
      std::string section;
      /** deal.II writes each key as an object of these. */
      const Keys::Choices attributes = {"value",   "default_value",       "documentation",
                                        "pattern", "pattern_description", "actions"};
      std::string attribute;
      std::vector<std::string> items;
      Assignment current{};
    };
  } // namespace

  std::vector<Assignment>
  json_assignments(const std::string &text, const Path &file, const Keys &keys)
  {
    JsonListener listener(text, file, keys);
    nlohmann::json::sax_parse(listener.stream, &listener, nlohmann::json::input_format_t::json,
                              true, true);
    return std::move(listener.assignments);
  }
} // namespace midside
