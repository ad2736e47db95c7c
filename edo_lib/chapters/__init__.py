"""What each notebook computes and draws. The argument and the captions are in the notebooks."""
