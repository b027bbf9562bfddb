"""Any message as flat tables, for the terminal, reports and spreadsheets."""

from orgplan.tables.flatten import Cell, Table, tables_of

__all__ = ["Cell", "Table", "tables_of"]
