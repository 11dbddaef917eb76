// Runs the keywords of an Eclipse deck, up to the end of its grid section.

#include "base/text.h"
#include "maps/eclipse_deck.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/predicate.hpp>

#include <numeric>
#include <set>

namespace midside
{
  namespace
  {
    bool
    is_among(const std::string &word, const std::string &list)
    {
      return word.find(' ') == std::string::npos &&
             (" " + list + " ").find(" " + word + " ") != std::string::npos;
    }

    /** Those with a value for each cell that matter to the flow, or must be checked. */
    const char *const cell_arrays = "PERMX PERMY PERMZ DX DY DZ TOPS ACTNUM NTG PORO MULTX MULTY "
                                    "MULTZ MULTX- MULTY- MULTZ-";
    const char *const other_arrays = "DXV DYV DZV COORD ZCORN";

    /** Labels, fluids and heat, and what is only printed. Each has one record. */
    bool
    is_harmless_record(const std::string &keyword)
    {
      return is_among(keyword,
                      "SATNUM FIPNUM EQLNUM PVTNUM IMBNUM ROCKNUM ENDNUM MULTNUM FLUXNUM OPERNUM "
                      "PINCHNUM FACIES SWAT SGAS SOIL SWATINIT SWL SWCR PRESSURE RS RV THCONR "
                      "HEATCR MAPAXES MAPUNITS GRIDUNIT GDORIENT GRIDFILE RPTGRID RPTGRIDL "
                      "MESSAGES PINCH PINCHXY COORDSYS FILEUNIT");
    }

    class EclipseGridReader
    {
    public:
      EclipseGridReader(const std::vector<std::string> &lines, const MapSource &source)
        : source(source)
        , in(lines, source)
      {
        if (source.given_dimensions.size() == 3)
          grid.size = source.given_dimensions;
        for (auto keyword = in.keyword();
             keyword && !is_among(*keyword, "PROPS REGIONS SOLUTION SUMMARY SCHEDULE END");
             keyword = in.keyword())
          run(*keyword);
      }

      EclipseGrid grid;

    private:
      /** The first and last I, J and K, from 1. Empty for all cells. */
      using IndexBox = std::vector<long>;

      void
      run(const std::string &keyword)
      {
        if (is_among(keyword, "RUNSPEC GRID EDIT"))
          is_in_runspec = keyword == "RUNSPEC";
        else if (keyword == "TITLE")
          in.skip_lines(1);
        else if (is_among(keyword, "DIMENS SPECGRID"))
          read_size(keyword);
        else if (is_among(keyword, cell_arrays) || is_among(keyword, other_arrays))
          read_array(keyword);
        else if (is_among(keyword, "BOX ENDBOX"))
          box = keyword == "BOX" ? box_in(expanded(in.record()), 0, {}) : IndexBox();
        else if (is_among(keyword, "COPY EQUALS MULTIPLY ADD"))
          edit(keyword);
        else if (is_harmless_record(keyword))
          in.for_record([](const std::string &) {});
        else if (keyword == "FAULTS") // which only names them
          while (!in.record().empty())
          {}
        else if (is_in_runspec && !is_among(keyword, "RADIAL SPIDER DUALPORO DUALPERM PATHS"))
          in.skip_lines(0); // that section sizes tables and chooses fluids
        else if (std::isalpha(static_cast<unsigned char>(keyword[0])) == 0 && keyword != "/")
          in.refuse(in_quotes(keyword) + " stands after the '/' that closes the keyword before.");
        else if (!is_among(keyword, "/ ECHO NOECHO INIT NEWTRAN OLDTRAN NOGGF NONNC WARN NOWARN "
                                    "METRIC FIELD LAB"))
          in.refuse("the keyword " + in_quotes(keyword) +
                    " is not supported, and could change the flow. Remove it if it does not, or "
                    "export the final permeabilities.");
      }

      /** With "3*" as three blanks, and "2*7" as 7 twice. */
      std::vector<std::string>
      expanded(const std::vector<std::string> &items) const
      {
        constexpr std::size_t most_items = 20;
        std::vector<std::string> all;
        for (const std::string &item : items)
          all.insert(all.end(), std::min(repeats_of(item), most_items),
                     boost::algorithm::to_upper_copy(trimmed(item.substr(item.find('*') + 1))));
        return all;
      }

      std::size_t
      repeats_of(const std::string &item) const
      {
        const std::size_t star = item.find('*');
        const long n = star == std::string::npos || item == "*"
                         ? 1
                         : to_integer(item.substr(0, star)).value_or(0);
        if (n < 1)
          in.refuse("the repeat count in " + in_quotes(item) + " is not a whole number from 1.");
        return n;
      }

      double
      number_in(const std::string &item) const
      {
        const std::optional<double> value = to_fortran_number(item.substr(item.find('*') + 1));
        if (!value)
          in.refuse(in_quotes(item) + " is not a plain number. Every cell needs one.");
        return *value;
      }

      void
      read_size(const std::string &keyword)
      {
        std::vector<std::string> items = expanded(in.record());
        items.resize(5);
        std::vector<double> size;
        for (unsigned int d = 0; d < 3; ++d)
          size.push_back(static_cast<double>(to_integer(items[d]).value_or(0)));
        if (*std::min_element(size.begin(), size.end()) < 1 ||
            size[0] * size[1] * size[2] > max_map_values)
          in.refuse(keyword + " needs three whole numbers from 1, within the limit of " +
                    std::to_string(max_map_values) + " cells.");
        if (items[4] == "T")
          in.refuse("the grid is radial. Export a Cartesian one.");
        if (!grid.size.empty() && grid.size != size)
          in.refuse(keyword + " contradicts the size given before, or " + map_shape_key + ".");
        grid.size = size;
      }

      /** 0 if it is not known. */
      std::size_t
      n_cells() const
      {
        const double n = n_cells_in(grid.size.empty() ? source.given_dimensions : grid.size);
        return n > max_map_values ? 0 : static_cast<std::size_t>(n);
      }

      void
      read_array(const std::string &keyword)
      {
        const std::size_t most = is_among(keyword, "PERMX PERMY PERMZ") ? n_cells() : 0;
        std::vector<double> values;
        in.for_record([&](const std::string &item) {
          const std::size_t n = values.size() + repeats_of(item);
          if (n > max_map_values)
            in.refuse(keyword + " has more than the limit of " + std::to_string(max_map_values) +
                      " values.");
          if (most > 0 && n > most)
            in.refuse(keyword + " has more values than the grid has cells.");
          values.resize(n, number_in(item));
        });
        if (box.empty() || !is_among(keyword, cell_arrays))
        {
          if (!given.insert(keyword).second && boost::algorithm::starts_with(keyword, "PERM"))
            in.refuse(keyword + " is given twice.");
          grid.arrays[keyword] = std::move(values);
          return;
        }
        const std::vector<std::size_t> cells = cells_in(box, keyword);
        if (cells.size() != values.size())
          in.refuse(keyword + " needs one value for each of the " + std::to_string(cells.size()) +
                    " cells of the BOX.");
        for (std::size_t c = 0; c < cells.size(); ++c)
          grid.arrays[keyword][cells[c]] = values[c];
      }

      /** From the items after the @p first. Blank ones keep the limits of the box @p before. */
      IndexBox
      box_in(std::vector<std::string> items, const std::size_t first, IndexBox before) const
      {
        items.resize(first + 6);
        IndexBox whole;
        for (const double n : grid.size)
          whole.insert(whole.end(), {1, static_cast<long>(n)});
        for (std::size_t i = 0; i < 6; ++i)
        {
          if (items[first + i].empty())
            continue;
          if (grid.size.empty())
            in.refuse("a box needs DIMENS, or " + std::string(map_shape_key) + " = nx, ny, nz.");
          if (before.empty())
            before = whole;
          before[i] = to_integer(items[first + i]).value_or(0);
        }
        for (std::size_t i = 0; i < before.size(); i += 2)
          if (before[i] < 1 || before[i] > before[i + 1] ||
              double(before[i + 1]) > grid.size[i / 2])
            in.refuse("the box does not lie in the grid.");
        return before == whole ? IndexBox() : before;
      }

      /** I runs fastest. Makes room for them in the array @p name. */
      std::vector<std::size_t>
      cells_in(const IndexBox &limits, const std::string &name)
      {
        const bool is_1_unless_set =
          name == "ACTNUM" || name == "NTG" || name.rfind("MULT", 0) == 0;
        const std::size_t n = n_cells() > 0 ? n_cells() : grid.arrays["PERMX"].size();
        if (n == 0)
          in.refuse("an edit needs DIMENS, or " + std::string(map_shape_key) + ".");
        std::vector<double> &array = grid.arrays[name];
        array.resize(std::max(n, array.size()),
                     is_1_unless_set ? 1 : std::numeric_limits<double>::quiet_NaN());
        std::vector<std::size_t> cells(limits.empty() ? n : 0);
        std::iota(cells.begin(), cells.end(), 0);
        if (!limits.empty())
          for (long k = limits[4]; k <= limits[5]; ++k)
            for (long j = limits[2]; j <= limits[3]; ++j)
              for (long i = limits[0]; i <= limits[1]; ++i)
                cells.push_back(((k - 1) * long(grid.size[1]) + j - 1) * long(grid.size[0]) + i -
                                1);
        return cells;
      }

      void
      edit(const std::string &keyword)
      {
        IndexBox limits = box;
        for (auto items = expanded(in.record()); !items.empty(); items = expanded(in.record()))
        {
          const IndexBox before = std::exchange(limits, box_in(items, 2, limits));
          items.resize(8);
          // Eclipse then keeps the box of the record before, and OPM Flow does not always.
          if (before != box && box_in(items, 2, box) != limits)
            in.refuse("give this record of " + keyword +
                      " its own box, since the one before has one.");
          const std::string &name = items[keyword == "COPY" ? 1 : 0];
          if (is_harmless_record(name))
            continue;
          if (!is_among(name, cell_arrays) || (keyword == "COPY" && grid.arrays[items[0]].empty()))
            in.refuse(
              keyword + " of " + in_quotes(items[0]) +
              " is not supported, or that is not given yet. Export the final permeabilities.");
          const std::vector<std::size_t> cells = cells_in(limits, name);
          if (keyword == "COPY")
            cells_in(limits, items[0]);
          const double number = keyword == "COPY" ? 0 : number_in(items[1]);
          std::vector<double> &array = grid.arrays[name];
          for (const std::size_t c : cells)
            if (keyword == "COPY" || keyword == "EQUALS")
              array[c] = keyword == "COPY" ? grid.arrays[items[0]][c] : number;
            else
              array[c] = keyword == "ADD" ? array[c] + number : array[c] * number;
        }
      }

      const MapSource &source;
      EclipseWords in;
      IndexBox box;
      std::set<std::string> given;
      bool is_in_runspec = false;
    };
  } // namespace

  EclipseGrid
  read_eclipse_grid(const std::vector<std::string> &lines, const MapSource &source)
  {
    return std::move(EclipseGridReader(lines, source).grid);
  }
} // namespace midside
