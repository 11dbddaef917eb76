// The readers of coefficient maps.
#pragma once

#include "base/files.h"
#include "base/interval.h"
#include "base/types.h"

#include <optional>

namespace midside
{
  inline const char *const map_file_key = "Problem/Diffusion file";
  inline const char *const map_shape_key = "Problem/Diffusion shape";
  inline const char *const phases_key = "Problem/Phases";
  constexpr std::size_t max_map_values = 100000000;
  constexpr std::uintmax_t max_map_megabytes = 1024;

  /** The numbers of a coefficient map, row by row. */
  struct MapValues
  {
    std::vector<double> in_x;
    /** Empty if the coefficient is the same in both directions. */
    std::vector<double> in_y{};
    /** Columns and rows, if the file shows them. */
    std::vector<double> dimensions{};
    /** Else the top row is the first. */
    bool starts_at_bottom = false;
    /** Of the first and the last centres in x and y, if the file gives coordinates. */
    std::optional<std::array<Interval, 2>> centres{};
  };

  /** A map's file, and what the parameters say of it. */
  struct MapSource
  {
    Path file;
    /** Problem/Diffusion shape; empty if it is not set. */
    std::vector<double> given_dimensions;
    /** Whether its numbers are labels for Problem/Phases, and so need not be positive. */
    bool has_labels;

    /** An InputError about the file, or about a line of it, counted from 0. */
    [[noreturn]] void
    refuse(const std::string &cause) const;
    [[noreturn]] void
    refuse(std::size_t line, const std::string &cause) const;

    /** Why a @p value cannot stand in the map; empty if it can. */
    std::string
    fault_of(double value) const;

    /** Refuses a cell that holds no such value. */
    double
    value_of(const std::string &cell, std::size_t line) const;
  };

  /** The number of cells in a shape; 0 for an empty one. */
  double
  n_cells_in(const std::vector<double> &shape);

  /** The columns and rows of a layer or a section with the @p size nx, ny, nz. */
  std::vector<double>
  columns_and_rows(const std::vector<double> &size);

  /** In the format that the content shows. Its dimensions are set, and its top row is the first. */
  MapValues
  read_map(const MapSource &source, Messages &warnings);

  /**
   * Separated by commas, semicolons, tabs or blanks; with title rows, empty rows or decimal commas.
   */
  MapValues
  read_table(const std::vector<std::string> &lines, const MapSource &source, Messages &warnings);

  /** Whether the lines start with a title, the number of variables, and their names. */
  bool
  is_gslib(const std::vector<std::string> &lines);

  /** Nothing if the lines show none of Eclipse's keywords. */
  std::optional<MapValues>
  read_eclipse(const std::vector<std::string> &lines, const MapSource &source, Messages &warnings);

  /** NumPy's format for one array. */
  MapValues
  read_npy(const std::string &bytes, const MapSource &source);

  /** Grey levels, or the indices into a palette of colours. */
  MapValues
  read_png(const std::string &bytes, const MapSource &source);
} // namespace midside
