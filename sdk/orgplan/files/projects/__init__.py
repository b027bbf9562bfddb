"""Project files: MS Project XML, Primavera XER, PSPLIB and job-shop text."""
