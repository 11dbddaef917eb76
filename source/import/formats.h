// The readers of mesh files. Each refuses by name what it does not know, unless that is harmless.
//
// Only Gmsh's own formats go through a library. deal.II's readers lose groups and cells in silence,
// and the other formats must also be read by a build without Gmsh.
#pragma once

#include "import/raw_mesh.h"

namespace midside
{
  /** In the format that the @p bytes show, in the x-y plane, and with its edges bent. @p scratch is
   * an empty directory. */
  RawMesh
  read_any_format(const std::string &bytes, const Path &file, const Path &scratch, Curves curves);

  /** Meshes a .geo script; likewise. */
  RawMesh
  mesh_gmsh_script(const Path &file, const Path &scratch, Curves curves);

  /**
   * The script with its includes in place, and without comments. Refuses one that could act on the
   * machine.
   */
  std::string
  safe_gmsh_script(const Path &file, Curves curves, Messages &warnings);

  RawMesh
  read_gmsh_mesh(const std::string &content, const Path &file, const Path &scratch);
  RawMesh
  read_abaqus(const std::string &text, const Path &file);
  RawMesh
  read_unv(const std::string &text, const Path &file);
  RawMesh
  read_legacy_vtk(const std::string &content, const Path &file);
  RawMesh
  read_vtu(const std::string &content, const Path &file);
  RawMesh
  read_nastran(const std::string &text, const Path &file);
  RawMesh
  read_ucd(const std::string &text, const Path &file);
  RawMesh
  read_medit(const std::string &text, const Path &file);
  RawMesh
  read_freefem(const std::string &text, const Path &file);
} // namespace midside
