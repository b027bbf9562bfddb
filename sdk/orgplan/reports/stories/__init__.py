"""What each sort of reply has to say: one module for each kind and pipeline."""
