import io
from xml.etree.ElementTree import Element, fromstring

import pytest

from batten import BattenError
from batten.formats.common.xml_text import MAX_DEPTH, load_xml, write_xml


def with_entities(declarations, body):
    return f"<!DOCTYPE a [{declarations}]>\n<a>{body}</a>".encode()


def test_plain_entities_are_expanded():
    root = load_xml(with_entities('<!ENTITY red "fill:red">', '<b style="&red;"/>'), "a")
    assert root[0].get("style") == "fill:red"


@pytest.mark.parametrize(
    "declarations",
    [
        '<!ENTITY b "ha"><!ENTITY c "&b;&b;">',
        '<!ENTITY b "ha"><!ENTITY c "&#38;b;&#38;b;">',
        '<!ENTITY % b "ha">',
    ],
)
def test_entities_made_of_entities_are_refused(declarations):
    with pytest.raises(BattenError, match=r"line 1: the XML entity .* is not plain text"):
        load_xml(with_entities(declarations, "&c;"), "a")


def test_an_entity_cannot_bring_in_another_file(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("private")
    with pytest.raises(BattenError, match="not plain text"):
        load_xml(with_entities(f'<!ENTITY c SYSTEM "{other.as_uri()}">', "&c;"), "a")


def test_what_entities_add_is_limited():
    declaration = f'<!ENTITY c "{"x" * 1000}">'
    assert len(load_xml(with_entities(declaration, "&c;" * 1000), "a").text) == 1_000_000
    with pytest.raises(BattenError, match="1,000,000 characters"):
        load_xml(with_entities(declaration, "&c;" * 1001), "a")
    with pytest.raises(BattenError, match="100 entities"):
        load_xml(with_entities("".join(f'<!ENTITY e{i} "x">' for i in range(101)), ""), "a")


def test_nesting_is_limited():
    assert len(list(load_xml(b"<a>" * MAX_DEPTH + b"</a>" * MAX_DEPTH, "a").iter())) == MAX_DEPTH
    with pytest.raises(BattenError, match="limit of 100 levels"):
        load_xml(b"<a>" * (MAX_DEPTH + 1), "a")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b'<?xml version="1.0"?>\n<a>\n<b x="1', "line 3.*cut off"),
        (b"<a><b></b>", "cut off"),
        (b"<a>\n<b></a>", "line 2.*mismatched tag"),
        (b"<html/>", "<html>, not <a>"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
    ],
)
def test_bad_text_is_named(text, message):
    with pytest.raises(BattenError, match=message):
        load_xml(text, "a")


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("windows-1251", "cp1251"),
        ("Shift_JIS", "shift_jis"),
        ("windows-1251", "utf-8"),
    ],
)
def test_encodings(declared, actual):
    text = f'\n<?xml version="1.0" encoding="{declared}"?><a>Дон</a>'
    assert load_xml(text.encode(actual), "a").text == "Дон"


def test_the_prefix_of_the_root_is_taken_off():
    root = load_xml(b'<p:a xmlns:p="urn:p"><p:b/><q:c/></p:a>', "a")
    assert [element.tag for element in root.iter()] == ["a", "b", "q:c"]


def test_written_text_stays_text():
    root = Element("a", title='"><b/>')
    root.text = "</a>&]]>\x00"
    write_xml(stream := io.BytesIO(), root)
    back = fromstring(stream.getvalue())
    assert (len(back), back.get("title"), back.text) == (0, '"><b/>', "</a>&]]>\ufffd")
