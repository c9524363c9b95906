"""Task lists in CSV, TSV and workbooks. Reading goes through sheets/, columns/, tasks/ and timing/."""
