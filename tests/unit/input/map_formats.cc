// Labelled tables, coordinates, arrays and images.

#include "descriptions.h"
#include "maps.h"

namespace midside::test
{
  namespace
  {
    const std::vector<double> counting = {1, 2, 3, 4, 5, 6};

    std::string
    npy_of(const std::string &header, const std::string &data)
    {
      return std::string("\x93NUMPY\x01\0", 8) + static_cast<char>(header.size()) + '\0' + header +
             data;
    }
  } // namespace

  TEST(MapFormats, GiveTheHarmonicMeanOfTheirLayers)
  {
    for (const std::string name :
         {"_row_labels_r.csv", "_xyz_columns.csv", "_pandas.csv", "_gslib.dat", "_fortran.txt",
          "_copy.grdecl", "_deck.data", ".npy", ".png"})
    {
      Parameters parameters = read_parameters(sample_path("map.prm"));
      parameters.problem.diffusion_file = sample_path("map" + name);
      parameters.problem.diffusion_shape = name == "_gslib.dat" ? "3, 2" : "";
      RunOptions options;
      options.write_files = false;
      expect_goal(run(parameters, options), 12. / 7, 1e-9);
    }
  }

  TEST(MapFormats, LeaveOutLabelsAndFollowCoordinates)
  {
    for (const char *table :
         {"0,1,2\n1,2,3\n4,5,6\n", ",0,1,2\n0,1,2,3\n1,4,5,6\n",
          "\t0\t1\t2\n0\t1\t2\t3\n1\t4\t5\t6\n", ";1;2;3\n1;1;2;3\n2;4;5;6\n",
          "row,a,b,c\n1,1,2,3\n2,4,5,6\n", "\"V1\" \"V2\" \"V3\"\n\"1\" 1 2 3\n\"2\" 4 5 6\n",
          "Layer,1,2,3\ntop,1,2,3\nbottom,4,5,6\n", "1.0D0 0.2d+01 3\n4 5 0.6+001\n",
          "y\\x,0.5,1.5,2.5\n0.5,4,5,6\n1.5,1,2,3\n",
          "k;Y [m];X [m]\n6;0,5;2,5\n1;1,5;0,5\n2;1,5;1,5\n3;1,5;2,5\n4;0,5;0,5\n5;0,5;1,5\n",
          "# x y z\n.5 .5 4\n.5 1.5 1\n1.5 .5 5\n1.5 1.5 2\n2.5 .5 6\n2.5 1.5 3\n",
          ",x,y,k\n0,.5,.5,4\n1,.5,1.5,1\n2,1.5,.5,5\n3,1.5,1.5,2\n4,2.5,.5,6\n5,2.5,1.5,3\n",
          "\"a\" \"b\" \"c\"\n\"7\" 1 2 3\n\"4\" 4 5 6\n", ",X,V1,V2,V3\n1,1,1,2,3\n2,2,4,5,6\n",
          ",0,1,2\n10,1,2,3\n11,4,5,6\n", "# Layer 1 (mD)\n1 2 3\n4 5 6\n",
          "Layer 1 map\n1 2 3\n4 5 6\n",
          ",x,y,k,note\n,m,m,mD,\n5,.5,.5,4,a\n1,.5,1.5,1,b\n2,1.5,.5,5,c\n3,1.5,1.5,2,d\n4,2.5,.5,"
          "6,e\n0,2.5,1.5,3,f\n",
          "a grid\n1 3 2 1\nPERMX\n4\n5\n6\n1\n2\n3\n"})
    {
      const ReadMap map(table);
      EXPECT_EQ(map.across, counting) << table;
      EXPECT_EQ(joined(map.warnings), "") << table;
    }
  }

  TEST(MapFormats, DoNotGuessInSilence)
  {
    const std::string points = "1 1 4\n1 2 1\n2 1 5\n2 2 2\n3 1 6\n3 2 3\n";
    EXPECT_THAT(refusal_of_map(points), HasSubstr("look like coordinates"));
    EXPECT_EQ(ReadMap(points, "3, 2").across, counting);
    EXPECT_EQ(refusal_of_map(points, "3, 6"), "");
    EXPECT_THAT(joined(ReadMap("x y k\n" + points).warnings), HasSubstr("not the centres"));
    EXPECT_THAT(refusal_of_map("x y k\n" + points + "4 1 1\n"), HasSubstr("do not fill the grid"));
    EXPECT_THAT(refusal_of_map("x y k\n" + points + "9 1 1\n9 2 1\n"),
                HasSubstr("not evenly spaced"));
    EXPECT_THAT(refusal_of_map(points + "4 1 1\n"), HasSubstr("look like coordinates"));
    EXPECT_THAT(refusal_of_map("1.0e+03 *\n\n1 2 3\n"), HasSubstr("factor"));
    EXPECT_EQ(refusal_of_map("# x across, y down\n1 2 9 3\n2 7 4 8\n"), "");
    EXPECT_EQ(ReadMap("# k in mD\n1 2 3\n2 5 6\n").across.at(3), 2);
    EXPECT_THAT(refusal_of_map("x,y,k,poro\n1,1,1,1\n"), HasSubstr("Keep two coordinates"));
    EXPECT_THAT(refusal_of_map(",a,b\n10,1,2\n20,3,4\n"), HasSubstr("labels"));
    for (const char *table : {"0,1,2,3\n1,4,5,6\n", "top,1,2,3\nbottom,4,5,6\n"})
      EXPECT_THAT(refusal_of_map(table), HasSubstr("first row could hold labels or values"));
    for (const char *table : {"0,4,5,6\n1,1,2,3\n", "top,4,5,6\nbottom,1,2,3\n"})
      EXPECT_EQ(ReadMap(table).across, (std::vector<double>{4, 5, 6, 1, 2, 3}));
    EXPECT_THAT(refusal_of_map("V1,V2,\n5,6,1\n7,8,2\n"), HasSubstr("seems to number the rows"));
    for (const char *corner : {"", "3"})
      EXPECT_THAT(
        refusal_of_map(corner + std::string(",.5,1.5,2.5\n.1,4,5,6\n.2,4,5,6\n.3,4,5,6\n")),
        HasSubstr("could hold labels"));
    EXPECT_THAT(joined(ReadMap(",a,b,c\n1,5,6,\n2,7,8,\n").warnings),
                HasSubstr("leaves 2 columns"));
    EXPECT_THAT(refusal_of_map(",5,3\n4,5,6\n"), HasSubstr("a cell is empty"));
    EXPECT_THAT(joined(ReadMap("1,5,5\n2,5,6\n3,7,7\n").warnings),
                HasSubstr("first column counts up"));
  }

  TEST(MapFormats, OfNumPyKeepTheirOrder)
  {
    const std::string by_columns("\0\1\0\4\0\2\0\5\0\3\0\6", 12);
    const std::string header = "{'descr': '>i2', 'fortran_order': True, 'shape': (2, 3), }";
    EXPECT_EQ(ReadMap(npy_of(header, by_columns)).across, counting);
    EXPECT_EQ(ReadMap(npy_of("{'descr': '|u1', 'fortran_order': False, 'shape': (1, 2, 3), }",
                             "\1\2\3\4\5\6"))
                .across,
              counting);
    EXPECT_THAT(refusal_of_map(npy_of(header, by_columns.substr(1))), HasSubstr("truncated"));
    EXPECT_THAT(refusal_of_map(npy_of("{'descr': '|O', 'shape': (1,), }", "")),
                HasSubstr("no plain numbers"));
  }

  TEST(MapFormats, OfImagesGiveEachPhaseItsValue)
  {
    const std::vector<double> expected = {0.5, 8, 8, 8, 0.5, 2};
    const std::array<png_byte, 6> grey = {{0, 255, 200, 255, 3, 100}};
    const std::array<png_uint_16, 6> wide = {{0, 65535, 200, 256, 3, 100}};
    const std::array<png_byte, 6> indices = {{0, 2, 2, 2, 0, 1}};
    const std::string image = png_of(PNG_FORMAT_GRAY, grey.data());
    const std::string phases = "0..50: 1/2; 100: 2; rest: 8";
    EXPECT_EQ(ReadMap(image, "", phases).across, expected);
    EXPECT_EQ(ReadMap(png_of(PNG_FORMAT_LINEAR_Y, wide.data()), "", phases).across, expected);
    EXPECT_EQ(
      ReadMap(png_of(PNG_FORMAT_RGB_COLORMAP, indices.data(), {0, 0, 0, 100, 100, 100, 99, 99, 99}),
              "", phases)
        .across,
      expected);
    EXPECT_EQ(ReadMap(png_of(PNG_FORMAT_RGB_COLORMAP, indices.data(), {9, 0, 0, 0, 9, 0, 0, 0, 9}),
                      "", "0: .5; 1: 2; 2: 8")
                .across,
              expected);
    EXPECT_EQ(ReadMap("0,1,2\n1,0,7\n", "3, 2", "0: .5; 1, 2: 8; 7: 2").across, expected);

    EXPECT_THAT(refusal_of_map("0,1,2\n0,1,2\n1,0,7\n", "", phases),
                HasSubstr("could hold labels"));
    EXPECT_EQ(ReadMap("0,1,2\n0,1,2\n1,0,7\n", "3, 2", "0: .5; 1, 2: 8; 7: 2").across, expected);
    EXPECT_THAT(refusal_of_map(image), HasSubstr("Problem/Phases"));
    EXPECT_THAT(refusal_of_map(image, "", "0: 1; 255: 2"), HasSubstr("labels '3, 100, 200'"));
    EXPECT_THAT(refusal_of_map(image, "", "0..3: 1; 3..255: 2"), HasSubstr("more than one value"));
    EXPECT_THAT(refusal_of_map(image, "", "rest: 0"), HasSubstr("not positive"));
    EXPECT_THAT(refusal_of_map(image.substr(0, image.size() - 5), "", phases),
                HasSubstr("truncated"));
    const std::array<png_byte, 18> colours = {{1, 2, 3}};
    EXPECT_THAT(refusal_of_map(png_of(PNG_FORMAT_RGB, colours.data()), "", phases),
                HasSubstr("colours"));
    EXPECT_THAT(refusal_of_map(png_of(PNG_FORMAT_GA, colours.data()), "", phases),
                HasSubstr("transparent"));
    EXPECT_THAT(refusal("", {"Problem/Phases=0: 1"}), HasSubstr("needs Problem/Diffusion file"));
  }

  TEST(MapFormats, OfAMicrographEncloseKellersConductivity)
  {
    // A board of 2 x 2 squares conducts as the geometric mean of its phases.
    const ScratchFiles scratch;
    const std::array<png_byte, 4> pixels = {{0, 255, 255, 0}};
    const std::string image = scratch.write("a.png", png_of(PNG_FORMAT_GRAY, pixels.data(), {}, 2));
    expect_goal(solve("", {"Problem/Diffusion file=" + image, "Problem/Phases=0: 1; 255: 9",
                           "Mesh/Subdivisions=2, 2", "Problem/Dirichlet=left: 1; right: 0",
                           "Problem/Neumann=rest: 0", "Goal/Quantity=flux", "Goal/Boundary=left",
                           "Refinement/Relative tolerance=0.01"}),
                3, 0.02);
  }

  TEST(MapFormats, AreDescribedWithTheSubdivisionsThatFit)
  {
    std::ostringstream text;
    RunOptions options;
    options.out = options.warnings = &text;
    check(example("", {"Problem/Diffusion file=" + sample_path("map_plain.csv")}), options);
    expect_parts(text.str(),
                 {"Map: 3 columns and 2 rows, values from 1 to 4", "Set Mesh/Subdivisions = 3, 2"});
  }
} // namespace midside::test
