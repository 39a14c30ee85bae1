"""Files in and out: the reader, the writer, the examples and downloads."""
