"""Writes small PDFs and zip archives with fictional papers, without any other program."""

import io
import textwrap
import zipfile

TITLE = "Why Moths Circle Lamps: Evidence from a Thousand Nights"
ABSTRACT = (
    "Moths circle lamps for hours, and nobody has been able to say why they do it. We filmed "
    "them on a thousand nights, and found that they keep their backs to the light."
)
INTRODUCTION = (
    "People have watched insects at their fires since there were fires to watch, and they have "
    "offered many explanations of what they saw there."
)
CITED = ["Lamp shades and their visitors", "Flight by moonlight, and its limits", "Wings of dust"]


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def text(words, y, *, x=72, size=10, bold=False, width=90, hanging=0):
    """Returns the operators that set a paragraph, with its first line at the height `y`."""
    lines = textwrap.wrap(words, width, break_long_words=False, break_on_hyphens=False)
    return "".join(
        f"BT /{'B' if bold else 'R'} {size} Tf {x + hanging * (n > 0)} {y - 1.2 * size * n} Td "
        f"<{line.encode('cp1252').hex()}> Tj ET\n"
        for n, line in enumerate(lines)
    )


def stamp(words):
    return f"BT /R 20 Tf 0 1 -1 0 35 200 Tm ({words}) Tj ET\n"


PICTURE = "q 600 0 0 780 0 0 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID 80> EI Q\n"
PASSWORD = (
    f"/ID [<{'1' * 32}> <{'1' * 32}>] "
    f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'2' * 64}> /U <{'3' * 64}> >>"
)


def pdf(*pages, trailer="", page_entries=""):
    font = "<< /Type /Font /Subtype /Type1 /BaseFont /{} /Encoding /WinAnsiEncoding >>".format
    fonts = f"<< /Font << /R {font('Times-Roman')} /B {font('Times-Bold')} >> >>"
    kids = " ".join(f"{3 + 2 * n} 0 R" for n in range(len(pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} /MediaBox [0 0 612 792] "
        f"/Resources {fonts} >>",
    ]
    for n, page in enumerate(pages):
        objects.append(f"<< /Type /Page /Parent 2 0 R /Contents {4 + 2 * n} 0 R {page_entries} >>")
        objects.append(f"<< /Length {len(page)} >>\nstream\n{page}\nendstream")
    body, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    end = f"trailer\n<< /Size {len(objects) + 1} /Root 1 0 R {trailer} >>\nstartxref\n{len(body)}"
    return f"{body}{table}{end}\n%%EOF\n".encode("latin-1")


def first_page(title=TITLE, *, abstract=ABSTRACT, introduction=INTRODUCTION, authors=None):
    return "".join(
        [
            text(title, 700, size=17, width=40),
            text(authors or "Ada Quill and Bo Marsh", 640, size=12),
            text("University of Lampeter", 620),
            text("Abstract", 590, bold=True),
            text(abstract, 575, size=9),
            text("1 Introduction", 500, size=12, bold=True),
            text(introduction, 480),
        ]
    )
