"""Files, sheets, cells and frames in; an instance or a forecast out."""
