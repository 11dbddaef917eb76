// Damaged input gets a result or an InputError: never a crash, a hang or another exception.

#include "descriptions.h"

namespace midside::test
{
  namespace
  {
    std::string
    mutated(std::string text, Random &random)
    {
      for (unsigned int n = 1 + random.below(3); n > 0 && !text.empty(); --n)
      {
        const std::size_t at = random.below(text.size());
        const unsigned int kind = random.below(10);
        if (kind < 2)
          text.erase(at, 1 + random.below(12));
        else if (kind < 4)
          text[at] = static_cast<char>(random.below(256));
        else if (kind < 5)
          text.insert(at, text.substr(random.below(text.size()), random.below(40)));
        else if (kind < 6)
          text.resize(at);
        else
          text.insert(at, random.pick({"-",   "0", "7", ",",  ";",  ":", "\"",  "(",
                                       ")",   "/", "*", "\n", "\\", "=", "e99", "999999999999",
                                       "nan", "{", "]", " "}));
      }
      return text;
    }

    /**
     * @p parameters_of reads the damaged file. Both outcomes must occur, or the test shows little.
     */
    void
    survive(const std::string &name,
            const std::string &content,
            const unsigned int n_trials,
            const std::function<Parameters(const std::string &path)> &parameters_of)
    {
      const ScratchFiles scratch;
      Random random(content.size());
      unsigned int n_refused = 0;
      for (unsigned int trial = 0; trial < n_trials; ++trial)
      {
        const std::string text = trial == 0 ? content : mutated(content, random);
        SCOPED_TRACE(text);
        const std::string path = scratch.write(name, text);
        std::string cause;
        ASSERT_NO_THROW(cause = refusal([&] { check(parameters_of(path)); }));
        n_refused += cause.empty() ? 0 : 1;
        // A reader's process may die only in Gmsh's library.
        if (name.find(".msh") == std::string::npos || name.find("freefem") != std::string::npos)
        {
          EXPECT_THAT(cause, testing::Not(HasSubstr("its reader failed")));
        }
      }
      EXPECT_GT(n_refused, 0) << name;
      EXPECT_LT(n_refused, n_trials) << name;
    }
  } // namespace

  TEST(Mutations, OfParameterFiles)
  {
    survive("a.prm", content_of("parameter_files/checkerboard.prm"), 1000, read_parameters);
    survive(
      "a.json",
      R"({"Mesh": {"Subdivisions": [2, 1], "Distortion": 0.1}, "Problem": {"Source": {"value": "x"}, "Robin": "all: 1, y"}})",
      1000, read_parameters);
  }

  TEST(Mutations, OfFormulas)
  {
    survive("formula",
            "if(x < 0.5 && !(y >= 2), sqrt(r)^3, max(-1e-1, atan2(y, x)) / 2) + erf(x)**2", 500,
            [](const std::string &path) {
              return example("", {"Problem/Source=" + read_bytes(path, "", 1)});
            });
  }

  TEST(Mutations, OfCoefficientMaps)
  {
    for (const char *map : {"Title;;\n1,5;2;30\n4;0,5;0,5\n", "1.5,\"2\",30\n4,0.5,0.5\n",
                            "DIMENS\n3 1 2 /\nPERMX -- mD\n1.5 2 30\n4 2*.5 /\nPERMZ\n6*1 /\n"})
      survive("map", map, 400, [](const std::string &path) {
        return example("", {"Problem/Diffusion file=" + path, "Mesh/Subdivisions=3, 2"});
      });
  }

  TEST(Mutations, OfMapsInOtherFormats)
  {
    for (const std::string &map :
         {sample_with("map.npy"), sample_with("map.png"), sample_with("map_pandas.csv"),
          sample_with("map_xyz_columns.csv"), sample_with("map_gslib.dat", "1", "1 3 2 1"),
          std::string("y,1,2,3\n1,4,5,6\n2,1,2,3\n"),
          sample_with("map_copy.grdecl") + "BOX\n1 2 1 1 1 1 /\nPERMX\n2*7 /\nMULTIPLY\nPERMX 2 "
                                           "/\n/\nENDBOX\nTOPS\n6*1 /\nZCORN\n24*0 24*1 /\n"})
      for (const std::string phases : {"", "1..2: 3; rest: 1"})
        survive("map", map, 200, [&](const std::string &path) {
          return example("", {"Problem/Diffusion file=" + path, "Problem/Phases=" + phases,
                              "Mesh/Subdivisions=3, 2"});
        });
  }

  TEST(Mutations, OfMeshesInOtherFormats)
  {
    for (const std::string name :
         {"abaqus_named_sets.inp", "abaqus_two_parts.inp", "abaqus_moved_instance.inp",
          "abaqus_with_step.inp", "abaqus_from_gmsh.inp", "unv_from_gmsh.unv", "vtk_51_meshio.vtk",
          "binary.vtk", "slab_meshio.vtu", "appended.vtu", "slab_medit.mesh", "slab_nastran.bdf",
          "square_freefem.msh", "partitioned_2_2.msh"})
      survive(name, sample_with(name), 100,
              [](const std::string &path) { return example("", {"Mesh/File=" + path}); });
  }

  TEST(Mutations, OfMeshes)
  {
    for (const std::string name :
         {"untidy.msh", "ucd.inp", "abaqus.inp", "rectangle.unv", "rectangle.vtk", "rectangle.geo"})
      survive(name, content_of("tests/meshes/" + name), 60,
              [](const std::string &path) { return example("", {"Mesh/File=" + path}); });
  }
} // namespace midside::test
