// Nastran's bulk data, in small, large and free fields. A cell's property number is its group.

#include "base/text.h"
#include "import/formats.h"
#include "import/mesh_builder.h"
#include "import/scanner.h"

#include <boost/algorithm/string.hpp>

#include <regex>

namespace midside
{
  namespace
  {
    /** Materials, loads, conditions and settings. Coordinate systems matter only to a GRID. */
    bool
    is_harmless_card(const std::string &name)
    {
      static const std::regex harmless(
        R"(MAT\w*|TABLE\w*|PARAM|CORD[12][RCS]|SPC\w*|FORCE\d?|MOMENT\d?|PLOAD\w*|LOAD|GRAV|TEMP\w*)"
        R"(|QBDY\d|QVOL|CHBDY[EGP]|P?CONV|PHBDY|SPOINT|EIGRL?|NLPARM|TSTEP\w*|PLPLANE|PLOTEL)");
      return name.size() <= 8 && std::regex_match(name, harmless);
    }

    /** The first field, and the eight (or four large ones) that hold data. */
    std::vector<std::string>
    fields_of_line(const std::string &line)
    {
      std::vector<std::string> fields;
      std::string padded;
      if (line.find(',') != std::string::npos)
        boost::algorithm::split(fields, line, boost::algorithm::is_any_of(","));
      else
      {
        for (const char letter : line)
          padded.append(letter == '\t' ? 8 - padded.size() % 8 : 1, letter == '\t' ? ' ' : letter);
        fields = {padded.substr(0, 8)};
      }
      const std::size_t width = fields[0].find('*') == std::string::npos ? 8 : 16;
      for (std::size_t at = 8; at < std::min<std::size_t>(padded.size(), 72); at += width)
        fields.push_back(padded.substr(at, width));
      // Free fields may run on. One more field alone is the mark of a continuation.
      if (const std::size_t n = 1 + 64 / width;
          fields.size() <= n ||
          (fields.size() == n + 1 && !to_integer(trimmed(fields.back())).has_value()))
        fields.resize(n);
      std::transform(fields.begin(), fields.end(), fields.begin(), trimmed);
      return fields;
    }

    class NastranReader
    {
    public:
      NastranReader(const std::string &text, const Path &file)
        : file(file)
        , builder(mesh, file)
      {
        Scanner in(text, file);
        bool is_in_bulk = !boost::algorithm::icontains(text, "\nBEGIN BULK");
        for (std::size_t line = 1; card.empty() || card[0] != "ENDDATA"; ++line)
        {
          if (Scanner ahead = in; ahead.at_end())
            refuse_mesh(file, "it is truncated: it ends before ENDDATA. Copy or export it again.");
          std::string content = boost::algorithm::to_upper_copy(std::string(in.line()));
          content.erase(std::min(content.find('$'), content.size()));
          if (boost::algorithm::starts_with(content, "BEGIN BULK"))
            is_in_bulk = true;
          else if (is_in_bulk && !trimmed(content).empty())
            add_line(fields_of_line(content), line);
        }
        builder.check_nodes();
        if (thicknesses.size() > 1)
          refuse_mesh(file, differing_thicknesses);
        put_others_into_group_0(mesh);
      }

      RawMesh mesh;

    private:
      void
      add_line(const std::vector<std::string> &fields, const std::size_t line)
      {
        if (!card.empty() && (fields[0].empty() || fields[0][0] == '+' || fields[0][0] == '*'))
        {
          card.insert(card.end(), fields.begin() + 1, fields.end());
          return;
        }
        if (!card.empty())
          read_card();
        card = fields;
        boost::algorithm::erase_all(card[0], "*");
        line_of_card = line;
      }

      void
      read_card()
      {
        static const std::map<std::string, std::size_t> node_counts = {
          {"CBAR", 2},   {"CBEAM", 2},  {"CROD", 2},   {"CTRIA3", 3}, {"CTRIAR", 3}, {"CQUAD4", 4},
          {"CQUADR", 4}, {"CTRIA6", 6}, {"CQUAD8", 8}, {"CQUAD9", 9}, {"CQUAD", 9}};
        card.resize(std::max<std::size_t>(card.size(), 17));
        const std::string &name = card[0];
        if (name == "GRID" && !card[2].empty() && integer(2) != 0)
          refuse(not_understood("the coordinate system " + card[2] + " of a GRID"));
        if (name == "GRID")
          builder.add_node(integer(1), {{real(3), real(4), real(5)}});
        else if (const auto n = node_counts.find(name); n != node_counts.end())
          read_element(n->second);
        else if (name == "PSHELL")
          thicknesses.insert(real(3));
        else if (name == "CTETRA" || name == "CHEXA" || name == "CPENTA" || name == "CPYRAM")
          refuse(solid_mesh);
        else if (!is_harmless_card(name))
          refuse(not_understood("the entry " + in_quotes(name)));
      }

      void
      read_element(std::size_t n_nodes)
      {
        constexpr std::size_t first_node = 3;
        constexpr std::size_t first_thickness = 11;
        const auto is_given = [](const std::string &field) { return !field.empty(); };
        // The nodes after the corners are optional.
        for (const std::size_t n_corners = n_nodes <= 4 ? n_nodes : n_nodes / 2;
             n_nodes > n_corners && card[first_node + n_nodes - 1].empty();)
          --n_nodes;
        if (card[0] == "CTRIA6" ? n_nodes % 3 != 0 : n_nodes > 4 && n_nodes < 8)
          refuse(not_understood("a cell with nodes on only some of its edges"));
        if (n_nodes > 2 && n_nodes < 9 && card[0] != "CQUAD" &&
            std::any_of(&card[first_thickness], &card[first_thickness + 4], is_given))
          refuse(not_understood("a thickness at the nodes of a cell"));
        std::vector<long> labels;
        for (std::size_t n = 0; n < n_nodes; ++n)
          labels.push_back(integer(first_node + n));
        RawMesh::Item &item = builder.add_item(n_nodes == 2 ? 1 : 2, integer(1), labels);
        if (is_given(card[2]))
          item.groups = {mesh.group(integer(2))};
      }

      long
      integer(const std::size_t field) const
      {
        const std::optional<long> value = to_integer(card[field]);
        if (!value)
          refuse(in_quotes(card[field]) + " is no whole number. The file is damaged.");
        return *value;
      }

      /** A blank is 0, and 1.5-3 is 1.5e-3. */
      double
      real(const std::size_t field) const
      {
        std::string text = card[field].empty() ? "0" : card[field];
        if (const std::size_t sign = text.find_first_of("+-", 1);
            sign != std::string::npos && text.find_first_of("ED") == std::string::npos)
          text.insert(sign, "E");
        const std::optional<double> value = to_fortran_number(text);
        if (!value)
          refuse(in_quotes(card[field]) + " is no number. The file is damaged.");
        return *value;
      }

      [[noreturn]] void
      refuse(const std::string &cause) const
      {
        refuse_mesh(file, "line " + std::to_string(line_of_card) + ": " + cause);
      }

      const Path &file;
      MeshBuilder builder;
      /** The entry's name, and the fields of all its lines. */
      std::vector<std::string> card;
      std::size_t line_of_card = 0;
      std::set<double> thicknesses;
    };
  } // namespace

  RawMesh
  read_nastran(const std::string &text, const Path &file)
  {
    return std::move(NastranReader(text, file).mesh);
  }
} // namespace midside
