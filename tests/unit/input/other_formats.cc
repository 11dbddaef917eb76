// UNV, VTK, Medit, Nastran, FreeFEM, and what deal.II writes. tests/program/test_round_trips.py has
// larger meshes from Gmsh and meshio.

#include "base/child_process.h"
#include "descriptions.h"

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_out.h>

namespace midside::test
{
  TEST(OtherFormats, GiveTheirCellsAndGroups)
  {
    const std::vector<std::string> slab = {"  1: 1 cells, area 1", "  2: 1 cells, area 1"};
    for (const char *name : {"vtk_field_materialid.vtk", "slab_medit.mesh", "slab_nastran.bdf"})
      expect_parts(description_of(sample_path(name)), slab);
    for (const char *name : {"vtk_gmsh_with_lines.vtk", "vtk_51_meshio.vtk", "slab_meshio.vtu",
                             "binary.vtk", "appended.vtu"})
      expect_parts(description_of(sample_path(name)),
                   slab + Settings{"  11: 1 edges", "  12: 1 edges"});
    expect_parts(description_of(sample_path("vtk_gmsh_regions.vtk")),
                 {"  1: 6 cells", "  2: 6 cells"});
    expect_parts(description_of(sample_path("unv_from_gmsh.unv")),
                 {"brick (1): 1 cells, area 1", "steel (2): 1 cells", "hot (11): 1 edges",
                  "cold (12): 1 edges"});
    expect_parts(description_of(sample_path("unv_named_group.unv")),
                 {"area 1\n", "hot (1): 1 edges"});
    expect_parts(description_of(sample_path("square_freefem.msh")),
                 {"area 1\n", "  1: 2 edges", "  4: 2 edges"});
  }

  TEST(OtherFormats, TakeAGroupOfNodesForABoundary)
  {
    EXPECT_THAT(outcome_of(sample_with("unv_named_group.unv", "1\nhot\n         8         1",
                                       "2\nhot\n7 2 0 0 7 3")),
                HasSubstr("hot (1): 1 edges, length 1"));
  }

  TEST(OtherFormats, SayWhenRegionsMayBeLost)
  {
    EXPECT_THAT(outcome_of(sample_with("vtk_field_materialid.vtk", "MaterialID", "rock")),
                HasSubstr("cell data 'rock' are not used"));
  }

  TEST(OtherFormats, OfVtkMayHoldTextsAndUnnamedComponents)
  {
    EXPECT_THAT(outcome_of(sample_with("vtk_field_materialid.vtk", "FieldData 1\n",
                                       "FieldData 3\nnote 1 2 string\n\nb\nv 2 2 float\n0 0 nan "
                                       "0\nMETADATA\nCOMPONENT_NAMES\n\nZ\n\n")),
                HasSubstr("  2: 1 cells"));
    EXPECT_THAT(outcome_of(sample_with("binary.vtk", "POINTS",
                                       "FIELD FieldData 1\nnote 1 1 string\n\xC2no\nPOINTS")),
                HasSubstr("  2: 1 cells"));
  }

  TEST(OtherFormats, OfNastranTakeAllKindsOfFields)
  {
    expect_parts(
      outcome_of("SOL 153\nCEND\nBEGIN BULK\nGRID,1,,0.,0.\nGRID\t2\t\t2.-1\n"
                 "GRID*   3                               2.0D-1          .3+1\n*       0.\n"
                 "GRID    4               0.      3.      $ a comment\n"
                 "CQUAD4,9,5,1,2,3,4,,,+A\n+A\nPSHELL,5,1,0.1\nMAT4,1,45.\nENDDATA\nanything"),
      {"  5: 1 cells, area 0.6\n"});
  }

  TEST(OtherFormats, AreRefusedByTheNameOfWhatCouldChangeTheProblem)
  {
    for (const auto &[name, before, after, cause] : std::vector<std::array<std::string, 4>>{
           {{"vtk_cut_in_data.vtk", "", "", "truncated"}},
           {{"vtk_gmsh_regions.vtk", "5\n5\n5", "5\n10\n5", "3D"}},
           {{"vtk_gmsh_regions.vtk", "5\n5\n5", "5\n6\n5", "the type 6"}},
           {{"vtk_gmsh_regions.vtk", "UNSTRUCTURED_GRID", "POLYDATA", "'POLYDATA'"}},
           {{"slab_meshio.vtu", "vtkZLib", "vtkLZ4", "vtkLZ4DataCompressor"}},
           {{"slab_meshio.vtu", "</VTKFile>", "", "truncated"}},
           {{"slab_meshio.vtu", "eJxjYMAH", "eJxjYMAB", "damaged"}},
           {{"unv_named_group.unv", "2467", "754", "the dataset 754"}},
           {{"unv_named_group.unv", "44", "84", "axisymmetric"}},
           {{"unv_named_group.unv", "44", "111", "3D"}},
           {{"slab_medit.mesh", "End", "Prisms 1", "'Prisms'"}},
           {{"slab_medit.mesh", "End", "", "truncated"}},
           {{"slab_nastran.bdf", "ENDDATA", "RBE2,1\nENDDATA", "'RBE2'"}},
           {{"slab_nastran.bdf", "ENDDATA", "", "truncated"}},
           {{"slab_nastran.bdf", "2       0 ", "2       5 ", "coordinate system 5"}},
           {{"square_freefem.msh", "4 2 4", "4 2 3", "more follows"}}})
      EXPECT_THAT(outcome_of(sample_with(name, before, after)), HasSubstr(cause));
  }

  TEST(OtherFormats, ThatAreNotReadAreNamed)
  {
    expect_parts(outcome_of("<?xml version=\"1.0\"?>\n<Xdmf/>", "it's.xmf"),
                 {"XDMF", "meshio convert", R"(it'\''s.xmf')"});
    expect_parts(outcome_of("CDF\x02"), {"Exodus", "meshio convert"});
    EXPECT_THAT(outcome_of("\x1F\x8B"), HasSubstr("compressed"));
  }

  TEST(OtherFormats, IncludeAllThatDealIIWrites)
  {
    dealii::Triangulation<2> grid;
    dealii::GridGenerator::subdivided_hyper_rectangle(grid, {3, 1}, {0, 0}, {3, 2}, true);
    for (const auto &cell : grid.active_cell_iterators())
      cell->set_material_id(cell->center()[0] < 1 ? 0 : 5);
    dealii::GridOut writer;
    writer.set_flags(dealii::GridOutFlags::Msh(true, true));
    writer.set_flags(dealii::GridOutFlags::Ucd(true, true, true));
    for (const auto format : {dealii::GridOut::msh, dealii::GridOut::ucd, dealii::GridOut::vtk})
    {
      std::ostringstream text;
      writer.write(grid, text, format);
      expect_parts(outcome_of(text.str()),
                   {"3 cells (quadrilaterals), area 6", "  5: 2 cells, area 4",
                    "  1: 1 edges, length 2", "  3: 3 edges, length 3"});
    }
#ifdef DEAL_II_GMSH_WITH_API
    const ScratchFiles scratch;
    const std::string path = scratch.write("a.msh", "");
    // It starts and ends Gmsh, which this process must leave alone.
    ASSERT_TRUE(in_child_process(
      [&] {
        writer.write_msh(grid, path);
        return "written";
      },
      60));
    expect_parts(description_of(path), {"  0: 1 cells, area 2", "  5: 2 cells, area 4",
                                        "  1: 1 edges, length 2", "  3: 3 edges, length 3"});
#endif
  }
} // namespace midside::test
