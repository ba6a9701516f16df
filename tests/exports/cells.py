"""Finding cells in a workbook that openpyxl has read."""


def named(book, name):
    ((title, address),) = book.defined_names[name].destinations
    return book[title][address.replace("$", "")]


def is_input(cell):
    return cell.fill.fgColor.rgb == "FFFFF9DB"


def column(sheet, header):
    """The cells under a header of a sheet that holds one table."""
    return next(cells[3:] for cells in sheet.columns if cells[2].value == header)
