"""Open a page in headless Chromium, and report what it shows."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

PROBE = """<script>addEventListener("load", () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const links = all("[src],[href]").map((e) => e.getAttribute("src") ?? e.getAttribute("href"));
  document.title = JSON.stringify({
    images: document.images.length,
    drawn: all("img").filter((image) => image.naturalWidth > 0).length,
    outside: links.filter((link) => !/^(data:|#)/.test(link)),
    brokenLinks: links.filter((link) => link[0] == "#" && !document.querySelector(link)),
    scripts: document.scripts.length - 1,
    inView: document.body.innerText,
    figuresInView: all("figure").filter((figure) => !figure.closest("details")).length,
    folds: all("details.fold > summary").map((summary) => summary.innerText),
    steps: all("#advice ol li").length,
    text: (all("details").forEach((fold) => (fold.open = true)), document.body.innerText),
    overflow: document.documentElement.scrollWidth > innerWidth
      || all("img").some((image) => image.width > innerWidth),
  });
})</script>"""
FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync"
OFFLINE = "--disable-background-networking --disable-component-update"


def _chromium(page, scratch, *options):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        assert not os.environ.get("CI"), "CI must have Chromium"
        pytest.skip("no Chromium")
    flags = [*FLAGS.split(), *OFFLINE.split(), f"--user-data-dir={scratch}/user"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)  # Chromium has no sandbox for root
    command = [chromium, *flags, *options, page.as_uri()]
    return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()


def inspect_page(page, scratch, width=1100):
    """The page is copied away from its folder first, so it can lean on no other file."""
    copy = scratch / "page.html"
    copy.write_text(
        page.read_text(encoding="utf-8").replace("</body>", PROBE + "</body>"), encoding="utf-8"
    )
    shown = _chromium(copy, scratch, f"--window-size={width},900", "--dump-dom")
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", shown)[1]))


def printed_pages(page, scratch):
    _chromium(page, scratch, f"--print-to-pdf={scratch}/page.pdf")
    return len(re.findall(rb"/Type /Page\b", (scratch / "page.pdf").read_bytes()))
