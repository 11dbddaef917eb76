#pragma once

#include "base/text.h"

#include <midside/base/table.h>

namespace midside
{
  /** How a column is shown to people; files hold all digits. */
  struct ColumnStyle
  {
    enum class Kind
    {
      count,
      error, ///< falls with refinement, so it has a rate and belongs in the plot
      value, ///< converges to something
      ratio
    };

    std::string name;
    Kind kind;
    Rounding rounding = Rounding::nearest;

    std::string
    format(std::optional<double> value) const;
    unsigned int
    width() const;
  };

  /** The columns of @p row that are worth a place on the screen, in their order. */
  std::vector<ColumnStyle>
  shown_columns(const Row &row);

  /**
   * For people to read. A goal's interval gets columns for its centre and its margin, and those
   * about J(u_h) go: it is less accurate, and may lie outside the interval.
   */
  Table
  displayed(Table table);

  /** That table, as texts under a heading. It has a column for the guarantee if a row has one. */
  std::vector<std::vector<std::string>>
  as_texts(const Table &whole);

  /** The order p in error ~ cells^(-p / 2) between two rows: the order in h of a uniform mesh. */
  std::optional<double>
  rate(const Row &before, const Row &row, const std::string &name);
} // namespace midside
