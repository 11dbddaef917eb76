#pragma once

#include <string>
#include <vector>

namespace midside
{
  /** Text as it must stand in HTML or SVG to remain text. */
  std::string
  escaped(const std::string &text);

  /** <name attributes>content</name>. The content is markup: escape any text in it. */
  std::string
  tag(const std::string &name, const std::string &content, const std::string &attributes = "");

  /** Of plain texts; the first row is the heading. Scrolls sideways where it is too wide. */
  std::string
  html_table(const std::vector<std::vector<std::string>> &rows, const std::string &classes = "");

  /** Of plain texts. Like the table, it is nothing if it would be empty. */
  std::string
  html_list(const std::vector<std::string> &items);

  /** The title and the caption are plain texts. */
  std::string
  html_figure(const std::string &title, const std::string &content, const std::string &caption);

  /** Side by side, as far as there is room. Like a section, it is nothing without content. */
  std::string
  html_figures(const std::string &figures, const std::string &classes = "");

  std::string
  html_section(const std::string &title, const std::string &content);

  enum class Swatch
  {
    line,
    area
  };

  /** A plain text, after a sample of the CSS @p background. */
  std::string
  legend_entry(const std::string &text, const std::string &background, Swatch swatch);

  /** A whole page with its style, which needs no other file, no script and no network. */
  std::string
  html_page(const std::string &title, const std::string &body);
} // namespace midside
