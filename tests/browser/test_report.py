"""report.html as headless Chromium lays it out. Needs MIDSIDE, and tests/program on PYTHONPATH."""

import html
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
        for name, n_plots in [("l_shape", 2), ("darcy", 2)]:
            self.midside(example(name))
            for width in [1300, 360]:
                facts = self.facts(self.output / "report.html", width)
                self.assertEqual(facts["heading"], self.summary()["verdict"])
                self.assertEqual((facts["overflow"], facts["foreign"]), (0, 0))
                self.assertEqual([size > 500 for size in facts["pictures"]], [True] * 3)
                self.assertEqual([size > 300 for size in facts["plots"]], [True] * n_plots)

    def test_users_text_stays_text(self):
        name = "<marquee>a&amp b</marquee>"
        self.midside(example("l_shape"), f"Mesh/Regions={name}: x > 9", "Refinement/Tolerance=0.1")
        facts = self.facts(self.output / "report.html", 360)
        self.assertEqual(facts["text"].count(name), 2)  # in a warning, and in the parameters
        self.assertEqual((facts["overflow"], facts["foreign"]), (0, 0))


if __name__ == "__main__":
    unittest.main()
