"""The deck, the workbook and the web page, which render a report."""
