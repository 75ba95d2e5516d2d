"""From a workbook or a text table to measurements in model units."""
