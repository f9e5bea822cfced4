"""Shape functions, and the sparse operators that evaluate fields in cells, on faces and across joints."""
