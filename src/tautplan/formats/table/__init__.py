"""Task lists in CSV, TSV and workbooks."""
