"""Write rows in the formats that mfa reads, with libraries other than those that read them."""

import csv
import io
import json
from xml.sax.saxutils import escape, quoteattr

import pandas as pd
import xlwt


def delimited(rows, separator=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook(sheets, engine="openpyxl"):
    buffer = io.BytesIO()
    if engine == "xlwt":
        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell)
        book.save(buffer)
    else:
        with pd.ExcelWriter(buffer, engine=engine) as writer:
            for name, rows in sheets.items():
                frame = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
                frame.to_excel(writer, sheet_name=name, header=False, index=False)
    return buffer.getvalue()


def geojson(places):
    """Each place is its properties, latitude and longitude."""
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "Point", "coordinates": [x, y]}}
        for own, y, x in places
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def kml(places):
    marks = "".join(
        "<Placemark><ExtendedData>"
        + "".join(
            f"<Data name={quoteattr(k)}><value>{escape(str(v))}</value></Data>"
            for k, v in own.items()
        )
        + f"</ExtendedData><Point><coordinates>{x},{y},0</coordinates></Point></Placemark>"
        for own, y, x in places
    )
    return (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'.encode()
    )
