#include "problem/phases.h"

#include "base/text.h"
#include "parameters/names.h"

#include <midside/base/errors.h>

namespace midside
{
  namespace
  {
    /** "7", or "0..127" with both ends. */
    Interval
    labels_in(const std::string &item)
    {
      const std::size_t dots = item.find("..");
      const std::optional<long> first = to_integer(trimmed(item.substr(0, dots)));
      const std::optional<long> last =
        dots == std::string::npos ? first : to_integer(trimmed(item.substr(dots + 2)));
      if (!first || !last || *last < *first)
        throw InputError(phases_key, in_quotes(item) + " is no label. Write a whole number, a "
                                                       "range such as '0..127', or 'rest'.");
      return {static_cast<double>(*first), static_cast<double>(*last)};
    }

    /** By label: its value, or 0 while it has none. */
    using PhaseValues = std::map<double, double>;

    void
    assign_phase(const std::string &item,
                 const double value,
                 PhaseValues &values,
                 Messages &warnings)
    {
      const Interval labels = labels_in(item);
      const auto first = values.lower_bound(labels.low);
      const auto end = values.upper_bound(labels.high);
      if (first == end)
        warnings.push_back(std::string(phases_key) + ": the map has no label " + item +
                           ", so its value has no effect.");
      for (auto entry = first; entry != end; ++entry)
        if (const double before = std::exchange(entry->second, value);
            before != 0 && before != value)
          throw InputError(phases_key, "more than one value is given for the label " +
                                         exact_text(entry->first) + ".");
    }
  } // namespace

  void
  apply_phases(const std::string &text,
               const Vocabulary &constants,
               MapValues &map,
               Messages &warnings)
  {
    PhaseValues values;
    for (const std::vector<double> *labels : {&map.in_x, &map.in_y})
      for (const double label : *labels)
        values.try_emplace(label, 0);
    double for_rest = 0;
    for (const auto &[names, formula] : parse_named_values(text, phases_key))
    {
      const double value = parse_numbers(formula, constants, phases_key, {1})[0];
      if (const std::string fault = MapSource{{}, {}, false}.fault_of(value); !fault.empty())
        throw InputError(phases_key, "the value " + in_quotes(formula) + " " + fault);
      if (names.empty())
        throw InputError(phases_key, in_quotes(formula) + " is not of the form 'label: value'.");
      if (canonical(names) != "rest")
        for (const std::string &item : split(names, ','))
          assign_phase(item, value, values, warnings);
      else if (std::exchange(for_rest, value) != 0)
        throw InputError(phases_key, "'rest' is given twice.");
    }
    std::vector<std::string> missing;
    for (auto &[label, value] : values)
      if (value == 0 && (value = for_rest) == 0)
        missing.push_back(exact_text(label));
    if (!missing.empty())
      throw InputError(phases_key,
                       "no value is given for the map's labels " + in_quotes(joined(missing)) +
                         ". Name each, or a range as in '0..127: 1', or use 'rest: value'.");
    for (std::vector<double> *labels : {&map.in_x, &map.in_y})
      for (double &label : *labels)
        label = values.at(label);
  }
} // namespace midside
