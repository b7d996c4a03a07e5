"""The Python way in. Each module has one of the functions that `claimlife` exports."""
