"""Splits CSV files, workbooks and Parquet files into grids of cells, and recognises header words."""
