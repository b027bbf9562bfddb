"""Start periods and named assignments for projects that share multi-skilled people."""
