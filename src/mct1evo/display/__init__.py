"""What all figures, tables and sentences share."""
