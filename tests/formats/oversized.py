"""Small files that unpack to far more than a bibliography holds. Each is made when asked for."""

import gzip
import io
import random
import zipfile

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
HEADINGS = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>'
ROW = '<row><c t="str"><v>Kites of size {}</v></c><c t="s"><v>2</v></c></row>'


def workbook(rows, shared="", *, sheets=1, styles="", prolog="", padding=0):
    """Its shared strings are Title, Abstract and `shared`. `padding` is bytes of noise."""
    strings = "".join(f"<si><t>{text}</t></si>" for text in ("Title", "Abstract", shared))
    listed = "".join(f'<sheet name="S{n}" sheetId="{n + 1}" r:id="s"/>' for n in range(sheets))
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{_TYPE}.sharedStrings+xml"/>'
        "</Types>",
        "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
        f'<Relationship Id="w" Type="{_LINKS}/officeDocument" Target="xl/workbook.xml"/>'
        "</Relationships>",
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
        f"<sheets>{listed}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
        f'<Relationship Id="s" Type="{_LINKS}/worksheet" Target="sheet.xml"/></Relationships>',
        "xl/sharedStrings.xml": f'{prolog}<sst xmlns="{_MAIN}">{strings}</sst>',
        "xl/styles.xml": f'<styleSheet xmlns="{_MAIN}"><cellXfs>{styles}</cellXfs></styleSheet>',
        "xl/sheet.xml": f'<worksheet xmlns="{_MAIN}"><sheetData>{HEADINGS}{rows}</sheetData>'
        "</worksheet>",
        "noise": random.Random(0).randbytes(padding),
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def rows(count):
    return "".join(map(ROW.format, range(count)))


def packed(text):
    """Gzip that is weak enough to pass the limit on its ratio."""
    pieces = (text[start : start + 10_000].encode() for start in range(0, len(text), 10_000))
    return b"".join(gzip.compress(piece, 1) for piece in pieces)


def numbered(entry, count):
    return "".join(entry.replace("NUMBER", str(n)) for n in range(count))


_LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
_DOUBLING = "@string{s0 = {ha}}" + "".join(f"@string{{s{n + 1} = s{n} # s{n}}}" for n in range(40))
_CORPUS_LINE = '{{"id": "pNUMBER", "title": "Kites", "abstract": "{}"}}\n'
_LAST_CELL = '<row r="{0}"><c r="XFD{0}"><v>1</v></c></row>'
_RIS = "TY  - JOUR\nTI  - Kites NUMBER\n{}\nER  -\n"

FILES = {
    "200 rows share a string of 1 MB": lambda: workbook(rows(200), "kite " * 200_000),
    "a row of 11 million empty cells": lambda: workbook(f"<row>{'<c/>' * 11_000_000}</row>"),
    "rows share a short string": lambda: workbook(rows(4000), "kite " * 9000),
    "rows share a string, in a padded file": lambda: workbook(
        rows(4000), "kite " * 9000, padding=2_000_000
    ),
    "sheets share their cells": lambda: workbook(f"<row>{'<c/>' * 20_000}</row>", sheets=2000),
    "rows end in the last column": lambda: workbook(
        "".join(map(_LAST_CELL.format, range(2, 5000)))
    ),
    "a cell in the far corner": lambda: workbook(_LAST_CELL.format(1_048_576)),
    "a row has an enormous number": lambda: workbook('<row r="9999999999"><c/></row>'),
    "300,000 styles": lambda: workbook(rows(1), styles="<xf/>" * 300_000),
    "entities in a workbook": lambda: workbook(rows(1), "&e9;", prolog=f"<!DOCTYPE a [{_LAUGHS}]>"),
    "entities in XML": lambda: (
        f"<!DOCTYPE xml [{_LAUGHS}]><xml><record>&e9;</record></xml>".encode()
    ),
    "@string doubles": lambda: (_DOUBLING + "@misc{a, title = s40}").encode(),
    "entries share a @string": lambda: (
        f"@string{{s = {{{'kite ' * 900}}}}}"
        + numbered("@misc{a, title={NUMBER}, abstract=s#s#s#s}", 900)
    ).encode(),
    "entries share a @string of braces": lambda: (
        f"@string{{s = {{{'{}' * 20_000}}}}}"
        + numbered("@misc{a, title={NUMBER}, abstract=s}", 400)
    ).encode(),
    "entries share a crossref": lambda: packed(
        f"@book{{b, title={{{'kite ' * 200_000}}}}}\n"
        + "@misc{a, title={K}, crossref={b}}\n" * 20_000
    ),
    "a gzipped corpus of long abstracts": lambda: packed(
        numbered(_CORPUS_LINE.format("kite " * 9000), 1000)
    ),
    "a title of 15 MB": lambda: packed(f"title,year\n{'kite ' * 3_000_000},2020\n"),
    "a row of 15 million commas": lambda: packed("title,year\nKites,2020\n" + "," * 15_000_000),
    "a million authors": lambda: packed(_RIS.format("AU  - Lee, A\n" * 1_000_000)),
    "one byline of 15 MB": lambda: packed(_RIS.format("AU  - " + "Lee A " * 2_500_000)),
    "many long bylines": lambda: packed(numbered(_RIS.format("AU  - " + "Ada Lee; " * 900), 900)),
    "JSON of empty objects": lambda: packed('[{"title": "K", "issued": [' + "{}," * 5_000_000),
    "CSL JSON with a long title": lambda: packed(
        f'[{{"issued": {{}}, "title": "{"kite " * 3_000_000}"}}]'
    ),
    "a feed of 100,000 items": lambda: packed(
        f"<rss><channel>{'<item><title>K</title></item>' * 100_000}</channel></rss>"
    ),
    "XML of empty elements": lambda: packed(f"<xml><record>{'<a/>' * 4_000_000}</record></xml>"),
    "a list of 500,000 ids": lambda: packed("2401.00001\n" * 500_000),
}
