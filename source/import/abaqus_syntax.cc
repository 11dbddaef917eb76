#include "import/abaqus_syntax.h"

#include "base/text.h"

#include <boost/algorithm/string/predicate.hpp>

namespace midside
{
  namespace
  {
    std::set<std::string>
    set_of_words(const std::string &text)
    {
      const std::vector<std::string> words = words_of(text);
      return {words.begin(), words.end()};
    }

    /** The keywords that are read, and the parameters that each may have. */
    const std::map<std::string, std::set<std::string>> &
    mesh_keywords()
    {
      static const std::set<std::string> of_sections = set_of_words(
        "ELSET MATERIAL ORIENTATION CONTROLS REFNODE STACKDIRECTION POISSON TEMPERATURE "
        "SECTIONINTEGRATION OFFSET DENSITY");
      static const std::map<std::string, std::set<std::string>> keywords = {
        {"HEADING", {}},
        {"PART", {"NAME"}},
        {"ENDPART", {}},
        {"INSTANCE", {"NAME", "PART"}},
        {"ENDINSTANCE", {}},
        {"SYSTEM", {}},
        {"NODE", {"NSET", "INPUT", "SYSTEM"}},
        {"ELEMENT", {"TYPE", "ELSET", "INPUT"}},
        {"NSET", {"NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"}},
        {"ELSET", {"ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"}},
        {"SURFACE", {"NAME", "TYPE", "INTERNAL", "TRIM", "PROPERTY"}},
        {"SOLIDSECTION", of_sections},
        {"SHELLSECTION", of_sections},
        {"MEMBRANESECTION", of_sections}};
      return keywords;
    }

    /** Materials, loads and output, whose place the parameter file takes. */
    bool
    is_harmless_keyword(const std::string &keyword)
    {
      static const std::set<std::string> keywords = set_of_words(
        "PARAMETER ASSEMBLY ENDASSEMBLY PREPRINT RESTART FILEFORMAT PHYSICALCONSTANTS UNITSYSTEM "
        "MATERIAL "
        "CONDUCTIVITY DENSITY SPECIFICHEAT LATENTHEAT HEATGENERATION INELASTICHEATFRACTION "
        "JOULEHEATFRACTION ELECTRICALCONDUCTIVITY DIELECTRIC PIEZOELECTRIC MAGNETICPERMEABILITY "
        "DIFFUSIVITY SOLUBILITY PERMEABILITY SORPTION POROUSBULKMODULI POROUSELASTIC "
        "ACOUSTICMEDIUM ELASTIC HYPERELASTIC HYPERFOAM VISCOELASTIC PLASTIC CYCLICHARDENING "
        "DEFORMATIONPLASTICITY RATEDEPENDENT POTENTIAL CREEP EXPANSION DAMPING DAMAGEINITIATION "
        "DAMAGEEVOLUTION DAMAGESTABILIZATION MOHRCOULOMB MOHRCOULOMBHARDENING DRUCKERPRAGER "
        "DRUCKERPRAGERHARDENING CONCRETEDAMAGEDPLASTICITY CONCRETECOMPRESSIONHARDENING "
        "CONCRETETENSIONSTIFFENING CONCRETECOMPRESSIONDAMAGE CONCRETETENSIONDAMAGE "
        "UNIAXIALTESTDATA BIAXIALTESTDATA PLANARTESTDATA VOLUMETRICTESTDATA USERMATERIAL DEPVAR "
        "USERDEFINEDFIELD USEROUTPUTVARIABLES ORIENTATION DISTRIBUTION DISTRIBUTIONTABLE TRANSFORM "
        "SECTIONCONTROLS HOURGLASSSTIFFNESS TRANSVERSESHEARSTIFFNESS AMPLITUDE TIMEPOINTS FILTER "
        "INITIALCONDITIONS BOUNDARY FILMPROPERTY SURFACEINTERACTION SURFACEPROPERTY EMISSIVITY "
        "SURFACEBEHAVIOR FRICTION GAPCONDUCTANCE CLOAD DLOAD DSLOAD CFLUX DFLUX DSFLUX FILM SFILM "
        "RADIATE SRADIATE TEMPERATURE STATIC HEATTRANSFER OUTPUT NODEOUTPUT ELEMENTOUTPUT "
        "NODEPRINT ELPRINT NODEFILE ELFILE");
      return keywords.count(keyword) > 0;
    }

    AbaqusBlock
    block_of(const AbaqusLine &start, const std::string &whole_text)
    {
      const std::vector<std::string> fields =
        AbaqusLine{whole_text, start.file, start.number}.fields();
      AbaqusBlock block{start, abaqus_name(fields[0]).substr(1), {}, {}};
      for (std::size_t i = 1; i < fields.size(); ++i)
        if (const std::size_t sign = fields[i].find('='); !fields[i].empty())
          block.parameters[abaqus_name(fields[i].substr(0, sign))] =
            sign == std::string::npos ? "" : trimmed(fields[i].substr(sign + 1));
      return block;
    }

    std::vector<AbaqusLine>
    lines_with_content(const std::string_view text, const Path &file)
    {
      std::vector<AbaqusLine> lines;
      for (std::size_t at = 0, number = 1; at < text.size(); ++number)
      {
        const std::size_t end = std::min(text.find('\n', at), text.size());
        std::string_view line = text.substr(at, end - at);
        at = end + 1;
        line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
        line.remove_suffix(line.size() - (line.find_last_not_of(" \t") + 1));
        if (!line.empty() && line[0] != '#' && line.substr(0, 2) != "**")
          lines.push_back({line, &file, number});
      }
      return lines;
    }

    /** Writers also leave a comma at the end of a keyword line that does not go on. */
    bool
    continues_keyword(const AbaqusLine &next)
    {
      const std::string first = abaqus_name(std::string(next.text.substr(0, next.text.find(','))));
      return next.text[0] != '*' && (first.find('=') != std::string::npos || first == "GENERATE" ||
                                     first == "INTERNAL" || first == "UNSORTED");
    }
  } // namespace

  std::string
  abaqus_name(const std::string &text)
  {
    std::string name;
    for (const unsigned char letter : text)
      if (std::isspace(letter) == 0)
        name += static_cast<char>(std::toupper(letter));
    return name;
  }

  std::vector<std::string>
  AbaqusLine::fields() const
  {
    std::vector<std::string> parts(1);
    bool is_quoted = false;
    for (const char letter : text)
      if (letter == '"')
        is_quoted = !is_quoted;
      else if (letter == ',' && !is_quoted)
        parts.emplace_back();
      else if (!parts.back().empty() || (letter != ' ' && letter != '\t'))
        parts.back() += letter;
    for (std::string &part : parts)
      part.erase(part.find_last_not_of(" \t") + 1);
    while (!parts.empty() && parts.back().empty())
      parts.pop_back();
    return parts;
  }

  long
  AbaqusLine::integer(const std::string &field) const
  {
    const std::optional<long> value = to_integer(field);
    if (!value)
      refuse(in_quotes(field) + " is no whole number. The line is truncated or damaged.");
    return *value;
  }

  std::vector<double>
  AbaqusLine::reals(const std::size_t first, const std::size_t n) const
  {
    const std::vector<std::string> all = fields();
    std::vector<double> values(n);
    for (std::size_t i = first; i < std::min(first + n, all.size()); ++i)
    {
      const std::optional<double> value = all[i].empty() ? 0 : to_fortran_number(all[i]);
      if (!value)
        refuse(in_quotes(all[i]) + " is no number. The line is truncated or damaged.");
      values[i - first] = *value;
    }
    return values;
  }

  void
  AbaqusLine::refuse(const std::string &cause) const
  {
    refuse_mesh(*file, "line " + std::to_string(number) + ": " + cause);
  }

  const std::string &
  AbaqusBlock::value(const std::string &parameter) const
  {
    if (!has(parameter) || parameters.at(parameter).empty())
      start.refuse(in_quotes(std::string(start.text)) + " needs " + parameter + "=.");
    return parameters.at(parameter);
  }

  AbaqusDeck::AbaqusDeck(const std::string &text, const Path &file)
  {
    read_lines(text, files.emplace_back(file));
    if (is_in_step)
      refuse_mesh(file, "it is truncated: it ends before *END STEP. Copy or export it again.");
  }

  void
  AbaqusDeck::read_lines(const std::string_view text, const Path &file)
  {
    open_files.push_back(std::filesystem::weakly_canonical(file));
    const std::vector<AbaqusLine> lines = lines_with_content(text, file);
    for (std::size_t i = 0; i < lines.size(); ++i)
      if (const AbaqusLine &line = lines[i]; line.text[0] == '*')
      {
        std::string whole(line.text);
        while (whole.back() == ',' && i + 1 < lines.size() && continues_keyword(lines[i + 1]))
          whole += lines[++i].text;
        begin(block_of(line, whole));
      }
      else if (keeps_data)
        blocks.back().data.push_back(line);
    open_files.pop_back();
  }

  void
  AbaqusDeck::begin(const AbaqusBlock &block)
  {
    const std::string &keyword = block.keyword;
    const std::string spelling = in_quotes(block.start.fields()[0]);
    if (keyword == "INCLUDE") // its lines may go on with the block before
      return include(block);
    if (keyword == "TIE" || keyword == "CONTACTPAIR")
      block.start.refuse(spelling + " joins cells that share no nodes, which Midside cannot do. "
                                    "Merge the parts into one mesh.");
    const auto known = mesh_keywords().find(keyword);
    keeps_data = !is_in_step && known != mesh_keywords().end();
    if (keyword == "STEP" || keyword == "ENDSTEP")
      is_in_step = keyword == "STEP";
    else if (is_in_step ? keyword == "MODELCHANGE" : !keeps_data && !is_harmless_keyword(keyword))
      block.start.refuse(not_understood("the keyword " + spelling));
    if (!keeps_data)
      return;
    for (const auto &[name, value] : block.parameters)
      if (known->second.count(name) == 0 || (name == "SYSTEM" && abaqus_name(value) != "R"))
        block.start.refuse(not_understood(joined({"the parameter", name, "of", spelling}, " ")));
    blocks.push_back(block);
    if (block.has("INPUT"))
      include(block);
  }

  void
  AbaqusDeck::include(const AbaqusBlock &block)
  {
    constexpr std::size_t most_files = 10000;
    const Path file = included_path(block.value("INPUT"), files[0], *block.start.file);
    texts.push_back(read_text(file, mesh_file_key, max_mesh_megabytes));
    if (files.size() > most_files || std::count(open_files.begin(), open_files.end(),
                                                std::filesystem::weakly_canonical(file)) > 0)
      block.start.refuse("the files include each other in a loop, or are more than " +
                         std::to_string(most_files) + ".");
    read_lines(texts.back(), files.emplace_back(file));
  }
} // namespace midside
