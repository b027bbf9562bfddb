"""Messages, clients, file formats and reports of orgplan. Imports no solver."""
