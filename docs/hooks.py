"""What MkDocs needs to make a site of the manual: its files, and a page of the docstrings."""

import re
from pathlib import Path

import griffe
from mkdocs.structure.files import File, Files

import batten

ROOT = Path(__file__).parents[1]

# They keep their places, so that a link is the same in the checkout and on the site.
PUBLISHED = (
    "README.md",
    "LICENSE",
    "docs/*.md",
    "docs/*.css",
    "docs/images/*",
    "examples/*.*",
    "src/batten/examples/CREDITS.md",
)
MODULES = {
    "ground": ["to_space", "to_degrees", "drape", "east_north_up"],
    "plotting": batten.plotting.__all__,
}


class FencedExamples(griffe.Extension):
    """Markdown would take the `>>>` of a docstring's example for a quotation."""

    def on_instance(self, *, obj, **_):
        if obj.docstring:
            example = re.compile(r"^>>> .*(\n.+)*", re.MULTILINE)
            obj.docstring.value = example.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)


def docstrings():
    lines = ["# Docstrings", "Every public name. [The library](library.md) lists them by topic."]
    for name in sorted(batten.__all__, key=str.lower):
        if name in MODULES:
            lines.append(f"::: batten.{name}\n    options: {{members: {MODULES[name]}}}")
        else:
            lines.append(f"::: batten.{name}")
    return "\n\n".join(lines)


def on_files(files, config):
    theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = [path.relative_to(ROOT) for glob in PUBLISHED for path in sorted(ROOT.glob(glob))]
    own = [File(str(path), str(ROOT), config.site_dir, config.use_directory_urls) for path in paths]
    return Files([*theme, *own, File.generated(config, "docs/docstrings.md", content=docstrings())])
