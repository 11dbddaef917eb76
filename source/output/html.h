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
  html_table(const std::vector<std::vector<std::string>> &rows);

  /** Of plain texts. */
  std::string
  html_list(const std::vector<std::string> &items);

  /** The title and the caption are plain texts. */
  std::string
  html_figure(const std::string &title, const std::string &content, const std::string &caption);

  /** A whole page with its style, which needs no other file, no script and no network. */
  std::string
  html_page(const std::string &title, const std::string &body);
} // namespace midside
