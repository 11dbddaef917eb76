"""report.html as headless Chromium lays it out. Needs MIDSIDE, and tests/program on PYTHONPATH."""

import html
import itertools
import json
import os
import re
import shutil
import unittest

from support import ProgramTest, example

# The report has no script, so a page around it does the measuring.
PROBE = """<iframe src="%s" style="width: %dpx; height: 800px; border: 0"></iframe><pre id="facts"></pre>
<script>
onload = () => {
  const page = document.querySelector("iframe").contentDocument;
  const all = selector => [...page.querySelectorAll(selector)];
  document.getElementById("facts").textContent = JSON.stringify({
    heading: page.querySelector("h1").textContent,
    text: page.body.textContent,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: all("img").map(image => image.naturalWidth),
    plots: all("figure > svg").map(plot => plot.getBoundingClientRect().width),
    points: all(".point:not(.lowest)").map(label => label.textContent),
    names: all(".point span").map(name => name.getBoundingClientRect()),
    first_rows: all("tr").filter(row => row.getBoundingClientRect().bottom < 800)
                         .map(row => [...row.cells].map(cell => cell.textContent)),
    foreign: all("script, marquee, link, [src]:not([src^='data:']), [href]").length,
  });
};
</script>"""


class Report(ProgramTest):
    def facts(self, page, width):
        probe = self.directory / "probe.html"
        probe.write_text(PROBE % (page.as_uri(), width))
        dom = self.execute([
            shutil.which("chromium"), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            "--allow-file-access-from-files", f"--user-data-dir={self.directory / 'profile'}",
            *(["--no-sandbox"] if os.geteuid() == 0 else []), "--dump-dom", probe.as_uri()]).stdout
        return json.loads(html.unescape(re.search(r'<pre id="facts">(.*?)</pre>', dom, re.S).group(1)))

    def test_it_fits_wide_and_narrow_screens(self):
        for name, n_pictures, n_plots in [("l_shape", 5, 2), ("darcy", 6, 2), ("standards/iso10211_case2", 8, 2)]:
            self.midside(example(name))
            for width in [1300, 360]:
                facts = self.facts(self.output / "report.html", width)
                self.assertIn(self.summary()["verdict"], facts["text"])
                self.assertEqual((facts["overflow"], facts["foreign"]), (0, 0))
                self.assertEqual([size > 500 for size in facts["pictures"]], [True] * n_pictures)
                self.assertEqual([size > 300 for size in facts["plots"]], [True] * n_plots)

    def test_the_first_screen_shows_the_heat_flow_and_the_coldest_point(self):
        self.midside(example("standards/iso10211_case2"))
        facts = self.facts(self.output / "report.html", 1300)
        rows = {row[0]: row[1:] for row in facts["first_rows"]}
        self.assertEqual((rows["heat_flow"][0][:4], rows["heat_flow"][2]), ("9.49", "guaranteed"))
        self.assertEqual(rows["inside"][1:3], ["16.767", "(0, 0)"])
        self.assertEqual(set(facts["points"]), set("ABCDEFGHI"))
        self.assertIn("aluminium: diffusion 230", facts["text"])
        self.assertIn("lowest on inside: 16.77", facts["text"])

    def test_the_names_of_close_points_do_not_hide_each_other(self):
        row = [f"sensor {k}: point({0.45 + 0.03 * k}, 0.5)" for k in range(4)]
        for arguments in [[example("standards/iso10211_case2")],
                          [example("l_shape"), "Goal/List=" + ";".join(row), "Refinement/Tolerance=0.1"]]:
            self.midside(*arguments)
            names = self.facts(self.output / "report.html", 1300)["names"]
            self.assertGreaterEqual(len(names), 8)
            for a, b in itertools.combinations(names, 2):
                self.assertTrue(a["right"] <= b["left"] or b["right"] <= a["left"] or
                                a["bottom"] <= b["top"] or b["bottom"] <= a["top"], (a, b))

    def test_a_single_goal_leads_with_its_centre_and_margin(self):
        self.midside(example("standards/nafems_t4"))
        self.assertRegex(self.facts(self.output / "report.html", 1300)["heading"],
                         r"^point\(0.6, 0.2\) = 18.2537\d+ ± 0.0000\d+, guaranteed$")

    def test_users_text_stays_text(self):
        name = "<marquee>a&amp b</marquee>"
        self.midside(example("l_shape"), f"Mesh/Regions={name}: x > 9", "Refinement/Tolerance=0.1")
        facts = self.facts(self.output / "report.html", 360)
        self.assertEqual(facts["text"].count(name), 2)  # in a warning, and in the parameters
        self.assertEqual((facts["overflow"], facts["foreign"]), (0, 0))

        self.midside(example("l_shape"), f"Mesh/Regions={name}: x < 0", f"Mesh/Boundaries={name}: x < 0",
                     f"Goal/List={name}: point(0.5, 0.5); b: mean({name})", "Refinement/Tolerance=0.1")
        facts = self.facts(self.output / "report.html", 360)
        self.assertEqual((facts["overflow"], facts["foreign"], set(facts["points"])), (0, 0, {name}))


if __name__ == "__main__":
    unittest.main()
