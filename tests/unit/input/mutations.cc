// Damaged input gets a result or an InputError: never a crash, a hang or another exception.

#include "support.h"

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
        ASSERT_NO_THROW(n_refused += refusal([&] { check(parameters_of(path)); }).empty() ? 0 : 1);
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

  TEST(Mutations, OfMeshes)
  {
    for (const std::string name :
         {"untidy.msh", "ucd.inp", "abaqus.inp", "rectangle.unv", "rectangle.vtk", "rectangle.geo"})
      survive(name, content_of("tests/meshes/" + name), 60,
              [](const std::string &path) { return example("", {"Mesh/File=" + path}); });
  }
} // namespace midside::test
