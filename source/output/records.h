#pragma once

#include <midside/output/result.h>

#include <nlohmann/json.hpp>

namespace midside
{
  using Json = nlohmann::ordered_json;

  /** A header and one line per row, with all digits. */
  std::string
  as_csv(const Table &table);

  /** A cell of a CSV file that spreadsheets take as text, whatever it holds. */
  std::string
  csv_text(const std::string &text);

  Json
  as_json(const Row &row);
  Row
  row_from_json(const Json &json);

  /** The content of summary.json. */
  std::string
  summary_of(const Result &result);

  /** Indented; bytes that are no UTF-8 are replaced. */
  std::string
  json_text(const Json &json);
} // namespace midside
