"""What the notebooks show: figures, tables, prose and claim records."""
