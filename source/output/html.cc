#include "output/html.h"

#include "base/configuration.h"
#include "base/files.h"

namespace midside
{
  namespace
  {
    const char *const style_sheet = R"(
body { margin: 0 auto; max-width: 68rem; padding: 1.5rem 1rem 3rem; color: #1c2733; background: #fff;
       font: 16px/1.5 system-ui, -apple-system, "Segoe UI", sans-serif; overflow-wrap: anywhere; }
header { border-left: .35rem solid #b26a00; padding: .2rem 0 .2rem 1rem; }
header.guaranteed { border-color: #1a7f4b; }
header p { margin: .2rem 0; color: #52606d; }
h1 { margin: .2rem 0; font-size: clamp(1.2rem, 3.4vw, 1.7rem); line-height: 1.3; font-weight: 600; }
header strong { color: #8a4b00; }
.title { margin: 0 0 .8rem; font-size: 1.15rem; font-weight: 600; }
h1 span { white-space: nowrap; }
h2 { margin: 2rem 0 .6rem; padding-bottom: .2rem; font-size: 1.15rem; border-bottom: 1px solid #d9e0e6; }
h3 { margin: 0 0 .3rem; font-size: 1rem; }
ul { margin: .3rem 0; padding-left: 1.3rem; }
.figures { display: grid; gap: 1.5rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr)); }
.wide { grid-template-columns: 1fr; }
figure { margin: 0; break-inside: avoid; }
figcaption, footer, .remark { font-size: .85rem; color: #52606d; }
footer { margin-top: 2rem; }
svg, img { display: block; width: 100%; height: auto; }
svg text { font-size: 13px; fill: #36434f; }
.legend { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: .85rem; }
.legend i { display: inline-block; width: 1.2em; height: .35em; margin-right: .4em; vertical-align: middle; }
.legend i.area { height: 1em; outline: 1px solid #9aa7b2; }
.picture { position: relative; margin: .6rem .4rem; }
.picture svg { position: absolute; inset: -5px; width: 100%; height: 100%; padding: 5px; overflow: clip;
               overflow-clip-margin: padding-box; }
.picture img { position: relative; }
.picture path { vector-effect: non-scaling-stroke; }
.point { position: absolute; width: 7px; height: 7px; margin: -5px; border: 1.5px solid #fff; border-radius: 50%;
         background: #1c2733; font-size: .78rem; line-height: 1.1; }
.point span { position: absolute; left: 10px; top: -3px; max-width: min(12rem, 22vw); padding: 0 2px; overflow: hidden;
              white-space: nowrap; text-overflow: ellipsis; background: #fffc; border-radius: 2px; }
.point.lowest { background: #fff; border-color: #1c2733; border-radius: 0; }
.point.lowest span { max-width: 22vw; font-weight: 400; }
.point.before span { left: auto; right: 10px; }
.point.above span { top: -18px; }
.point.below span { top: 12px; }
.scale { height: .6rem; }
.ticks { position: relative; height: 1.3rem; font-size: .78rem; }
.ticks span { position: absolute; transform: translateX(-50%); white-space: nowrap; }
.ends { display: flex; justify-content: space-between; font-size: .85rem; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .6rem; text-align: right; white-space: nowrap; }
th { border-bottom: 2px solid #d9e0e6; }
tr:nth-child(even) td { background: #f4f7f9; }
.answers table { font-size: 1rem; }
.answers tr > :first-child, .goals tr > :nth-child(n+3) { text-align: left; }
.answers td:first-child, .goals td:nth-child(2), .boundaries td:nth-child(3) { font-weight: 600; }
@media print { body { print-color-adjust: exact; } h2 { break-after: avoid; } pre { white-space: pre-wrap; } }
pre { margin: 0; padding: .8rem; overflow-x: auto; background: #f4f7f9; font-size: .82rem; }
summary { cursor: pointer; color: #1f5fa8; }
)";
  }

  std::string
  escaped(const std::string &text)
  {
    static const std::map<char, std::string> entities = {
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}};
    std::string result;
    for (const char letter : text)
      result += entities.count(letter) > 0 ? entities.at(letter) : std::string(1, letter);
    return result;
  }

  std::string
  tag(const std::string &name, const std::string &content, const std::string &attributes)
  {
    return "<" + name + (attributes.empty() ? "" : " ") + attributes + ">" + content + "</" + name +
           ">";
  }

  std::string
  html_table(const std::vector<std::vector<std::string>> &rows, const std::string &classes)
  {
    std::string table;
    for (const std::vector<std::string> &row : rows)
    {
      std::string cells;
      for (const std::string &cell : row)
        cells += tag(table.empty() ? "th" : "td", escaped(cell));
      table += tag("tr", cells) + "\n";
    }
    return rows.empty() ? "" : tag("div", tag("table", table), "class=\"scroll " + classes + "\"");
  }

  std::string
  html_list(const std::vector<std::string> &items)
  {
    std::string list;
    for (const std::string &item : items)
      list += tag("li", escaped(item));
    return items.empty() ? "" : tag("ul", list) + "\n";
  }

  std::string
  html_figure(const std::string &title, const std::string &content, const std::string &caption)
  {
    return tag("figure",
               tag("h3", escaped(title)) + content + tag("figcaption", escaped(caption))) +
           "\n";
  }

  std::string
  html_figures(const std::string &figures, const std::string &classes)
  {
    return figures.empty() ? "" : tag("div", figures, "class=\"figures " + classes + "\"");
  }

  std::string
  html_section(const std::string &title, const std::string &content)
  {
    return content.empty() ? "" : tag("h2", escaped(title)) + content + "\n";
  }

  std::string
  legend_entry(const std::string &text, const std::string &background, const Swatch swatch)
  {
    return tag("span", tag("i", "",
                           std::string(swatch == Swatch::area ? R"(class="area" )" : "") +
                             "style=\"background:" + background + "\"") +
                         escaped(text));
  }

  std::string
  html_page(const std::string &title, const std::string &body)
  {
    const std::string head = R"(<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
)" + tag("title", escaped(title)) +
                             tag("style", style_sheet);
    return "<!DOCTYPE html>\n" +
           tag("html",
               tag("head", head) +
                 tag("body", body + tag("footer", "Written by Midside " MIDSIDE_VERSION ".")),
               R"(lang="en")") +
           "\n";
  }
} // namespace midside
