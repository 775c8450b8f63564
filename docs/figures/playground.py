"""The screenshot of docs/playground.md. It needs a Chromium, as the page's tests do."""

import io
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from batten.playground.server import Playground

ROOT = Path(__file__).parents[2]


def main():
    sys.path.insert(0, str(ROOT))
    from tests.playground.browsers import launch, settle

    with Playground().in_background() as url, sync_playwright() as playwright:
        size = {"width": 1280, "height": 780}
        page = launch(playwright).new_page(viewport=size, device_scale_factor=1.5)
        page.goto(url)
        settle(page)
        page.get_by_role("button", name="Use Auto").click()
        settle(page)
        page.get_by_label("Motion within limits").check()
        settle(page)
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    fewer_colours = picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)
    fewer_colours.save(ROOT / "docs" / "images" / "playground.png", optimize=True)


if __name__ == "__main__":
    main()
