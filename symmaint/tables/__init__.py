"""Many cases of one model: read them, solve them, write them."""
