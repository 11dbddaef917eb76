#include "descriptions.h"
#include "maps.h"

namespace midside::test
{
  namespace
  {
    const std::string permx = "PERMX\n1 2 3 4 5 6 /\n";
    const std::string section = "DIMENS\n3 1 2 /\n" + permx;
    const std::vector<double> from_top = {1, 2, 3, 4, 5, 6};
    const std::vector<double> from_bottom = {4, 5, 6, 1, 2, 3};

    /** Pillars for 3 x 2 cells, whose third line of x lies at @p third. */
    std::string
    pillars(const double third, const double dy)
    {
      std::ostringstream text;
      for (const double j : {0, 1, 2})
        for (const double x : {0., 10., third, 30.})
          text << x << ' ' << j * dy << " 0 " << x << ' ' << j * dy << " 9\n";
      return "SPECGRID\n3 2 1 1 F /\nCOORD\n" + text.str() + "/\nZCORN\n24*5 24*7 /\n" + permx;
    }
  } // namespace

  TEST(EclipseDecks, PutTheFirstRowWhereItBelongs)
  {
    EXPECT_EQ(ReadMap(section).across, from_top);
    EXPECT_EQ(ReadMap("DIMENS\n3 2 1 /\n" + permx).across, from_bottom);
    EXPECT_EQ(ReadMap(permx, "3, 2, 1").across, from_bottom);
    EXPECT_EQ(ReadMap(pillars(20, 4)).across, from_bottom);
    EXPECT_EQ(ReadMap(pillars(20, -4)).across, from_top);
    EXPECT_EQ(ReadMap(sample_with("eclipse_rows.grdecl")).across.front(), 3);
    const ReadMap unknown(permx, "3, 2");
    EXPECT_EQ(unknown.across, from_top);
    EXPECT_THAT(joined(unknown.warnings), HasSubstr("a layer or a section"));

    const ReadMap y_z("DIMENS\n1 3 2 /\nPERMX\n6*9 /\nPERMY\n1 2 3 4 5 6 /\nPERMZ\n6*7 /\n");
    EXPECT_EQ(y_z.across, from_top);
    EXPECT_EQ(y_z.up, std::vector(6, 7.));
  }

  TEST(EclipseDecks, AreReadWithTheirIncludesAndEdits)
  {
    for (const std::string include :
         {"INCLUDE\n 'in/perm.inc' /", "INCLUDE\n in/perm.inc / text", "INCLUDE ./in/perm.inc\n/"})
      EXPECT_EQ(
        ReadMap("RUNSPEC\nTITLE\nGRID of Bob's\nDIMENS\n3 1 2 /\nOIL\nSTART\n1 'JAN' 2000 "
                "/\nGRID\nINIT\n" +
                include +
                "\nDX\n6*5 /\nTOPS\n3*100 /\nMULTX\n6*1 /\nGRIDUNIT\nMETRES /\nPROPS\nSWOF\n")
          .across,
        from_top);
    const ReadMap edited(section +
                         "COPY\n'PERMX' PERMZ /\n/\nMULTIPLY\nPERMZ 10 /\nPERMZ 2 2 3 2* 2 2 /\n/\n"
                         "BOX\n1 1 1 1 1 2 /\nPERMX\n7 8 /\nADD\nPERMX 1 "
                         "/\n/\nENDBOX\nEQUALS\nPERMX 0.5 3 3 1 1 1 1 /\n/\n");
    EXPECT_EQ(edited.across, (std::vector<double>{8, 2, 0.5, 9, 5, 6}));
    EXPECT_EQ(edited.up, (std::vector<double>{10, 20, 30, 40, 100, 120}));
    for (const char *name : {"eclipse_skip.grdecl", "eclipse_actnum_all_active.grdecl"})
      EXPECT_EQ(ReadMap(sample_with(name)).up, std::vector(6, 1.));
  }

  TEST(EclipseDecks, AreRefusedByTheNameOfWhatCouldChangeTheFlow)
  {
    EXPECT_THAT(refusal_of_map(sample_with("map_uneven_dx.grdecl")), HasSubstr("DX is uneven"));
    EXPECT_THAT(refusal_of_map(sample_with("map_multx.grdecl")), HasSubstr("MULTX"));
    EXPECT_THAT(refusal_of_map(pillars(25, 4)), HasSubstr("COORD"));
    for (const auto &[addition, cause] : std::map<std::string, std::string>{
           {"DZ\n3*1 3*2 /\n", "DZ is uneven"},
           {"DXV\n1 1 2 /\n", "DXV is uneven"},
           {"EQUALS\nDZ 1 /\nDZ 2 4* 2 2 /\n/\n", "DZ is uneven"},
           {"EQUALS\nMULTZ 0.1 4* 1 1 /\n/\n", "MULTZ"},
           {"TOPS\n1 2 3 /\n", "TOPS"},
           {"ZCORN\n12*0 24*1 12*3 /\n", "ZCORN"},
           {"NTG\n5*1 0.5 /\n", "NTG"},
           {"ACTNUM\n5*1 0 /\n", "ACTNUM"},
           {"MULTFLT\n'F' 0 /\n/\n", "line 5: the keyword 'MULTFLT'"},
           {"EDIT\nMULTIPLY\nTRANX 2 /\n/\n", "TRANX"},
           {"COPY\nPERMY PERMZ /\n/\n", "not given yet"},
           {"EQUALS\nPERMZ 1 1 1 /\n/\n", "PERMZ has no value"},
           {"BOX\n1 4 1 1 1 1 /\n", "does not lie in the grid"},
           {"SKIP\n", "ENDSKIP"},
           {"INCLUDE\nmap /\n", "twice"},
           {"INCLUDE\nmissing /\n", "missing"}})
      EXPECT_THAT(refusal_of_map(section + addition), HasSubstr(cause));
    EXPECT_THAT(refusal_of_map("INCLUDE\nmap /\n"), HasSubstr("loop"));
  }
} // namespace midside::test
