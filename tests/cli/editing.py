"""The curves that `batten edit` makes."""

import batten


def edited(cli, options):
    run = cli(f"edit {options} -o edited.json")
    assert run.status == 0, run.err
    return [feature.curve for feature in batten.read("edited.json")]
