"""The process that opens a workbook for workbook.py."""
