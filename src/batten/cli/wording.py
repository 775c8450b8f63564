"""The library's messages, with flags where they name arguments."""

import re

_OPTIONS = "count|step|degree|alpha|method|knots|ends|tension|continuity|bias|tolerance|spacing|up"
# After the name of a file, and not of a part of the work, those words are members of that file.
_PART = "(?:curve|in|across|section) [^:]*: "
_REWORDINGS = (
    # Readers give both spellings: --split-gap (split_gap=).
    (r"(--[a-z-]+(?: \S+)?) \([a-z_]+=[^()]*\)", r"\1"),
    (rf"""\b({_OPTIONS})=["']([\w-]+)["']""", r"--\1 \2"),
    (rf"^({_PART}|)({_OPTIONS}|format|example)(?= must | is \d| goes )", r"\1--\2"),
    (r"(?<![^ ])(max|keep|start|end)_(step|nodes|tangent)(?![^ ,;])", r"--\1-\2"),
    (r"give parameters or times", "give --time"),
    (r"\b(use|with) (extend|trim|reverse|join)(?![^ ,;])", r"\1 --\2"),
    (r"raise the tolerance, or add a blend$", "give --gap, or --blend"),
)


def in_flags(message: str) -> str:
    """Reword a message for the command line.

    >>> in_flags('alpha goes with method="exponential"'), in_flags("take a longer max_step")
    ('--alpha goes with --method exponential', 'take a longer --max-step')
    """
    for pattern, replacement in _REWORDINGS:
        message = re.sub(pattern, replacement, message)
    return message
